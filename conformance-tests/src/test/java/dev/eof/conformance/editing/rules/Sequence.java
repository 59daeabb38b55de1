package dev.eof.conformance.editing.rules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.EnterpriseObject;
import dev.eof.conformance.editing.rules.Club.Id;
import dev.eof.control.ObjectStoreCoordinator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;

/** Runs steps on the product and on the plain model, and gives the story so far if the two disagree. */
final class Sequence {
    private final Stage stage;
    private final ReadingSteps reading;
    private final EditingSteps editing;
    private final SavingSteps saving;

    private Sequence(Stage stage) {
        this.stage = stage;
        this.reading = new ReadingSteps(stage);
        this.editing = new EditingSteps(stage);
        this.saving = new SavingSteps(stage);
    }

    static Optional<AssertionError> run(
            List<Step> steps, ObjectStoreCoordinator coordinator, ObjectStoreCoordinator outside) {
        try (Stage stage = new Stage(coordinator, outside)) {
            Sequence sequence = new Sequence(stage);
            try {
                steps.forEach(sequence::take);
                sequence.finish();
                return Optional.empty();
            } catch (AssertionError | RuntimeException e) {
                return Optional.of(new AssertionError("\n" + String.join("\n", stage.story) + "\n" + e, e));
            } finally {
                sequence.saving.abandonTransaction();
            }
        }
    }

    private void take(Step step) {
        stage.random = new Random(step.seed());
        // Whatever this thread does joins its database transaction, so only A and its children act during one.
        Actor actor = stage.actors.get(saving.inTransaction() && step.actor() == 1 ? 0 : step.actor());
        switch (step.kind()) {
            case READ -> reading.read(actor);
            case FILTER -> reading.filter(actor);
            case FOLLOW -> reading.follow(actor);
            case LIST -> reading.list(actor);
            case SET -> editing.set(actor);
            case REFER -> editing.refer(actor);
            case PLACE -> editing.place(actor);
            case LINK -> editing.link(actor);
            case CREATE -> editing.create(actor);
            case DELETE -> editing.delete(actor);
            case FAILING_GROUP -> editing.failingGroup(actor);
            case UNDO -> editing.replay(actor, true);
            case REDO -> editing.replay(actor, false);
            case SAVE -> saving.save(actor);
            case REFRESH -> editing.refresh(actor);
            case REFAULT -> editing.refault(actor);
            case REVERT -> editing.revert(actor);
            case OUTSIDE_EDIT -> unlessInTransaction(saving::outsideEdit);
            case OUTSIDE_MOVE -> unlessInTransaction(() -> saving.outsideMove(actor));
            case TRANSACTION -> unlessInTransaction(saving::transaction);
            case BEGIN -> unlessInTransaction(saving::begin);
            case END -> endTransaction();
            case COLLECT -> collect();
        }
        stage.actors.forEach(Actor::learnKeys);
        stage.actors.forEach(Sequence::checkChanges);
    }

    private void unlessInTransaction(Runnable step) {
        if (!saving.inTransaction()) {
            step.run();
        }
    }

    private void endTransaction() {
        if (saving.inTransaction()) {
            saving.end(stage.random.nextInt(3) == 0);
        }
    }

    /** A collection takes longer than a whole sequence, so most of these steps only let go. */
    private void collect() {
        if (!saving.inTransaction()) {
            stage.tell("the program lets go of what it has not touched");
            stage.actors.forEach(actor -> actor.dropUntouched(stage.actors));
            if (stage.random.nextInt(8) == 0) {
                System.gc();
            }
        }
    }

    private static void checkChanges(Actor actor) {
        actor.context.insertedObjects().forEach(actor::recognize);
        check(actor, "inserted", actor.context.insertedObjects(), object -> object.row == null);
        check(actor, "updated", actor.context.updatedObjects(), object -> object.row != null && object.present);
        check(actor, "deleted", actor.context.deletedObjects(), object -> !object.present);
    }

    private static void check(Actor actor, String what, Set<EnterpriseObject> objects, Predicate<PlainObject> kind) {
        assertThat(objects.stream().map(actor::idOf))
                .as("the objects that %s has %s", actor, what)
                .containsExactlyInAnyOrderElementsOf(actor.plain.edited().stream()
                        .filter(kind)
                        .map(object -> object.id)
                        .toList());
    }

    /** Saves every context, innermost first, so that each edit is put to the test, and then looks at what each shows. */
    private void finish() {
        endTransaction();
        for (int i = stage.actors.size() - 1; i >= 0; i--) {
            saving.save(stage.actors.get(i));
        }
        for (Actor actor : stage.actors) {
            for (Id id : stage.everything) {
                if (actor.held.containsKey(id)) {
                    Club.attributes(id.entity()).forEach(column -> reading.read(actor, id, column));
                    stage.story
                            .subList(
                                    stage.story.size()
                                            - Club.attributes(id.entity()).size(),
                                    stage.story.size())
                            .clear();
                }
            }
        }
    }
}
