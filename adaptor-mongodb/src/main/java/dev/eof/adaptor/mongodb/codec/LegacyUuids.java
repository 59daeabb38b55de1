package dev.eof.adaptor.mongodb.codec;

import dev.eof.api.model.FieldForm;
import java.util.List;
import java.util.UUID;
import org.bson.BsonBinary;
import org.bson.BsonBinarySubType;
import org.bson.BsonValue;
import org.bson.UuidRepresentation;

/** UUIDs as binary of subtype 3, which each family of old drivers wrote in its own byte order. */
public final class LegacyUuids {
    /** The order of the digits comes first, so that it wins where nothing speaks for another. */
    public static final List<FieldForm> FORMS =
            List.of(FieldForm.PYTHON_LEGACY, FieldForm.CSHARP_LEGACY, FieldForm.JAVA_LEGACY);

    private LegacyUuids() {}

    public static boolean isOne(BsonValue value) {
        return value instanceof BsonBinary binary
                && binary.getType() == BsonBinarySubType.UUID_LEGACY.getValue()
                && binary.getData().length == 2 * Long.BYTES;
    }

    public static UUID read(FieldForm form, BsonBinary binary) {
        return binary.asUuid(representation(form));
    }

    static BsonBinary toBson(FieldForm form, UUID uuid) {
        return new BsonBinary(uuid, representation(form));
    }

    private static UuidRepresentation representation(FieldForm form) {
        return switch (form) {
            case JAVA_LEGACY -> UuidRepresentation.JAVA_LEGACY;
            case CSHARP_LEGACY -> UuidRepresentation.C_SHARP_LEGACY;
            default -> UuidRepresentation.PYTHON_LEGACY;
        };
    }
}
