package dev.eof.adaptor.mongodb.codec;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.RawBsonDocument;
import org.bson.codecs.BsonDocumentCodec;
import org.bson.codecs.DecoderContext;
import org.junit.jupiter.api.Test;

class FieldNamesTest {
    @Test
    void namesAreReadAsTheyStandAlsoWhenTheyShareASlot() {
        BsonDocumentCodec codec = new BsonDocumentCodec();
        BsonDocument inner =
                BsonDocument.parse("{'': 0, Aa: 1, BB: 2, 'é': 3, 'Ã©': 4, list: [{Aa: /BB/i}], '\uFFC3': 5}");
        for (int i = 0; i < 3 * FieldNames.SLOTS; i++) {
            inner.put("f" + i, new BsonInt32(i));
        }
        RawBsonDocument outer = new RawBsonDocument(new BsonDocument("inner", inner), codec);
        FieldNames names = new FieldNames();
        // A document inside another does not start at the beginning of its bytes.
        for (RawBsonDocument raw : List.of(outer, (RawBsonDocument) outer.get("inner"), outer)) {
            assertThat(codec.decode(names.reader(raw), DecoderContext.builder().build()))
                    .isEqualTo(raw.decode(codec));
        }
    }
}
