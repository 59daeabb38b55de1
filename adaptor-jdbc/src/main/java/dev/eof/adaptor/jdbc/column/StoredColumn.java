package dev.eof.adaptor.jdbc.column;

import dev.eof.access.support.Surrogates;
import dev.eof.api.value.Values;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.time.temporal.Temporal;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A column as the database describes it.
 *
 * @param name its exact name
 * @param kind its kind
 * @param typeName the database's name for its type, in lower case
 * @param size the most characters, bytes or decimal digits; for whole numbers, the bits beside the sign
 * @param scale the digits after the point, of a decimal or of a second
 * @param nullable whether it may hold null
 * @param collation how it compares text
 * @param generated whether the database fills it with a new key when an insert leaves it out
 * @param sequence the SQL name of the sequence behind that key, if it can be asked directly
 * @param defaultValue its default, as the catalog spells it
 * @param computed whether the database calculates it from other columns
 * @param traits what else sets it apart
 * @param example a short text that it holds, where the database lets other programs choose how values are spelled
 */
public record StoredColumn(
        String name,
        ColumnKind kind,
        String typeName,
        int size,
        int scale,
        boolean nullable,
        Collation collation,
        boolean generated,
        @Nullable String sequence,
        @Nullable String defaultValue,
        boolean computed,
        Set<Trait> traits,
        @Nullable String example) {
    /** A size or scale that nothing limits. */
    public static final int ANY = Integer.MAX_VALUE;

    /** A column without traits or an example. */
    public StoredColumn(
            String name,
            ColumnKind kind,
            String typeName,
            int size,
            int scale,
            boolean nullable,
            Collation collation,
            boolean generated,
            @Nullable String sequence,
            @Nullable String defaultValue,
            boolean computed) {
        this(
                name,
                kind,
                typeName,
                size,
                scale,
                nullable,
                collation,
                generated,
                sequence,
                defaultValue,
                computed,
                Set.of(),
                null);
    }

    /** What may set a column apart from others of its kind. */
    public enum Trait {
        /** The database sets it whenever its row is updated. */
        SET_ON_UPDATE,
        /** Its type keeps text as it was given, although its kind is {@link ColumnKind#OTHER}. */
        VERBATIM,
        /** The database turns empty text into null. */
        EMPTY_IS_NULL,
        /** The account may not read it. */
        UNREADABLE,
        /** Its type can be read as text, but not written from it. */
        UNWRITABLE,
        /** It refuses null, and defaults to a date of zeros instead, which is read as null. */
        ZERO_FOR_NULL,
        /** It holds the time at which its row stopped being the current version. */
        ENDS_PERIOD,
        /** An index has its nulls as the lowest values, in a database whose other indexes have them as the highest. */
        INDEXED_NULLS_LOWEST,
        /** Its type is a domain, which may have rules of its own. */
        DOMAIN,
        /** It holds an array that a model sees as a list. */
        LIST
    }

    /** How far a column's own comparison of text agrees with the model's. */
    public enum Collation {
        /** The column agrees about equality and about order. */
        CODE_POINT,
        /** The column agrees about equality only. */
        EXACT,
        /** The column may take different texts for equal. */
        LOOSE
    }

    /**
     * Says why the column would refuse, round or cut a value, and what to do about it. Returns null if the value fits.
     * The value must have the type of the column's kind, or be the text of a decimal that is no number.
     */
    @Nullable
    String misfit(Object value) {
        return switch (kind) {
            case TEXT, CHAR, OTHER -> textMisfit((String) value);
            case WHOLE -> {
                long number = ((Number) value).longValue();
                yield size < Long.SIZE - 1 && (number < 0 ? ~number : number) >> size != 0
                        ? "the number is out of its range. Use a wider type for the column"
                        : null;
            }
            case DECIMAL -> value instanceof BigDecimal decimal ? decimalMisfit(decimal) : null;
            case FLOAT ->
                Values.equal(value, Conversions.widen(((Double) value).floatValue()))
                        ? null
                        : "it has single precision. Round the value, or use double precision for the column";
            case TIME, TIMESTAMP, ZONED ->
                nanos(value) % tick() == 0
                        ? null
                        : "it keeps " + scale + " digits of a second. To cut values to that, declare \"precision\": "
                                + scale + " on the attribute";
            case BYTES -> ((byte[]) value).length > size ? "it holds at most " + size + " bytes. Widen it" : null;
            case FIXED_BYTES ->
                ((byte[]) value).length == size
                        ? null
                        : "it holds exactly " + size + " bytes. Use a type of varying length for the column";
            default -> null;
        };
    }

    /** Whether a value of its kind's type fits as it is. */
    public boolean holds(Object value) {
        return misfit(value) == null;
    }

    /** Rounds a decimal or a time down to the column's precision. */
    Object floor(Object value) {
        if (value instanceof BigDecimal decimal && scale < decimal.scale()) {
            return decimal.setScale(scale, RoundingMode.FLOOR);
        }
        if (kind.type().hasTime()) {
            return ((Temporal) value).minus(nanos(value) % tick(), ChronoUnit.NANOS);
        }
        return value;
    }

    String tooLongReason() {
        return "it holds at most " + size + " characters. Shorten the text, or widen the column";
    }

    private @Nullable String decimalMisfit(BigDecimal decimal) {
        if (decimal.scale() > scale && decimal.stripTrailingZeros().scale() > scale && decimal.signum() != 0) {
            return "it keeps " + scale + " digits after the point. Round the value, or give the column a larger scale";
        }
        boolean tooLarge = size != ANY
                && decimal.signum() != 0
                && (scale == ANY
                        ? decimal.stripTrailingZeros().precision() > size
                        : decimal.precision() - decimal.scale() > size - scale);
        return tooLarge ? "it keeps " + size + " digits. Give the column a larger precision" : null;
    }

    private static int nanos(Object time) {
        return ((Temporal) time).get(ChronoField.NANO_OF_SECOND);
    }

    /** The nanoseconds between two times that the column tells apart. */
    private int tick() {
        int tick = 1;
        for (int digits = scale; digits < 9; digits++) {
            tick *= 10;
        }
        return tick;
    }

    public StoredColumn withKind(ColumnKind newKind, int newSize) {
        return copy(name, newKind, newSize, scale, defaultValue, traits, example);
    }

    public StoredColumn withName(String newName) {
        return copy(newName, kind, size, scale, defaultValue, traits, example);
    }

    public StoredColumn withScale(int newScale) {
        return copy(name, kind, size, newScale, defaultValue, traits, example);
    }

    public boolean has(Trait trait) {
        return traits.contains(trait);
    }

    /** This column with a trait, if a condition holds. */
    public StoredColumn withIf(boolean condition, Trait trait) {
        if (!condition) {
            return this;
        }
        Set<Trait> more = EnumSet.of(trait);
        more.addAll(traits);
        return copy(name, kind, size, scale, defaultValue, more, example);
    }

    public StoredColumn withDefault(@Nullable String newDefault) {
        return copy(name, kind, size, scale, newDefault, traits, example);
    }

    public StoredColumn withExample(@Nullable String newExample) {
        return copy(name, kind, size, scale, defaultValue, traits, newExample);
    }

    private StoredColumn copy(
            String newName,
            ColumnKind newKind,
            int newSize,
            int newScale,
            @Nullable String newDefault,
            Set<Trait> newTraits,
            @Nullable String newExample) {
        return new StoredColumn(
                newName,
                newKind,
                typeName,
                newSize,
                newScale,
                nullable,
                collation,
                generated,
                sequence,
                newDefault,
                computed,
                newTraits,
                newExample);
    }

    private @Nullable String textMisfit(String text) {
        if (text.isEmpty() && has(Trait.EMPTY_IS_NULL)) {
            return "the database turns empty text into null. Use null instead";
        }
        if (Surrogates.hasHalfPair(text)) {
            return "the text holds half of a surrogate pair. Mend the text, or store it as bytes";
        }
        if (text.length() > size && text.codePointCount(0, text.length()) > size) {
            return tooLongReason();
        }
        return kind == ColumnKind.CHAR && text.endsWith(" ")
                ? "it drops trailing spaces. Trim the text, or use VARCHAR for the column"
                : null;
    }
}
