package dev.eof.cli;

import static dev.eof.cli.ModelFixtures.eof;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.model.ModelGroup;
import dev.eof.cli.ModelFixtures.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No message holds a piece of a password, or a control character. */
class MessagesTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "introspect jdbc:mariadb://shop:Zq9x/Wk7y@127.0.0.1/shop",
                "introspect jdbc:postgresql://shop:Zq9x?Wk7y@127.0.0.1/shop",
                "introspect jdbc:postgresql://shop:Zq9x/Wk7y",
                "introspect jdbc:postgresql://127.0.0.1/a/b?password=Zq9x&Wk7y",
                "fetch --url jdbc:h2:mem:shop;PASSWORD=Zq9x;Wk7y=1 Item",
                "fetch --model jdbc:h2:mem:shop;PASSWORD=Zq9xWk7y Item",
                "fetch --limit=mongodb://me:Zq9xWk7y@127.0.0.1/shop Item",
                "fetch --password Zq9xWk7y Item",
                "schema --model M.json M=jdbc:postgresql://127.0.0.1:1/d?password=Zq9x",
                "schema --model M.json --conection=M=jdbc:postgresql://127.0.0.1:1/d?password=Zq9x",
                "schema --model M.json --url=jdbc:postgresql://127.0.0.1:1/d?password=Zq9x",
                "schema --model M.json --password=Zq9x",
                "schema --model M.json --password Zq9x",
                "schema --model M.json -pZq9x",
                "schema --model M.json password=Zq9x",
                "fetch -pZq9xWk7y Item",
                "fetch Item password=Zq9xWk7y",
                "convert mongodb://me:Zq9xWk7y@127.0.0.1/shop --output models"
            })
    void aMistakeShowsNoPassword(String line) {
        List<String> logged = new CopyOnWriteArrayList<>();
        Logger driver = Logger.getLogger("org.postgresql.Driver");
        driver.setLevel(Level.ALL);
        driver.setFilter(entry -> !logged.add(new SimpleFormatter().format(entry)));
        try {
            Outcome outcome = eof((Object[]) line.split(" "));
            assertThat(outcome.err() + logged).startsWith("eof: ").doesNotContainIgnoringCase("Zq9x", "Wk7y");
        } finally {
            driver.setFilter(null);
            driver.setLevel(null);
        }
    }

    @Test
    void aUrlThatIsLoadedAsAModelShowsNoPassword() {
        assertThatThrownBy(() -> ModelGroup.load(Path.of("mongodb://me:Zq9x@127.0.0.1/shop")))
                .hasMessageContaining("no such model file")
                .hasMessageNotContaining("Zq9x");
    }

    @Test
    void warningsAndErrorsEscapeControlCharacters() throws IOException {
        Files.writeString(folder.resolve("list.csv"), "id,\033[2Jnote,\033[2Jnote\n1,a,b\n");
        assertThat(eof("fetch", "--url", "csv:" + folder, "list").succeeded().err())
                .contains("\\u001b[2J")
                .doesNotContain("\033");
        assertThatThrownBy(() -> ModelGroup.of(List.of()).entity("a\u009b\nb\u202e"))
                .hasMessage("There is no entity 'a\\u009b\\nb\\u202e'.");
    }

    @Test
    void aFolderNamedLikeAVariableIsReadThroughItsModel() throws IOException {
        Path data = Files.createDirectory(folder.resolve("export-${date}"));
        Files.writeString(data.resolve("people.csv"), "id,name\n1,Ann\n");
        Path model = folder.resolve("model.json");
        assertThat(eof("introspect", "csv:" + data, "--output", model)
                        .succeeded()
                        .err())
                .doesNotContain("variable");
        assertThat(eof("fetch", "--model", model, "People").succeeded().out()).contains("Ann");
        assertThat(eof("fetch", "--url", "csv:" + data, "people").succeeded().out())
                .contains("Ann");
    }
}
