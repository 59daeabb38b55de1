package dev.eof.adaptor.mongodb.migration;

import dev.eof.access.adaptor.MigrationStep;
import java.util.List;

/** A part of a step, with the statements that do the same in the MongoDB shell. */
record Action(List<String> statements, MigrationStep.Work work) {
    static Action of(String statement, Runnable work) {
        return new Action(List.of(statement), progress -> work.run());
    }

    static MigrationStep step(String description, List<Action> actions) {
        return new MigrationStep(
                description,
                actions.stream().flatMap(action -> action.statements.stream()).toList(),
                progress -> actions.forEach(action -> action.work.run(progress)));
    }
}
