package dev.eof.access.adaptor;

import dev.eof.api.model.Attribute;
import java.util.List;

/** What a row of an {@link ExistingTable} holds for an attribute before the migration. */
public sealed interface StoredValue {
    /** There is no value to read. */
    enum Missing implements StoredValue {
        /** It holds null. */
        NULL,
        /** The document has no such field, under any of its names. */
        ABSENT,
        /** It holds something that is a value of no type, or cannot be converted where it stands. */
        UNREADABLE,
        /** The document has different values under two of the attribute's names. */
        AMBIGUOUS
    }

    /**
     * A value that the attribute reads as it is stored, although it may be too wide.
     *
     * @param value of the attribute's type; or the JSON text of a list or an embedded object, in a store without documents
     */
    record OwnType(Object value) implements StoredValue {}

    /**
     * A scalar that is stored as another type.
     *
     * @param value of the type that suits its stored form
     */
    record OtherType(Object value) implements StoredValue {}

    /** What a document holds under one of the attribute's {@linkplain Attribute#formerNames former names}. */
    record Renamed(String formerName, StoredValue value) implements StoredValue {}

    /** The elements of a list, or what an embedded object holds for each of the attribute's fields, in the model's order. */
    record Parts(List<StoredValue> parts) implements StoredValue {}
}
