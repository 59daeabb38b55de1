package dev.eof.adaptor.mongodb.codec;

import static java.util.Objects.requireNonNull;

import org.bson.BSONException;
import org.bson.BsonBinaryWriter;
import org.bson.BsonBinaryWriterSettings;
import org.bson.BsonDocument;
import org.bson.BsonType;
import org.bson.BsonValue;
import org.bson.BsonWriterSettings;
import org.bson.RawBsonDocument;
import org.bson.codecs.BsonDocumentCodec;
import org.bson.io.BasicOutputBuffer;
import org.bson.json.JsonParseException;
import org.bson.json.JsonReader;
import org.bson.json.JsonWriterSettings;

/** Reads and writes MongoDB's extended JSON. */
public final class ExtendedJson {
    /** This depth is above the server's limit, and far below what would overflow the stack. */
    private static final int DEEPEST = 200;

    private ExtendedJson() {}

    public static String write(BsonValue value, JsonWriterSettings settings) {
        String json = new BsonDocument("v", value).toJson(settings);
        return json.substring(json.indexOf(':') + 1, json.length() - 1).strip();
    }

    /** Throws IllegalArgumentException, with the reason, unless the text is one value. */
    public static BsonValue parse(String json) {
        BasicOutputBuffer buffer = new BasicOutputBuffer(128);
        try (var writer =
                        new BsonBinaryWriter(new BsonWriterSettings(DEEPEST), new BsonBinaryWriterSettings(), buffer);
                var reader = new JsonReader("{\"v\": " + json + "\n}")) {
            writer.pipe(reader);
            BsonDocument holder = new RawBsonDocument(buffer.toByteArray()).decode(new BsonDocumentCodec());
            if (holder.size() != 1 || reader.readBsonType() != BsonType.END_OF_DOCUMENT) {
                throw new IllegalArgumentException("there is more after its end");
            }
            return requireNonNull(holder.get("v"));
        } catch (JsonParseException | BSONException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
    }
}
