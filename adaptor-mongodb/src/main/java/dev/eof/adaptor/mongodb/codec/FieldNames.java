package dev.eof.adaptor.mongodb.codec;

import org.bson.BsonBinaryReader;
import org.bson.BsonReader;
import org.bson.ByteBuf;
import org.bson.RawBsonDocument;
import org.bson.io.ByteBufferBsonInput;
import org.jspecify.annotations.Nullable;

/**
 * Lets the documents of one result share the strings of their fields' names. Making and hashing those anew took longer
 * than reading the values. One thread uses it at a time.
 */
final class FieldNames {
    static final int SLOTS = 512;

    /** A slot keeps the latest name with its hash. */
    private final @Nullable String[] known = new String[SLOTS];

    BsonReader reader(RawBsonDocument document) {
        ByteBuf buffer = document.getByteBuffer();
        byte[] bytes = buffer.array();
        return new BsonBinaryReader(new ByteBufferBsonInput(buffer) {
            @Override
            public String readCString() {
                int start = getPosition();
                int length = 0;
                int hash = 0;
                while (bytes[start + length] != 0) {
                    hash = hash * 31 + bytes[start + length++];
                }
                int slot = (hash ^ (hash >>> 16)) & (SLOTS - 1);
                String name = known[slot];
                if (name != null && name.length() == length && isAt(name, bytes, start)) {
                    skip(length + 1);
                    return name;
                }
                name = super.readCString();
                known[slot] = name;
                return name;
            }
        });
    }

    /** A byte beyond ASCII is negative and equals no character, so a name that has one is always decoded. */
    private static boolean isAt(String name, byte[] bytes, int start) {
        for (int i = 0; i < name.length(); i++) {
            if (name.charAt(i) != bytes[start + i]) {
                return false;
            }
        }
        return true;
    }
}
