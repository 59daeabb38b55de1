package dev.eof.cli;

import static dev.eof.cli.ModelFixtures.eof;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.cli.ModelFixtures.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MigrateTest {
    private static final String NAME = "{'name': 'name', 'type': 'string', 'width': 20}";
    private static final String NEXT = "{'name': 'title', 'type': 'string', 'width': 20, 'renamedFrom': 'name'},"
            + " {'name': 'stock', 'type': 'int', 'required': true, 'default': 0}";

    @TempDir
    Path folder;

    @Test
    void migratesAFileOnceAndSaysWhatItDid() throws IOException {
        Path file = Files.writeString(folder.resolve("Plant.csv"), "id;name\r\n1;Basil\r\n");
        Path model = model("csv:" + folder, NEXT);
        for (Outcome behind :
                new Outcome[] {eof("check", "--model", model), eof("schema", "--model", model, "--create")}) {
            assertThat(behind.status()).isOne();
            assertThat(behind.out() + behind.err()).contains("eof migrate", "Plant.title", "Plant.stock");
        }

        assertThat(eof("migrate", "--model", model, "--dry-run").succeeded().out())
                .contains("title", "stock");
        assertThat(file).content().isEqualTo("id;name\r\n1;Basil\r\n");

        Outcome run = eof("migrate", "--model", model).succeeded();
        assertThat(run.out()).isEmpty();
        assertThat(run.err()).contains("shop: ", "Steps taken");
        assertThat(file).content().isEqualTo("id;title;stock\r\n1;Basil;0\r\n");
        assertThat(eof("migrate", "--model", model).succeeded().err()).contains("up to date");
        assertThat(eof("migrate", "--model", model, "--dry-run").succeeded().out())
                .isEmpty();
        eof("check", "--model", model).succeeded();
    }

    @Test
    void theOutputOfADryRunIsAScriptWithTheSameEffect() throws IOException, SQLException {
        String url = "jdbc:h2:" + folder.resolve("shop");
        IntrospectSqlTest.execute(
                url,
                eof("migrate", "--model", model(url, NAME), "--dry-run")
                        .succeeded()
                        .out());
        IntrospectSqlTest.execute(url, "INSERT INTO \"Plant\" VALUES (1, 'Basil')");
        Path model = model(url, NEXT);
        IntrospectSqlTest.execute(
                url, eof("migrate", "--model", model, "--dry-run").succeeded().out());

        assertThat(eof("migrate", "--model", model, "--dry-run").succeeded().out())
                .isEmpty();
        assertThat(eof("fetch", "--model", model, "Plant", "--format", "csv")
                        .out()
                        .lines())
                .containsExactly("id,title,stock", "1,Basil,0");
    }

    @Test
    void aCheckNotesWhereTheStoreAllowsMoreThanTheModel() throws IOException {
        String url = "jdbc:h2:" + folder.resolve("shop");
        eof("migrate", "--model", model(url, NAME)).succeeded();
        Outcome check =
                eof("check", "--model", model(url, NAME.replace("20", "5"))).succeeded();
        assertThat(check.out()).isEmpty();
        assertThat(check.err()).contains("note: Run eof migrate to change Plant.name to string(5).");
    }

    private Path model(String url, String attributes) throws IOException {
        return Files.writeString(
                folder.resolve("shop.json"),
                ("{'name': 'shop', 'connection': {'url': '" + url
                                + "'}, 'entities': [{'name': 'Plant', 'primaryKey': ['id'],"
                                + " 'attributes': [{'name': 'id', 'type': 'int'}, " + attributes + "]}]}")
                        .replace('\'', '"'));
    }
}
