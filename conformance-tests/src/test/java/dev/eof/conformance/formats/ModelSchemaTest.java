package dev.eof.conformance.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.eof.api.ModelException;
import dev.eof.api.model.ModelGroup;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The JSON Schema in the manual agrees with the loader. */
class ModelSchemaTest {
    private static final Path EVERY_KEY = FormatOneTest.FIXTURES.resolve("library.json");

    /** The fixture never changes, so the keys that came after it are here. */
    private static final String LATER_KEYS = """
            {"name": "later", "foldNames": true, "connection": {"url": "jdbc:h2:mem:"}, "entities": [
              {"name": "Part", "primaryKey": ["id"], "readBack": true, "exactName": true, "exactSchema": true,
               "restrictingQualifier": "spare = false", "mayLeaveRestriction": true,
               "attributes": [{"name": "id", "type": "int"}, {"name": "code", "type": "string", "storeDefault": true},
                 {"name": "spare", "type": "boolean", "storedAs": "string", "spelling": ["Y", "N"]},
                 {"name": "made", "type": "date", "cutToColumn": true, "required": true, "validated": false,
                  "default": "2000-01-01", "renamedFrom": ["built", "begun"]},
                 {"name": "within", "type": "string", "form": "mixed"}, {"name": "more", "type": "any", "verbatim": true}],
               "indexes": [["within", "-made"]], "renamedFrom": "Piece",
               "relationships": [{"name": "whole", "destination": "Part", "joins": {"within": "code"},
                 "matchesByCollation": true, "holdsKey": true, "loose": true, "nullIfMissing": true,
                 "inverse": {"name": "parts", "toMany": true, "deleteRule": "store", "updateRule": "cascade"}}]},
              {"name": "Label", "embeddedIn": {"entity": "Part", "name": "label", "owner": "part", "toMany": false}}]}""";

    private final JsonMapper json = new JsonMapper();
    private final JsonNode source = json.readTree(Path.of("../docs/model.schema.json"));
    private final Schema schema = SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12)
            .getSchema(source);

    @Test
    void itAcceptsEveryKeyAndHasNoOther() {
        JsonNode model = json.readTree(EVERY_KEY);
        assertThat(schema.validate(model)).isEmpty();
        JsonNode later = json.readTree(LATER_KEYS);
        assertThat(schema.validate(later)).isEmpty();
        assertThat(ModelGroup.parse(LATER_KEYS).entities()).hasSize(2);
        assertThat(source.findValues("properties").stream().flatMap(properties -> properties.propertyNames().stream()))
                .isNotEmpty()
                .allMatch(key -> model.findValue(key) != null || later.findValue(key) != null);
    }

    @ParameterizedTest
    @CsvSource({
        "'\"width\": 40', '\"wide\": 40'",
        "'\"width\": 40', '\"width\": 0'",
        "'\"date\"', '\"day\"'",
        "'\"deny\"', true",
        "5m, soon"
    })
    void itRefusesWhatTheLoaderDoes(String right, String wrong) throws IOException {
        String model = Files.readString(EVERY_KEY).replace(right, wrong);
        assertThat(schema.validate(json.readTree(model))).isNotEmpty();
        assertThatThrownBy(() -> ModelGroup.parse(model)).isInstanceOf(ModelException.class);
    }
}
