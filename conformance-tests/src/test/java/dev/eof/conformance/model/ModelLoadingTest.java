package dev.eof.conformance.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.eof.api.FetchSpecification;
import dev.eof.api.ModelException;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ModelLoadingTest {
    private static final String VALID = """
            {"name": "m", "connection": {"url": "%s"}, "entities": [
              {"name": "Thing", "primaryKey": ["id"], "attributes": [{"name": "id", "type": "int"}]}]}""";

    @TempDir
    Path folder;

    private static void fetchThings(ModelGroup models) {
        try (ObjectStoreCoordinator coordinator = ObjectStoreCoordinator.open(models)) {
            coordinator.newEditingContext().fetch(FetchSpecification.of("Thing"));
        }
    }

    @Test
    void everyProblemIsReportedAtOnceWithFileAndLine() throws IOException {
        Path file = Files.writeString(folder.resolve("bad.json"), """
                {"name": "bad", "entities": [
                  {"name": "A", "primaryKey": ["idd"],
                   "attributes": [
                     {"name": "id", "type": "integer"},
                     {"name": "x", "type": "string", "widht": 3},
                     {"name": "x", "type": "int"},
                     {"name": "n", "type": "int", "required": "yes"}],
                   "relationships": [
                     {"name": "b", "destination": "Bee", "joins": {"x": "id"}},
                     {"name": "self", "destination": "A", "joins": {"x": "n"}},
                     {"name": "far", "definition": "nowhere.b"}]},
                  {"name": "A"}]}""");
        assertThat(catchThrowableOfType(ModelException.class, () -> ModelGroup.load(file))
                        .problems())
                .extracting(problem -> problem.replace(file.toString(), ""))
                .zipSatisfy(
                        List.of(
                                ":2: .*'idd'.*Did you mean 'id'.*",
                                ":4: A.id: unknown type 'integer'.*",
                                ":5: .*Did you mean 'width'.*",
                                ":6: .*twice",
                                ":7: .*true or false",
                                ":9: .*no entity 'Bee'.*",
                                ":10: .*string and int",
                                ":11: .*no key 'nowhere'.*",
                                ":12: .*already has.*"),
                        (problem, pattern) -> assertThat(problem).matches(pattern));
    }

    @Test
    void badSyntaxMissingFilesAndNewerFormatsAreNamed() throws IOException {
        Path broken = Files.writeString(folder.resolve("broken.json"), "{\n\"connection\": {\"password\": hunter2}}");
        assertThatThrownBy(() -> ModelGroup.load(broken, folder.resolve("absent.json")))
                .hasMessageContainingAll("broken.json:2", "absent.json")
                .hasMessageNotContaining("hunter2");
        assertThatThrownBy(() -> ModelGroup.parse("{\"formatVersion\": 2}")).hasMessageContaining("newer");
    }

    @Test
    void variablesAreReadAtFirstUseAndACsvPathStartsAtTheModelFile() throws IOException {
        Files.writeString(Files.createDirectory(folder.resolve("data")).resolve("Thing.csv"), "id\n1\n");
        ModelGroup models = ModelGroup.load(Files.writeString(
                folder.resolve("m.json"), VALID.formatted("${EOF_TEST_SCHEME:-csv}:${EOF_TEST_FOLDER}")));
        assertThatThrownBy(() -> fetchThings(models))
                .isInstanceOf(ModelException.class)
                .hasMessageContainingAll("Model 'm'", "EOF_TEST_FOLDER");
        System.setProperty("EOF_TEST_FOLDER", "data");
        try {
            fetchThings(models);
        } finally {
            System.clearProperty("EOF_TEST_FOLDER");
        }
    }

    @Test
    void anUnknownSchemeListsWhatWasFoundAndShowsNoSecret() {
        assertThatThrownBy(() -> fetchThings(ModelGroup.parse(VALID.formatted("redis://user:hunter2@127.0.0.1"))))
                .hasMessageContainingAll("'redis:'", "csv:", "jdbc:", "mongodb:")
                .hasMessageNotContaining("hunter2");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "mongodb://u:hunter2@h/d",
                "jdbc:postgresql://h/d?user=u&password=hunter2&ssl=true",
                "jdbc:h2:x;PASSWORD=hunter2;A=1",
                "jdbc:oracle:thin:u/hunter2@h"
            })
    void settingsHideTheirPasswords(String url) {
        ConnectionSettings settings = ConnectionSettings.of(url);
        assertThat(settings + settings.redact("failed at " + url + " with hunter2"))
                .doesNotContain("hunter2")
                .contains("***");
    }

    @Test
    void aModelLoadsFromInsideAJar(@TempDir Path folder) throws IOException {
        Path jar = folder.resolve("application.jar");
        try (var files = FileSystems.newFileSystem(jar, Map.of("create", "true"))) {
            Files.writeString(files.getPath("m.json"), """
       {"name": "m", "entities": [{"name": "Café", "primaryKey": ["id"], "attributes": [{"name": "id", "type": "int"}]}]}""");
        }
        URL resource = URI.create("jar:" + jar.toUri() + "!/m.json").toURL();
        assertThat(ModelGroup.loadResources(resource).entities())
                .singleElement()
                .hasToString("Café");
        assertThatThrownBy(() -> ModelGroup.loadResources(resource, getClass().getResource("missing.json")))
                .isInstanceOf(ModelException.class)
                .hasMessageContaining("model 2 was not found");
    }
}
