package dev.eof.adaptor.mongodb.filter;

import dev.eof.adaptor.mongodb.codec.ExtendedJson;
import org.bson.BsonValue;
import org.bson.json.JsonMode;
import org.bson.json.JsonWriterSettings;

/** Spells values for the MongoDB shell, so that each keeps its BSON type there. */
public final class ShellValues {
    /** JavaScript has one kind of number, which the shell would write as an int32 wherever it fits. */
    private static final JsonWriterSettings SHELL = JsonWriterSettings.builder()
            .outputMode(JsonMode.SHELL)
            .doubleConverter((number, writer) -> writer.writeRaw("Double(" + number + ")"))
            .int64Converter((number, writer) -> writer.writeRaw("NumberLong(\"" + number + "\")"))
            .build();

    private ShellValues() {}

    public static String of(BsonValue value) {
        return ExtendedJson.write(value, SHELL);
    }

    public static String collection(String name) {
        return "db.getCollection(" + ShellText.quoted(name) + ")";
    }
}
