package dev.eof.conformance.editing.rules;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/** A {@link Step} for embedded objects. */
record ShopStep(Kind kind, int actor, long seed) {
    private static final List<Kind> KINDS = Arrays.stream(Kind.values())
            .flatMap(kind -> Collections.nCopies(kind.weight, kind).stream())
            .toList();

    static ShopStep random(Random random) {
        Step step = Step.random(random);
        return new ShopStep(KINDS.get(random.nextInt(KINDS.size())), step.actor(), step.seed());
    }

    enum Kind {
        LOOK(5),
        EDIT(36),
        FAILING_GROUP(1),
        UNDO(10),
        REDO(4),
        SAVE(18),
        FAILING_SAVE(2),
        BLIND_WRITE(3),
        REFRESH(4),
        REFAULT(2),
        REVERT(2),
        OUTSIDE_EDIT(3),
        OUTSIDE_MEMO(1),
        TRANSACTION(2),
        BEGIN(2),
        END(3),
        COLLECT(1);

        final int weight;

        Kind(int weight) {
            this.weight = weight;
        }
    }
}
