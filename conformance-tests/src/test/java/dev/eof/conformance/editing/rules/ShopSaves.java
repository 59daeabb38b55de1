package dev.eof.conformance.editing.rules;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.eof.access.DatabaseContext;
import dev.eof.api.ConflictException;
import dev.eof.api.ConstraintException;
import dev.eof.api.Subscription;
import dev.eof.api.ValidationException;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** The {@link SavingSteps} for embedded objects. */
final class ShopSaves implements AutoCloseable {
    private final Shop shop;

    ShopSaves(Shop shop) {
        this.shop = shop;
    }

    void save(ShopActor actor) {
        actor.catchUp();
        shop.tell(actor, "saves");
        if (!succeeds(actor)) {
            assertThat(actor.raced).as("whether the save had a reason to fail").isTrue();
            shop.checkStore();
            actor.behind = true;
            if (actor.parent == null) {
                end(false);
            }
        } else if (actor.parent != null) {
            savedToParent(actor);
        } else if (!actor.written.isEmpty()) {
            Tree merged = merged(actor);
            if (actor.raced || !merged.equals(actor.shown)) {
                actor.forgetHistory();
            }
            actor.changed(null);
            actor.settle();
            shop.commit(actor, merged);
        }
    }

    private boolean succeeds(ShopActor actor) {
        try {
            actor.context.saveChanges();
            assertThat(actor.context.hasChanges())
                    .as("whether changes are left")
                    .isFalse();
            return true;
        } catch (ConflictException | ConstraintException | ValidationException e) {
            shop.tell("  which fails:", e.getMessage());
            return false;
        }
    }

    /** What the store holds after a save: our version of each field that we have changed, which nobody else may have. */
    private Tree merged(ShopActor actor) {
        Tree merged = shop.stored;
        Set<String> baskets = new TreeSet<>(actor.shown.listed());
        baskets.addAll(actor.base.listed());
        for (String basket : baskets) {
            Tree start = actor.base.find(basket);
            Tree ours = actor.shown.find(basket);
            Tree theirs = shop.stored.find(basket);
            if (start == null || ours == null || theirs == null) {
                theirs = (Tree) merged(start, ours, theirs);
            } else {
                for (int i = 0; i < ours.fields().size(); i++) {
                    theirs = theirs.withField(
                            i,
                            merged(
                                    start.fields().get(i),
                                    ours.fields().get(i),
                                    theirs.fields().get(i)));
                }
            }
            merged = merged.withBasket(basket, theirs);
        }
        return merged;
    }

    private static Object merged(Object start, Object ours, Object theirs) {
        if (Objects.equals(start, ours)) {
            return theirs;
        }
        assertThat(theirs).as("what the save has replaced by %s", ours).isIn(start, ours);
        return ours;
    }

    private void savedToParent(ShopActor child) {
        ShopActor parent = child.parent;
        if (child.written.isEmpty()) {
            return;
        }
        parent.holding.addAll(child.holding);
        if (!child.raced && !parent.raced && !child.shown.equals(parent.shown)) {
            parent.edited(child.shown, child.written, child);
        } else {
            Tree seen = parent.read();
            if (!parent.raced) {
                Merges.check(child, seen, parent.shown, false);
            }
            parent.wrote(child.written);
            // The rules of a delete have run again, on what the parent has.
            parent.wrote(parent.shown.names().stream()
                    .filter(name -> seen.find(name) == null)
                    .collect(Collectors.toSet()));
            parent.raced |= child.raced;
            parent.accept(seen);
            parent.forgetHistory();
            parent.changed(null);
        }
        child.settle();
    }

    /** The save fails after the edits have been folded into their owners. */
    void failingSave(ShopActor actor) {
        actor.catchUp();
        if (shop.beforeTransaction == null && actor.context.hasChanges()) {
            shop.tell(actor, "saves, and a hook throws");
            Subscription hook = shop.coordinator.onWillSave(context -> {
                throw new ArithmeticException();
            });
            Throwable failure = catchThrowable(actor.context::saveChanges);
            hook.close();
            if (failure == null) {
                // The edits cancelled out, so there was nothing for a hook to see.
                save(actor);
                return;
            }
            assertThat(failure).isInstanceOfAny(ArithmeticException.class, ConflictException.class);
            actor.behind |= actor.raced;
            shop.checkStore();
        }
    }

    /** Writes to an object without reading what others have done to it. That conflicts, or loses nothing. */
    void blindWrite(ShopActor actor) {
        String name = shop.any(actor.shown.names().stream()
                .filter(each -> Tree.is(each, "BLE") && actor.held.containsKey(each))
                .toList());
        if (name == null || !actor.written.isEmpty() || !actor.hasRead || shop.beforeTransaction != null) {
            return;
        }
        Tree seen = actor.shown.find(name);
        Tree theirs = shop.stored.find(name);
        ShopEdit edit = new ShopEdit(shop, actor + ", without looking,", actor.context, shop.stored, actor.held::get);
        boolean appends = theirs != null && !Tree.is(name, "E") && shop.random.nextBoolean();
        Tree after = appends ? edit.insert(Tree.is(name, "B") ? "L" : "E", name, -1) : edit.set(name);
        actor.everWritten.addAll(edit.written);
        actor.forgetHistory();
        actor.changed(null);
        if (succeeds(actor)) {
            assertThat(appends || (theirs != null && theirs.points().equals(seen.points())))
                    .as("whether %s was still %s", theirs, seen)
                    .isTrue();
            actor.shown = appends
                    ? actor.shown
                    : actor.shown.change(
                            name, old -> old.withPoints(after.find(name).points()));
            actor.settle();
            shop.commit(actor, after);
        } else {
            assertThat(actor.behind || !shop.outdated.isEmpty())
                    .as("whether the save had a reason to fail")
                    .isTrue();
            shop.checkStore();
            revert(actor);
        }
    }

    void revert(ShopActor actor) {
        actor.context.revert();
        actor.settle();
        actor.everWritten.clear();
        actor.hasRead = false;
        actor.forgetHistory();
        actor.changed(null);
    }

    void rivalEdit(boolean isOutside) {
        if (shop.beforeTransaction == null) {
            shop.editAsRival(isOutside, (context, edit) -> edit.any(!isOutside));
        }
    }

    void outsideMemo() {
        String name = shop.any(shop.stored.names().stream()
                .filter(each -> Tree.is(each, "LET"))
                .toList());
        if (shop.beforeTransaction == null && name != null) {
            shop.tell("another process writes the memo of", name);
            shop.editAsRival(true, (context, edit) -> {
                shop.annotate(context, name);
                return shop.stored;
            });
        }
    }

    void begin() {
        if (shop.beforeTransaction == null) {
            shop.tell("A begins a database transaction");
            shop.editAsRival(false, (context, edit) -> shop.stored);
            shop.actors.get(0).look();
            database().beginTransaction();
            shop.beforeTransaction = shop.stored;
        }
    }

    void end(boolean commits) {
        Tree earlier = shop.beforeTransaction;
        if (earlier == null) {
            return;
        }
        ShopActor actor = shop.actors.get(0);
        shop.tell(actor, commits ? "commits" : "rolls back");
        shop.beforeTransaction = null;
        if (commits) {
            database().commitTransaction();
            shop.checkStore();
            return;
        }
        database().rollbackTransaction();
        Tree uncommitted = shop.stored;
        shop.commit(actor, earlier);
        uncommitted.names().stream().filter(name -> earlier.find(name) == null).forEach(actor.uprooted::add);
        actor.fallBehind();
        actor.changed(null);
        if (actor.written.isEmpty()) {
            actor.shown = earlier;
            actor.base = earlier;
        } else {
            Set<String> baskets = new TreeSet<>(uncommitted.listed());
            baskets.addAll(earlier.listed());
            for (String basket : baskets) {
                if (!Objects.equals(uncommitted.find(basket), earlier.find(basket))) {
                    actor.base = actor.base.withBasket(basket, earlier.find(basket));
                }
            }
            actor.accept(actor.read());
        }
        // A nested context with edits goes back to values that it may never have shown.
        for (ShopActor nested : shop.actors) {
            if (nested.parent != null && !nested.written.isEmpty()) {
                nested.parent.look();
                nested.accept(nested.read());
            }
        }
    }

    private DatabaseContext database() {
        return DatabaseContext.of(shop.coordinator, "shop");
    }

    @Override
    public void close() {
        if (database().hasTransactionInProgress()) {
            database().rollbackTransaction();
        }
    }
}
