package dev.eof.spring;

import dev.eof.access.Migration;
import dev.eof.access.Schema;
import dev.eof.control.ObjectStoreCoordinator;

/** Does to the stores what {@code eof.schema} asks, once. */
final class SchemaSetup {
    enum Action {
        NONE,
        CREATE,
        MIGRATE
    }

    private Action pending;

    SchemaSetup(Action action) {
        this.pending = action;
    }

    void applyTo(ObjectStoreCoordinator coordinator) {
        Action action = pending;
        pending = Action.NONE;
        if (action == Action.CREATE) {
            Schema.createAll(coordinator);
        } else if (action == Action.MIGRATE) {
            Migration.of(coordinator).run();
        }
    }
}
