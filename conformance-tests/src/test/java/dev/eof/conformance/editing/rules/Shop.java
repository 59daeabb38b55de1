package dev.eof.conformance.editing.rules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiFunction;

/** The {@link Stage} for embedded objects, with what its store holds. */
final class Shop implements AutoCloseable {
    final ObjectStoreCoordinator coordinator;
    final ObjectStoreCoordinator outside;
    final List<ShopActor> actors = new ArrayList<>();
    final List<String> story = new ArrayList<>();
    Random random = new Random(0);

    Tree stored = Tree.leaf(Tree.SHELF, null);

    /** Null outside a database transaction. */
    Tree beforeTransaction;

    /** What the store held before each write of the other process that the coordinator need not have heard of. */
    final List<Tree> outdated = new ArrayList<>();

    /** The values of the field that only the other process knows. */
    final Map<String, String> memos = new HashMap<>();

    private int lastNumber;

    Shop(ObjectStoreCoordinator coordinator, ObjectStoreCoordinator outside) {
        this.coordinator = coordinator;
        this.outside = outside;
        outside.transaction(
                context -> context.fetch(FetchSpecification.of("Basket")).forEach(context::deleteObject));
        outside.transaction(context -> {
            for (String each : "B:S1 B:S1 L:B1 L:B1 L:B1 L:B2 E:L3 E:L3 E:L4 T:B1".split(" ")) {
                stored = editOf("", context).insert(each.substring(0, 1), each.substring(2), -1);
            }
            stored.names().stream().filter(name -> Tree.is(name, "LET")).forEach(name -> annotate(context, name));
        });
        story.clear();
        tell("the store holds", stored);
        ShopActor first = new ShopActor("A", this, null);
        ShopActor child = new ShopActor("child", this, first);
        actors.addAll(List.of(first, new ShopActor("B", this, null), child, new ShopActor("grandchild", this, child)));
    }

    private ShopEdit editOf(String who, EditingContext context) {
        Tree tree = stored;
        return new ShopEdit(this, who, context, tree, name -> ShopReader.find(context, tree, name));
    }

    int newNumber() {
        return ++lastNumber;
    }

    <T> T any(List<T> choices) {
        return choices.isEmpty() ? null : choices.get(random.nextInt(choices.size()));
    }

    void tell(Object... words) {
        story.add(String.join(" ", Arrays.stream(words).map(String::valueOf).toList()));
    }

    void annotate(EditingContext context, String name) {
        memos.put(name, name + ":" + random.nextInt());
        ShopReader.find(context, stored, name).takeValueForKey(memos.get(name), "memo");
    }

    /** Commits an edit that starts from the rows in the store, as the other process or as a context of the coordinator. */
    void editAsRival(boolean isOutside, BiFunction<EditingContext, ShopEdit, Tree> edit) {
        if (isOutside) {
            outdated.add(stored);
        }
        commit(null, (isOutside ? outside : coordinator).transactionResult(context -> {
                    context.fetch(FetchSpecification.of("Basket").refreshing());
                    return edit.apply(context, editOf(isOutside ? "another process" : "a transaction", context));
                }));
        if (!isOutside) {
            hearAll();
        }
    }

    /** Notes that the coordinator has read every row again. */
    void hearAll() {
        actors.forEach(actor -> actor.behind |= !outdated.isEmpty());
        outdated.clear();
    }

    /** Notes what the store holds now, and who has written that. */
    void commit(ShopActor writer, Tree now) {
        Tree former = stored;
        stored = now;
        for (ShopActor actor : actors) {
            if (actor.root() != writer) {
                actor.noteRival(former, now);
            }
        }
        checkStore();
    }

    void checkStore() {
        if (beforeTransaction == null) {
            try (EditingContext context = outside.newEditingContext()) {
                context.fetch(FetchSpecification.of("Basket").refreshing());
                assertThat(ShopReader.read(context, this::checkMemo))
                        .as("what the store holds")
                        .isEqualTo(stored);
            }
        }
    }

    private void checkMemo(String name, EnterpriseObject object) {
        if (Tree.is(name, "LET")) {
            // Undo brings an object that someone else has taken away back with the memo that it had then.
            boolean mayBeOld = actors.stream()
                    .anyMatch(actor -> actor.uprooted.contains(name) && actor.everWritten.contains(name));
            Object memo = object.valueForKey("memo");
            if (!mayBeOld || (memo != null && !memo.toString().startsWith(name + ":"))) {
                assertThat(memo).as("the memo of %s", name).isEqualTo(memos.get(name));
            }
        }
    }

    @Override
    public void close() {
        actors.forEach(actor -> actor.context.close());
    }
}
