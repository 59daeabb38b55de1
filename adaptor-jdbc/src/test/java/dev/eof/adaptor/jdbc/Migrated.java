package dev.eof.adaptor.jdbc;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.eof.access.Migration;
import dev.eof.access.Schema;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.StoreException;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A database that is taken through the versions of a model, with plain JDBC beside EOF. */
final class Migrated {
    private static final Pattern ATTRIBUTE =
            Pattern.compile("(?s)(\\w+):(\\w+)(?:\\((\\d+)(?:,(\\d+))?\\))?(!)?(?:<(\\w+))?(?:=(.*))?");

    final String url;

    Migrated(TestStore store) {
        this(store.newUrl());
    }

    Migrated(String url) {
        this.url = url;
    }

    /**
     * Writes an entity whose table is its name in lower case, and whose key is its first attribute.
     *
     * @param keys further keys of the entity, in JSON with single quotes
     * @param attributes each like {@code name:string(20)!<former="default"}, where the mark means required
     */
    static String entity(String name, String keys, String... attributes) {
        return "{\"name\": \"%s\", %s %s \"primaryKey\": [\"%s\"], \"attributes\": [%s]}"
                .formatted(
                        name,
                        keys.contains("externalName")
                                ? ""
                                : "\"externalName\": \"" + name.toLowerCase(Locale.ROOT) + "\",",
                        keys.isEmpty() ? "" : keys.replace('\'', '"') + ",",
                        attributes[0].substring(0, attributes[0].indexOf(':')),
                        Arrays.stream(attributes).map(Migrated::attribute).collect(Collectors.joining(", ")));
    }

    static String attribute(String brief) {
        Matcher parts = ATTRIBUTE.matcher(brief);
        if (!parts.matches()) {
            return brief.replace('\'', '"');
        }
        String size = parts.group(2).matches("string|bytes") ? "width" : "precision";
        StringBuilder json =
                new StringBuilder("{\"name\": \"" + parts.group(1) + "\", \"type\": \"" + parts.group(2) + "\"");
        List<String> forms =
                List.of(size + "\": %s", "scale\": %s", "required\": true", "renamedFrom\": \"%s\"", "default\": %s");
        for (int i = 0; i < forms.size(); i++) {
            if (parts.group(i + 3) != null) {
                json.append(", \"").append(forms.get(i).formatted(parts.group(i + 3)));
            }
        }
        return json + "}";
    }

    static ModelGroup model(String... entities) {
        return ModelGroup.parse(
                "{\"name\": \"m\", \"foldNames\": true, \"connection\": {\"url\": \"jdbc:h2:mem:\"}, \"entities\": ["
                        + String.join(", ", entities) + "]}");
    }

    ObjectStoreCoordinator open(String... entities) {
        return open(ConnectionSettings.of(url), entities);
    }

    static ObjectStoreCoordinator open(ConnectionSettings settings, String... entities) {
        return ObjectStoreCoordinator.open(model(entities).withConnection("m", settings));
    }

    /** Creates the schema, which must then need no step. */
    void create(String... entities) {
        try (ObjectStoreCoordinator coordinator = open(entities)) {
            Schema.of(coordinator, "m").create();
            assertThat(Migration.of(coordinator).steps()).isEmpty();
        }
    }

    /** Migrates, after which no step may be left. */
    List<Migration.Step> migrate(String... entities) {
        try (ObjectStoreCoordinator coordinator = open(entities)) {
            List<Migration.Step> taken = Migration.of(coordinator).run();
            assertThat(Migration.of(coordinator).steps()).isEmpty();
            return taken;
        }
    }

    List<Migration.Step> steps(String... entities) {
        try (ObjectStoreCoordinator coordinator = open(entities)) {
            return Migration.of(coordinator).steps();
        }
    }

    List<String> statements(String... entities) {
        return steps(entities).stream()
                .flatMap(step -> step.statements().stream())
                .toList();
    }

    /** The message with which planning refuses a migration. */
    String refusal(String... entities) {
        StoreException refusal = catchThrowableOfType(StoreException.class, () -> steps(entities));
        assertThat(refusal).hasMessageContaining("Nothing was migrated");
        return String.valueOf(refusal.getMessage());
    }

    /** Saves a new object of the first entity, and returns its key. */
    Object save(Map<String, Object> values, String... entities) {
        try (ObjectStoreCoordinator coordinator = open(entities);
                EditingContext context = coordinator.newEditingContext()) {
            EnterpriseObject object =
                    context.create(model(entities).entities().iterator().next().name());
            values.forEach((key, value) -> object.takeValueForKey(value, key));
            context.saveChanges();
            return requireNonNull(object.valueForKey("id"));
        }
    }

    /** Reads some attributes of the first entity's object with a key. */
    List<Object> values(Object id, List<String> keys, String... entities) {
        try (ObjectStoreCoordinator coordinator = open(entities);
                EditingContext context = coordinator.newEditingContext()) {
            EnterpriseObject object = context.find(
                            model(entities).entities().iterator().next().name(), id)
                    .orElseThrow();
            return keys.stream().<Object>map(object::valueForKey).toList();
        }
    }

    /** Runs statements, and returns the first column of the last one's rows. */
    List<String> sql(String... statements) {
        try {
            return Herbs.sql(url, statements);
        } catch (SQLException e) {
            throw new IllegalStateException(e.getMessage(), e);
        }
    }

    boolean accepts(String... statements) {
        try {
            Herbs.sql(url, statements);
            return true;
        } catch (SQLException e) {
            return false;
        }
    }
}
