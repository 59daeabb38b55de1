package dev.eof.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.GlobalID;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestServers;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CommandsTest {
    private static final String MODEL = """
            {"name": "shop", "connection": {"url": "%s"}, "entities": [
              {"name": "Item", "primaryKey": ["id"],
               "attributes": [{"name": "id", "type": "int"}, {"name": "name", "type": "string"}, {"name": "height", "type": "decimal"},
                 {"name": "seen", "type": "datetime"}, {"name": "partOf", "type": "int"}],
               "relationships": [{"name": "whole", "destination": "Item", "joins": {"partOf": "id"}}]}]}""";

    private record Result(int status, String out, String err) {}

    @TempDir
    Path folder;

    private String model;

    @BeforeEach
    void writeShop() throws IOException {
        model = modelAt("csv:.", "shop.json");
        Files.writeString(folder.resolve("Item.csv"), """
                id,name,height,seen,partOf
                1,=SUM(A1),-0.25,2021-01-01 00:00:00,2
                2,"bell\u0007
                ring",12345678901234567890.5,,
                3,"",,,1
                """);
    }

    private String modelAt(String url, String name) throws IOException {
        return Files.writeString(folder.resolve(name), MODEL.formatted(url.replace("\\", "/")))
                .toString();
    }

    private static Result eof(String... arguments) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        return new Result(
                Main.run(new PrintWriter(out), new PrintWriter(err), arguments), out.toString(), err.toString());
    }

    @Test
    void jsonHasExactNumbersAndWholeDatetimes() {
        assertThat(eof(
                        "fetch",
                        "--model",
                        model,
                        "Item",
                        "--sort=-height",
                        "--keys",
                        "height,seen,whole.id",
                        "--limit",
                        "2",
                        "--format",
                        "json"))
                .isEqualTo(new Result(0, """
                        [
                          {"height":12345678901234567890.5,"seen":null,"whole.id":null},
                          {"height":-0.25,"seen":"2021-01-01T00:00:00","whole.id":2}
                        ]
                        """, ""));
    }

    @Test
    void csvAndTablesKeepTextAsText() {
        assertThat(eof(
                                "fetch",
                                "--model",
                                model,
                                "Item",
                                "--where",
                                "id != 2",
                                "--keys",
                                "name,height",
                                "--format",
                                "csv")
                        .out)
                .isEqualTo("name,height\n'=SUM(A1),-0.25\n\"\",\n");
        assertThat(eof(
                                "fetch",
                                "Item",
                                "--model",
                                model,
                                "--keys",
                                "name",
                                "--limit",
                                "1",
                                "--format",
                                "csv",
                                "--exact")
                        .out)
                .isEqualTo("name\n=SUM(A1)\n");
        assertThat(eof(
                                "fetch",
                                "--model",
                                model,
                                "Item",
                                "--keys",
                                "@count,@min.name",
                                "--where",
                                "id = 1",
                                "--format",
                                "csv")
                        .out)
                .isEqualTo("@count,@min.name\n1,'=SUM(A1)\n");
        assertThat(eof("fetch", "--model", model, "Item", "--where", "id = 2", "--keys", "id,name").out)
                .isEqualTo("id  name\n--  ----------------\n 2  bell\\u0007\\nring\n");
    }

    @Test
    void explanationsAndErrorsGoToStandardError() {
        Result explained = eof("fetch", "--model", model, "Item", "--where", "id = 9", "--format", "json", "--explain");
        assertThat(explained.out).isEqualTo("[]\n");
        assertThat(explained.err).contains("shop: ", "0 rows");
        assertThat(eof("fetch", "--model", model, "Item", "--keys", "nme"))
                .isEqualTo(
                        new Result(1, "", "eof: Item has no key 'nme'. Did you mean 'name'?" + System.lineSeparator()));
        Result misused =
                eof("copy", "--model", model, "--from", "shop", "--to", "x", "mongodb://u:hunter2@127.0.0.1/d");
        assertThat(misused.status).isEqualTo(2);
        assertThat(misused.err).contains("eof copy --help").doesNotContain("hunter2");
    }

    @Test
    void everyCommandHasHelpWithAnExample() {
        assertThat(new picocli.CommandLine(Main.class).getSubcommands().keySet())
                .contains("fetch", "schema", "copy", "recover")
                .allSatisfy(command -> assertThat(eof(command, "--help").out).contains("Example", "eof " + command));
    }

    @Test
    void aSchemaIsPrintedOrCreated() throws IOException {
        String sqlite = modelAt("jdbc:sqlite:" + folder.resolve("new.db"), "sqlite.json");
        assertThat(eof("schema", "--model", sqlite).out).contains("CREATE TABLE", "INDEX", "partOf");
        assertThat(eof("fetch", "--model", sqlite, "Item").err).contains("eof schema --create");
        assertThat(eof("schema", "--model", sqlite, "--create").status).isZero();
        assertThat(eof("fetch", "--model", sqlite, "Item", "--format", "json").out)
                .isEqualTo("[]\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"sqlite", "postgresql", "standalone mongodb"})
    void aCopyKeepsRowsRefusesAFullTargetAndLeavesKeysFree(String kind) throws IOException {
        String url = switch (kind) {
            case "sqlite" -> "jdbc:sqlite:" + folder.resolve("copy.db");
            case "postgresql" -> TestServers.postgresql().newDatabase();
            default -> TestServers.mongodbStandalone().newDatabase();
        };
        assertThat(eof("copy", "--model", model, "--from", "shop", "--to", url).err)
                .contains("Copied 3 rows");
        String copy = modelAt(url, "copy.json");
        assertThat(eof("fetch", "--model", copy, "Item", "--sort=id", "--format", "json"))
                .isEqualTo(eof("fetch", "--model", model, "Item", "--format", "json"));
        assertThat(eof("copy", "--model", model, "--from", "shop", "--to", url))
                .matches(again -> again.status == 1 && again.err.contains("already has rows"));
        try (ObjectStoreCoordinator coordinator = ObjectStoreCoordinator.open(ModelGroup.load(Path.of(copy)))) {
            assertThat(coordinator
                            .transactionResult(context -> context.create("Item"))
                            .globalID())
                    .isEqualTo(GlobalID.of("Item", 4));
        }
    }
}
