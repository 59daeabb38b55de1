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

    private final JsonMapper json = new JsonMapper();
    private final JsonNode source = json.readTree(Path.of("../docs/model.schema.json"));
    private final Schema schema = SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12)
            .getSchema(source);

    @Test
    void itAcceptsEveryKeyAndHasNoOther() {
        JsonNode model = json.readTree(EVERY_KEY);
        assertThat(schema.validate(model)).isEmpty();
        assertThat(source.findValues("properties").stream().flatMap(properties -> properties.propertyNames().stream()))
                .isNotEmpty()
                .allMatch(key -> model.findValue(key) != null);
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
