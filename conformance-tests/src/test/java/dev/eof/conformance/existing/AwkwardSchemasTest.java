package dev.eof.conformance.existing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.ModelCheck;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.KeyGenerator;
import dev.eof.api.value.ValueType;
import dev.eof.testing.TestStore;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every table of some awkward schemas takes a new row, two updates and a delete through its introspected model. */
class AwkwardSchemasTest extends ExistingDatabase {
    @ParameterizedTest
    @CsvSource({"SQLITE, sqlite.sql, 6", "H2, h2.sql, 5", "MYSQL, mysql.sql, 5", "MARIADB, mysql.sql, 5"})
    void everyTableCanBeWritten(TestStore store, String script, int writable) throws IOException {
        try (InputStream text = getClass().getResourceAsStream(script)) {
            open(store, new String(text.readAllBytes(), StandardCharsets.UTF_8));
        }
        assertThat(ModelCheck.run(coordinator).errors()).isEmpty();
        List<Entity> entities = introspection.modelGroup().entities().stream()
                .filter(entity -> !entity.isReadOnly())
                .toList();
        assertThat(entities).hasSize(writable).allSatisfy(this::write);
    }

    private void write(Entity entity) {
        context.revert();
        FetchSpecification<EnterpriseObject> all = FetchSpecification.of(entity.name());
        List<EnterpriseObject> before = context.fetch(all);
        EnterpriseObject copy = context.create(entity.name());
        for (Attribute attribute : entity.attributes()) {
            if (attribute.isReadOnly() || attribute.hasStoreDefault()) {
                continue;
            }
            if (!entity.primaryKey().equals(List.of(attribute))) {
                set(copy, attribute.name(), before.get(0).valueForKey(attribute.name()));
            } else if (entity.keyGenerator() == KeyGenerator.APPLICATION) {
                set(copy, attribute.name(), "new");
            }
        }
        context.saveChanges();
        assertStored(entity, copy);
        Attribute text = entity.attributes().stream()
                .filter(attribute -> attribute.type() == ValueType.STRING
                        && !entity.primaryKey().contains(attribute))
                .findFirst()
                .orElseThrow();
        for (String value : List.of("one", "two")) {
            save(copy, text.name(), value);
            assertStored(entity, copy);
        }
        context.deleteObject(copy);
        context.saveChanges();
        assertThat(context.fetch(all)).containsExactlyInAnyOrderElementsOf(before);
    }

    private void assertStored(Entity entity, EnterpriseObject object) {
        Map<String, Object> shown = new HashMap<>();
        entity.attributes().forEach(attribute -> shown.put(attribute.name(), object.valueForKey(attribute.name())));
        context.refreshObject(object);
        shown.forEach((key, value) ->
                assertThat(object.valueForKey(key)).as("%s.%s", entity, key).isEqualTo(value));
    }

    @Test
    void editsOfAWideRowAreTrackedInEveryColumn() {
        open(
                TestStore.H2,
                IntStream.range(0, 140)
                        .mapToObj(i -> ", c" + i + " INT")
                        .collect(Collectors.joining(
                                "", "CREATE TABLE wide (id INT PRIMARY KEY", ");\nINSERT INTO wide (id) VALUES (1)")));
        EnterpriseObject wide = find("Wide", 1);
        set(wide, "c139", 1, "c63", 2, "c62", 3, "c127", 4);
        context.undo();
        set(wide, "c63", null);
        assertThat(context.changedKeys(wide)).containsExactly("c62", "c139");
        set(wide, "c62", null, "c139", null);
        assertThat(context.hasChanges()).isFalse();
        save(wide, "c130", 5);
        assertThat(sql("SELECT c130, c66, c2 FROM wide")).containsExactly("5|null|null");
    }
}
