package dev.eof.conformance.editing.rules;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.ObjectNotFoundException;
import dev.eof.api.ValidationException;
import dev.eof.control.ObjectStoreCoordinator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;

/** The {@link Sequence} for embedded objects, with the steps that stay within one context. */
final class ShopSequence {
    private final Shop shop;
    private final ShopSaves saves;

    private ShopSequence(Shop shop, ShopSaves saves) {
        this.shop = shop;
        this.saves = saves;
    }

    static Optional<AssertionError> run(
            List<ShopStep> steps,
            ObjectStoreCoordinator coordinator,
            ObjectStoreCoordinator outside,
            Runnable onAmbiguity) {
        try (Shop shop = new Shop(coordinator, outside);
                ShopSaves saves = new ShopSaves(shop)) {
            ShopSequence sequence = new ShopSequence(shop, saves);
            try {
                steps.forEach(sequence::take);
                sequence.finish();
                return Optional.empty();
            } catch (ShopActor.Ambiguous e) {
                onAmbiguity.run();
                return Optional.empty();
            } catch (AssertionError | RuntimeException e) {
                return Optional.of(new AssertionError("\n" + String.join("\n", shop.story) + "\n" + e, e));
            }
        }
    }

    private void take(ShopStep step) {
        shop.random = new Random(step.seed());
        // Whatever this thread does joins its database transaction, so only A and its children act during one.
        boolean inTransaction = shop.beforeTransaction != null;
        ShopActor actor = shop.actors.get(inTransaction && step.actor() == 1 ? 0 : step.actor());
        switch (step.kind()) {
            case LOOK -> look(actor);
            case EDIT -> edit(actor);
            case FAILING_GROUP -> failingGroup(actor);
            case UNDO -> replay(actor, true);
            case REDO -> replay(actor, false);
            case SAVE -> saves.save(actor);
            case FAILING_SAVE -> saves.failingSave(actor.root());
            case BLIND_WRITE -> saves.blindWrite(actor.root());
            case REFRESH -> refresh(actor);
            case REFAULT -> refault(actor);
            case REVERT -> revert(actor);
            case OUTSIDE_EDIT -> saves.rivalEdit(true);
            case OUTSIDE_MEMO -> saves.outsideMemo();
            case TRANSACTION -> saves.rivalEdit(false);
            case BEGIN -> saves.begin();
            case END -> saves.end(shop.random.nextInt(3) == 0);
            case COLLECT -> collect();
        }
    }

    private void look(ShopActor actor) {
        shop.tell(actor, "looks");
        actor.look();
        // A ware's list comes from a query, which would bring in rows that the coordinator has not heard of.
        for (String ware :
                shop.outdated.isEmpty() && !actor.mayShowDeleted() ? List.of("W1", "W2") : List.<String>of()) {
            for (String key : List.of("lines", "extras")) {
                List<String> expected = actor.shown.names().stream()
                        .filter(name -> !isUnsettled(actor, name))
                        .filter(name -> Tree.is(name, key.equals("lines") ? "L" : "E")
                                && ware.equals(actor.shown.find(name).ware()))
                        .toList();
                // An object that has lost its owner keeps its ware until the save deletes it.
                assertThat(ReadingSteps.listOf(ShopReader.fixture(actor.context, ware), key).stream()
                                .map(ShopReader::nameOf)
                                .filter(name -> actor.shown.find(name) != null || !hasEdits(actor))
                                .filter(name -> !isUnsettled(actor, name)))
                        .as("the %s of %s", key, ware)
                        .containsExactlyInAnyOrderElementsOf(expected);
            }
        }
    }

    /** An edited object that someone else has moved stays in its ware's list, beside the one that has its name now. */
    private static boolean isUnsettled(ShopActor actor, String name) {
        return actor.uprooted.contains(name) && hasEdits(actor);
    }

    private static boolean hasEdits(ShopActor actor) {
        return actor != null && (!actor.written.isEmpty() || hasEdits(actor.parent));
    }

    private void edit(ShopActor actor) {
        actor.catchUp();
        ShopEdit edit = new ShopEdit(shop, actor, actor.context, actor.shown, actor::object);
        Tree after = attempt(actor, edit);
        if (!after.equals(actor.shown)) {
            Set<String> written = new HashSet<>(edit.written);
            if (actor.parent != null && (actor.raced || actor.root().raced)) {
                // Two objects may have come to the same place, and one that goes between them moves its neighbours.
                edit.written.stream()
                        .map(after::ownerOf)
                        .filter(Objects::nonNull)
                        .forEach(owner -> written.addAll(after.find(owner).listed()));
            }
            actor.edited(after, written, null);
            if (actor.raced) {
                // The edit may have taken back the last one that kept a field from following the store.
                learn(actor);
            }
        }
    }

    private static Tree attempt(ShopActor actor, ShopEdit edit) {
        try {
            return edit.any(true);
        } catch (ValidationException e) {
            if (!actor.mayShowDeleted()) {
                throw e;
            }
            return actor.shown;
        }
    }

    private void failingGroup(ShopActor actor) {
        actor.catchUp();
        ShopEdit edit =
                new ShopEdit(shop, actor + ", in a group that fails,", actor.context, actor.shown, actor::object);
        assertThatThrownBy(() -> actor.context.group(() -> {
                    attempt(actor, edit);
                    throw new ArithmeticException();
                }))
                .isInstanceOf(ArithmeticException.class);
    }

    private void replay(ShopActor actor, boolean backwards) {
        actor.catchUp();
        shop.tell(actor, backwards ? "undoes" : "redoes");
        Deque<Tree> from = backwards ? actor.done : actor.undone;
        boolean replayed;
        try {
            replayed = backwards ? actor.context.undo() : actor.context.redo();
        } catch (ObjectNotFoundException e) {
            // A step cannot be replayed on a fault whose row is gone, and then nothing changes.
            assertThat(actor.uprooted).as("what is gone").isNotEmpty();
            return;
        }
        assertThat(replayed || from.isEmpty()).as("whether there was a step").isTrue();
        if (!replayed) {
            return;
        }
        actor.wrote(actor.everWritten);
        actor.changed(null);
        if (from.isEmpty() || actor.raced) {
            // The step may have gained the work of a save's rules, or concern a tag that has another name by now.
            actor.raced = true;
            Tree before = actor.shown;
            actor.wrote(Set.copyOf(before.listed()));
            learn(actor);
            actor.wrote(actor.shown.names().stream()
                    .filter(name -> before.find(name) == null)
                    .collect(Collectors.toSet()));
        } else {
            (backwards ? actor.undone : actor.done).push(actor.shown);
            actor.shown = from.pop();
            actor.noteHolders();
        }
    }

    private static void learn(ShopActor actor) {
        actor.accept(actor.read());
        actor.forgetHistory();
        actor.changed(null);
    }

    /** Refreshes every basket, by itself or by one of its lines. */
    private void refresh(ShopActor actor) {
        actor.catchUp();
        shop.tell(actor, "refreshes");
        boolean complete = actor.base.listed().equals(actor.shown.listed());
        for (Tree basket : actor.shown.list()) {
            boolean byLine = shop.random.nextInt(3) == 0
                    && !basket.list().isEmpty()
                    && actor.written.stream().noneMatch(name -> Tree.is(name, "L"));
            try {
                actor.context.refreshObject(
                        actor.object(byLine ? basket.listed().get(0) : basket.name()));
            } catch (ObjectNotFoundException e) {
                assertThat(actor.raced || !shop.outdated.isEmpty() || actor.uprooted.contains(basket.name()))
                        .as("whether %s may be gone", basket)
                        .isTrue();
                complete = false;
            }
        }
        if (actor.parent != null) {
            actor.parent.look();
        }
        Tree seen = actor.read();
        if (!actor.raced && shop.outdated.isEmpty()) {
            assertThat(seen).as("what %s shows", actor).isEqualTo(actor.shown);
            return;
        }
        if (complete && !actor.isBelowARace()) {
            Merges.check(actor, seen, actor.source(), actor.parent == null);
        }
        if (actor.parent == null) {
            for (String basket : actor.shown.listed()) {
                if (actor.base.find(basket) != null && shop.stored.find(basket) != null) {
                    actor.base = actor.base.withBasket(basket, shop.stored.find(basket));
                }
            }
            if (actor.shown.listed().containsAll(shop.stored.listed())) {
                shop.hearAll();
            }
            actor.raced &= !complete || actor.hasLostAnything();
        }
        actor.accept(seen);
        actor.forgetHistory();
        actor.changed(null);
    }

    private void refault(ShopActor actor) {
        actor.catchUp();
        String basket = shop.any(actor.shown.listed());
        if (basket == null) {
            return;
        }
        shop.tell(actor, "refaults", basket);
        actor.context.refaultObject(actor.object(basket));
        learn(actor);
        if (actor.parent == null) {
            assertThat(actor.shown.find(basket)).as(basket).isIn(actor.versionsOf(basket));
        } else if (!actor.raced && !actor.isBelowARace()) {
            assertThat(actor.shown.find(basket))
                    .as(basket)
                    .isEqualTo(actor.source().find(basket));
        }
    }

    private void revert(ShopActor actor) {
        shop.tell(actor, "reverts");
        saves.revert(actor);
    }

    /** A collection takes longer than a whole sequence, so most of these steps only let go. */
    private void collect() {
        shop.tell("the program lets go of everything");
        shop.actors.forEach(actor -> actor.held.clear());
        if (shop.random.nextInt(8) == 0) {
            System.gc();
        }
    }

    /** Saves every context, innermost first, so that each edit is put to the test, and then looks at what each shows. */
    private void finish() {
        saves.end(false);
        for (int i = shop.actors.size() - 1; i >= 0; i--) {
            saves.save(shop.actors.get(i));
        }
        shop.actors.forEach(this::look);
    }
}
