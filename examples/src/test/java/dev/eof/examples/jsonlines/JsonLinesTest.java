package dev.eof.examples.jsonlines;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.StoreException;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JsonLinesTest {
    @TempDir
    Path folder;

    private ObjectStoreCoordinator open(String lines) throws IOException {
        Files.writeString(folder.resolve("notes.jsonl"), lines);
        Path model = Files.writeString(folder.resolve("notes.json"), """
                {"name": "notes", "connection": {"url": "jsonl:notes.jsonl"}, "entities": [
                    {"name": "Note", "primaryKey": ["id"],
                     "attributes": [{"name": "id", "type": "int"}, {"name": "stars", "type": "int"}]}]}""");
        return ObjectStoreCoordinator.open(ModelGroup.load(model));
    }

    @Test
    void editsAFileBesideItsModel() throws IOException {
        try (var coordinator = open("{\"@table\":\"Note\",\"id\":1,\"other\":[1.10],\"stars\":2}\n\n")) {
            coordinator.transaction(
                    context -> context.find("Note", 1).orElseThrow().takeValueForKey(5, "stars"));
        }
        assertThat(Files.readAllLines(folder.resolve("notes.jsonl")))
                .containsExactly("{\"@table\":\"Note\",\"id\":1,\"other\":[1.10],\"stars\":5}");
    }

    @Test
    void aDamagedFileIsNamedAndLeftUnlocked() throws IOException {
        try (var coordinator = open("{oops\n")) {
            assertThatThrownBy(() -> coordinator.transaction(context -> context.create("Note")))
                    .isInstanceOf(StoreException.class)
                    .hasMessageContaining("notes.jsonl");
        }
        assertThat(folder.resolve("notes.jsonl")).hasContent("{oops");
        assertThat(folder.resolve("notes.jsonl.lock")).doesNotExist();
    }
}
