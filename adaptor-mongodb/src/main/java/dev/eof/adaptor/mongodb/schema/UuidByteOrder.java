package dev.eof.adaptor.mongodb.schema;

import dev.eof.adaptor.mongodb.codec.LegacyUuids;
import dev.eof.api.model.FieldForm;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.bson.BsonBinary;

/** Guesses the byte order of legacy UUIDs from their version and variant, which only the right order puts in place. */
final class UuidByteOrder {
    private static final int VARIANT = 2;
    private static final int RANDOM_VERSION = 4;
    private static final int LATEST_VERSION = 7;

    private final Map<FieldForm, Integer> evidence = new EnumMap<>(FieldForm.class);

    void see(BsonBinary binary) {
        for (FieldForm order : LegacyUuids.FORMS) {
            UUID uuid = LegacyUuids.read(order, binary);
            boolean valid = uuid.variant() == VARIANT && uuid.version() >= 1 && uuid.version() <= LATEST_VERSION;
            // Most UUIDs are random ones, so that version counts double.
            evidence.merge(order, !valid ? 0 : uuid.version() == RANDOM_VERSION ? 2 : 1, Integer::sum);
        }
    }

    /** Empty if none was seen. */
    Optional<FieldForm> likeliest() {
        return LegacyUuids.FORMS.stream()
                .filter(evidence::containsKey)
                .min(Comparator.comparingInt(order -> -evidence.getOrDefault(order, 0)));
    }
}
