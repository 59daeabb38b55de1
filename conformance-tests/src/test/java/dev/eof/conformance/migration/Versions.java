package dev.eof.conformance.migration;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.Migration;
import dev.eof.access.ModelCheck;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.SortOrdering;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;

/** Opens one version of a model after another on one store. Entities are JSON with single quotes. */
abstract class Versions {
    static final String ID = "{'name': 'id', 'type': 'int'}";

    String url;
    ObjectStoreCoordinator coordinator;

    static ModelGroup model(String url, String entities) {
        return ModelGroup.parse(("{'name': 'm', 'entities': [" + entities + "]}")
                        .replace('\'', '"')
                        .replace('`', '\''))
                .withUrl("m", url);
    }

    static String entity(String name, String keys, String... attributes) {
        List<String> all = new ArrayList<>(List.of(ID));
        all.addAll(List.of(attributes));
        return "{'name': '" + name + "', 'primaryKey': ['id'], " + keys + (keys.isEmpty() ? "" : ", ")
                + "'attributes': " + all + "}";
    }

    Migration open(String... entities) {
        close();
        coordinator = ObjectStoreCoordinator.open(model(url, String.join(", ", entities)));
        return Migration.of(coordinator);
    }

    /** Migrates, and sees that nothing is left to do. */
    void migrate(String... entities) {
        Migration migration = open(entities);
        migration.run();
        assertThat(migration.steps()).isEmpty();
        assertThat(ModelCheck.run(coordinator).errors()).isEmpty();
    }

    void save(String entity, Object... keysAndValues) {
        coordinator.transaction(context -> set(context.create(entity), keysAndValues));
    }

    static EnterpriseObject set(EnterpriseObject object, Object... keysAndValues) {
        for (int i = 0; i < keysAndValues.length; i += 2) {
            object.takeValueForKey(keysAndValues[i + 1], (String) keysAndValues[i]);
        }
        return object;
    }

    List<Object> stored(String entity, String keyPath) {
        try (EditingContext context = coordinator.newEditingContext()) {
            return context
                    .fetch(FetchSpecification.of(entity)
                            .orderBy(SortOrdering.ascending("id"))
                            .refreshing())
                    .stream()
                    .map(object -> object.valueForKeyPath(keyPath))
                    .toList();
        }
    }

    @AfterEach
    void close() {
        if (coordinator != null) {
            coordinator.close();
        }
    }
}
