package dev.eof.access.adaptor;

import dev.eof.api.model.FieldForm;
import dev.eof.api.value.ValueType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A column or field as its store has it.
 *
 * @param name the store's name for it
 * @param type that of its value or, in a list, of each element
 * @param isList whether it holds a list
 * @param fields those of an embedded object
 * @param size the most characters, bytes or decimal digits; or {@link #ANY}
 * @param scale the digits that are kept after the point, of a decimal or of a second; or {@link #ANY}
 * @param presence who gives it a value
 * @param hasDefault whether an insert should leave it to the store unless the program sets it
 * @param form how a document store holds its values
 * @param verbatim whether its name is that of one field, although a document store would read more into it
 * @param otherType another type as which every value can be read, where a link needs that; null if there is none
 */
public record ColumnDescription(
        String name,
        ValueType type,
        boolean isList,
        List<ColumnDescription> fields,
        int size,
        int scale,
        Presence presence,
        boolean hasDefault,
        FieldForm form,
        boolean verbatim,
        @Nullable ValueType otherType) {
    /** A column that has one type only. */
    public ColumnDescription(
            String name,
            ValueType type,
            boolean isList,
            List<ColumnDescription> fields,
            int size,
            int scale,
            Presence presence,
            boolean hasDefault,
            FieldForm form,
            boolean verbatim) {
        this(name, type, isList, fields, size, scale, presence, hasDefault, form, verbatim, null);
    }

    /** A column in the usual form. */
    public ColumnDescription(
            String name,
            ValueType type,
            boolean isList,
            List<ColumnDescription> fields,
            int size,
            int scale,
            Presence presence,
            boolean hasDefault) {
        this(name, type, isList, fields, size, scale, presence, hasDefault, FieldForm.USUAL, false);
    }

    /** A column that inserts do not leave to the store. */
    public ColumnDescription(
            String name,
            ValueType type,
            boolean isList,
            List<ColumnDescription> fields,
            int size,
            int scale,
            Presence presence) {
        this(name, type, isList, fields, size, scale, presence, false);
    }

    /** A size or scale that nothing limits. */
    public static final int ANY = Integer.MAX_VALUE;

    /** Whether a column needs a value, and where that comes from. */
    public enum Presence {
        /** It may be null. */
        OPTIONAL,
        /** An insert must give a value. */
        REQUIRED,
        /** It is never null, but an insert may leave it out. */
        DEFAULTED,
        /** The store alone sets it. */
        COMPUTED
    }

    /** An optional scalar without limits. */
    public static ColumnDescription of(String name, ValueType type) {
        return new ColumnDescription(name, type, false, List.of(), ANY, ANY, Presence.OPTIONAL);
    }

    /** The same column, with a type and the one that a link may give it instead. */
    public ColumnDescription withTypes(ValueType first, @Nullable ValueType other) {
        return new ColumnDescription(
                name, first, isList, fields, size, scale, presence, hasDefault, form, verbatim, other);
    }

    /** Whether the store refuses a null. */
    public boolean refusesNull() {
        return presence == Presence.REQUIRED || presence == Presence.DEFAULTED;
    }
}
