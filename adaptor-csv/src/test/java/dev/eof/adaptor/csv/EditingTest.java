package dev.eof.adaptor.csv;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.ConflictException;
import dev.eof.api.FetchSpecification;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EditingTest {
    private static final String MODEL = """
            {"formatVersion": 1, "name": "m", "connection": {"url": "csv:."}, "entities": [
              {"name": "Person", "primaryKey": ["id"], "attributes": [
                {"name": "id", "type": "int"}, {"name": "name", "type": "string"}]}]}""";

    @TempDir
    Path folder;

    private ObjectStoreCoordinator open() throws IOException {
        Files.writeString(folder.resolve("Person.csv"), "ID;Name;Note\r\n7;Ada;kept\r\n");
        return ObjectStoreCoordinator.open(ModelGroup.load(Files.writeString(folder.resolve("m.json"), MODEL)));
    }

    @Test
    void savesEditsAndNewObjects() throws IOException {
        try (var coordinator = open();
                var context = coordinator.newEditingContext()) {
            context.fetch(FetchSpecification.of("Person")).get(0).takeValueForKey("Grace", "name");
            context.create("Person").takeValueForKey("Edsger", "name");
            context.saveChanges();
        }
        assertThat(Files.readString(folder.resolve("Person.csv")))
                .isEqualTo("ID;Name;Note\r\n7;Grace;kept\r\n8;Edsger;\r\n");
    }

    @Test
    void aRowEditedByHandIsAConflict() throws IOException {
        try (var coordinator = open();
                var context = coordinator.newEditingContext()) {
            context.fetch(FetchSpecification.of("Person")).get(0).takeValueForKey("Grace", "name");
            Path file = Files.writeString(folder.resolve("Person.csv"), "ID;Name;Note\r\n7;Eve;kept\r\n");
            assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);
            assertThat(file).content().contains("Eve");
        }
    }
}
