package dev.eof.conformance.editing.rules;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/**
 * One random step. Its numbers choose among whatever is there when it runs, so that any part of a sequence is a
 * sequence too.
 *
 * @param actor chooses the context
 * @param seed seeds the other choices
 */
record Step(Kind kind, int actor, long seed) {
    private static final List<Kind> KINDS = Arrays.stream(Kind.values())
            .flatMap(kind -> Collections.nCopies(kind.weight, kind).stream())
            .toList();

    /** The two outermost contexts act more often than the child and the grandchild. */
    private static final int[] ACTORS = {0, 0, 0, 0, 1, 1, 1, 2, 2, 3};

    static Step random(Random random) {
        return new Step(
                KINDS.get(random.nextInt(KINDS.size())), ACTORS[random.nextInt(ACTORS.length)], random.nextLong());
    }

    enum Kind {
        READ(10),
        FILTER(1),
        FOLLOW(4),
        LIST(8),
        SET(12),
        REFER(8),
        PLACE(3),
        LINK(4),
        CREATE(4),
        DELETE(4),
        FAILING_GROUP(1),
        UNDO(7),
        REDO(3),
        SAVE(18),
        REFRESH(3),
        REFAULT(2),
        REVERT(1),
        OUTSIDE_EDIT(2),
        OUTSIDE_MOVE(2),
        TRANSACTION(1),
        BEGIN(1),
        END(2),
        COLLECT(1);

        final int weight;

        Kind(int weight) {
            this.weight = weight;
        }
    }
}
