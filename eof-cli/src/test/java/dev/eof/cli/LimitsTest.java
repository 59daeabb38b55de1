package dev.eof.cli;

import static dev.eof.cli.ModelFixtures.createSchemas;
import static dev.eof.cli.ModelFixtures.eof;
import static dev.eof.cli.ModelFixtures.only;
import static dev.eof.cli.ModelFixtures.step;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.Schema;
import dev.eof.api.FetchSpecification;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestServers;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Large models, wide rows, long names and large values. */
class LimitsTest {
    private static final String KEYED = "'primaryKey': ['id'], 'attributes': [{'name': 'id', 'type': 'int'}, ";

    @TempDir
    Path folder;

    @Test
    void definitionsResolveInAnyOrder() {
        String aliases = each(3000, i -> "{'name': 'a%d', 'definition': 'a%d'}".formatted(i, i + 1));
        ModelGroup models = parse("{'name': 'Node', " + KEYED + "{'name': 'up', 'type': 'int'}], 'relationships': ["
                + aliases + ", {'name': 'a3000', 'destination': 'Node', 'joins': {'up': 'id'}}]}");
        assertThat(models.entity("Node").path("a0")).hasToString("[Node.a3000]");
    }

    @Test
    void theDepthOfInheritanceDoesNotDependOnTheOrder() {
        String root = "{'name': 'E0', " + KEYED + "]}";
        IntFunction<String> heir = i -> "{'name': 'E%d', 'parent': 'E%d'}".formatted(i + 1, i);
        assertThat(parse(each(1000, i -> heir.apply(999 - i)) + "," + root)
                        .entity("E0")
                        .concreteEntities())
                .hasSize(1001);
        assertThatThrownBy(() -> parse(root + "," + each(1001, heir))).hasMessageContaining("inheritanceDepth");
        assertThatThrownBy(() -> parse(each(1001, i -> heir.apply(1000 - i)) + "," + root))
                .hasMessageContaining("inheritanceDepth");
    }

    @Test
    void aLongChainOfReferencesHasASchema() {
        ModelGroup models = parse(each(5000, i -> "{'name': 'E" + i + "', " + KEYED + """
                {'name': 'nextId', 'type': 'int'}], 'relationships': [
                {'name': 'next', 'destination': 'E%d', 'joins': {'nextId': 'id'}, 'ignoreIfDangling': true}]}""".formatted(i + 1)));
        try (var coordinator = ObjectStoreCoordinator.open(models.withUrl("m", "jdbc:h2:mem:"))) {
            assertThat(Schema.of(coordinator, "m").script().get(0)).startsWith("CREATE TABLE \"E4999\"");
        }
    }

    @Test
    void anEntityThatNoClassCanHoldIsRefused() throws IOException {
        Path model = Files.writeString(folder.resolve("m.json"), json(wide(7500)));
        assertThat(eof("generate", "--model", model, "--package", "lab", "--output", folder)
                        .err())
                .contains("Wide: its 7501 properties are more than one Java class can hold");
        assertThat(folder.resolve("lab")).doesNotExist();
    }

    @ParameterizedTest
    @CsvSource({"sqlite, 2000", "postgresql, 1600", "mariadb, 1017"})
    void theWidestTableIsEditedAndAWiderOneIsRefused(String store, int columns) {
        String url = urlOf(store);
        assertThatThrownBy(() -> createSchemas(parse(wide(columns)).withUrl("m", url)))
                .hasMessageContaining("allows " + columns);
        ModelGroup models = parse(wide(columns - 1)).withUrl("m", url);
        createSchemas(models);
        step(
                models,
                context ->
                        IntStream.of(1, 2).forEach(i -> context.create("Wide").takeValueForKey(i, "a0")));
        step(models, context -> only(context, "Wide", "a0 = 1").takeValueForKey(5, "a1"));
        step(models, context -> context.deleteObject(only(context, "Wide", "a1 = 5")));
        step(models, context -> only(context, "Wide", "a1 = nil"));
    }

    @ParameterizedTest
    @CsvSource({"postgresql, 32", "mariadb, 65"})
    void aNameThatIsTooLongIsRefusedBeforeAnythingIsMade(String store, int letters) {
        ModelGroup models = parse("{'name': 'First', " + KEYED + "]}, {'name': 'Second', " + KEYED
                        + "{'name': 'a', 'type': 'int', 'externalName': '" + "я".repeat(letters) + "'}]}")
                .withUrl("m", urlOf(store));
        assertThatThrownBy(() -> createSchemas(models))
                .isInstanceOf(UnsupportedByStoreException.class)
                .hasMessageContaining("Second.a: the name");
        assertThatThrownBy(() -> step(models, context -> context.fetch(FetchSpecification.of("First"))))
                .hasMessageContaining("does not exist");
    }

    @Test
    void aLongNumberInAListIsReadBackOrRefused() {
        ModelGroup models = parse(
                        "{'name': 'Series', " + KEYED + "{'name': 'terms', 'type': 'list', 'elementType': 'decimal'}]}")
                .withUrl("m", urlOf("sqlite"));
        createSchemas(models);
        List<BigDecimal> terms = List.of(new BigDecimal("1".repeat(600) + "." + "1".repeat(600)));
        step(models, context -> context.create("Series").takeValueForKey(terms, "terms"));
        assertThatThrownBy(() -> step(
                        models,
                        context -> context.create("Series")
                                .takeValueForKey(List.of(new BigDecimal("1".repeat(30_001))), "terms")))
                .hasMessageContaining("too many digits");
        step(
                models,
                context -> assertThat(only(context, "Series", "true").valueForKey("terms"))
                        .isEqualTo(terms));
    }

    @Test
    void largeRowsAreCopiedInASmallHeap() throws IOException, SQLException, InterruptedException {
        String url = urlOf("postgresql");
        try (Connection connection = DriverManager.getConnection(url);
                Statement sql = connection.createStatement()) {
            sql.execute("create table article as select id, repeat('x', 200000) body from generate_series(1, 600) id");
        }
        Path model = Files.writeString(
                folder.resolve("m.json"),
                json("{'name': 'Article', " + KEYED + "{'name': 'body', 'type': 'string'}]}"));
        Process tool = ModelFixtures.startInHeapOf(
                96, "copy", "--model=" + model, "--connection=m=" + url, "--from=m", "--to=" + urlOf("sqlite"));
        assertThat(tool.inputReader().lines().toList()).contains("Copied 600 rows of m.");
        assertThat(tool.waitFor()).isZero();
    }

    private String urlOf(String store) {
        return switch (store) {
            case "postgresql" -> TestServers.postgresql().newDatabase();
            case "mariadb" -> TestServers.mariadb().newDatabase();
            default -> "jdbc:sqlite:" + folder.resolve("db");
        };
    }

    private static String wide(int attributes) {
        return "{'name': 'Wide', " + KEYED + each(attributes, i -> "{'name': 'a" + i + "', 'type': 'int'}") + "]}";
    }

    private static String each(int count, IntFunction<String> item) {
        return IntStream.range(0, count).mapToObj(item).collect(Collectors.joining(",\n"));
    }

    private static String json(String entities) {
        return ("{'name': 'm', 'entities': [" + entities + "]}").replace('\'', '"');
    }

    private static ModelGroup parse(String entities) {
        return ModelGroup.parse(json(entities));
    }
}
