package dev.eof.adaptor.mongodb.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.StoreException;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.value.ValueType;
import java.util.List;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.bson.codecs.BsonDocumentCodec;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The forms that are written, searched for and introspected are those that are read. */
class BsonFormsTest {
    @ParameterizedTest
    @CsvSource({
        "STRING, plain, 0",
        "STRING, 65f0c0ffee0123456789abcd, 1",
        "OBJECT_ID, 65f0c0ffee0123456789abcd, 1",
        "UUID, 123e4567-e89b-12d3-a456-426614174000, 2",
        "INT, 7, 0",
        "LONG, 7, 0",
        "DECIMAL, 0.1, 0",
        "DOUBLE, 0.1, 0",
        "BOOLEAN, true, 0",
        "DATE, 2024-03-04, 0",
        "TIME, 10:15:30, 0",
        "DATETIME, 2024-03-04T10:15:30, 0",
        "INSTANT, 2024-03-04T10:15:30Z, 0",
        "BYTES, AAEC, 0"
    })
    void everyFormOfAValueReadsAsThatValue(ValueType type, String text, int otherForms) {
        Object value = type.parse(text);
        BsonValue usual = BsonForms.usual(type, value);
        assertThat(read(type, usual)).isEqualTo(value);
        assertThat(BsonForms.others(type, value))
                .hasSize(otherForms)
                .allSatisfy(form -> assertThat(read(type, form)).isEqualTo(value));

        ValueType introspected = BsonForms.typeOf(usual);
        assertThat(BsonForms.usual(introspected, read(introspected, usual))).isEqualTo(usual);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            STRING  | true
            INT     | {"$oid": "65f0c0ffee0123456789abcd"}
            BOOLEAN | 1
            LONG    | {"$date": "2024-03-04T00:00:00Z"}
            STRING  | {"$binary": {"base64": "AAEC", "subType": "00"}}
            BYTES   | {"$uuid": "123e4567-e89b-12d3-a456-426614174000"}
            INSTANT | {"$timestamp": {"t": 1, "i": 1}}
            """)
    void anyOtherFormIsRefused(ValueType type, String json) {
        BsonValue stored = ExtendedJson.parse(json);
        assertThatThrownBy(() -> read(type, stored))
                .isInstanceOf(StoreException.class)
                .hasMessageContaining("is not exactly a value of");
    }

    private static Object read(ValueType type, BsonValue stored) {
        Entity entity = ModelGroup.parse("""
                {"name": "m", "entities": [{"name": "T", "primaryKey": ["id"], "attributes": [
                  {"name": "id", "type": "int"}, {"name": "v", "type": "%s"}]}]}""".formatted(type)).entity("T");
        RawBsonDocument document = new RawBsonDocument(new BsonDocument("v", stored), new BsonDocumentCodec());
        return new RowCodec(entity.table(), List.of(entity.attribute("v"))).row(document)[0];
    }
}
