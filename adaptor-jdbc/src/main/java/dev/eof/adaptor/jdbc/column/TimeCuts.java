package dev.eof.adaptor.jdbc.column;

import dev.eof.api.model.Attribute;
import dev.eof.api.value.ValueType;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.temporal.ChronoUnit;

/** The losses that an attribute accepts if it {@linkplain Attribute#isCutToColumn() is cut to its column}. */
public final class TimeCuts {
    private static final int NANO_DIGITS = 9;

    private TimeCuts() {}

    /** Whether the column may hold more than the attribute shows: a time beside a date, or a date beside a time. */
    static boolean cutsReads(Attribute attribute, StoredColumn column, ComparisonRule comparison) {
        boolean holdsBoth = column.kind() == ColumnKind.TIMESTAMP || column.kind() == ColumnKind.ZONED;
        boolean holdsAnyText =
                column.kind().type() == ValueType.STRING && comparison.equality() != ComparisonRule.Equality.NATIVE;
        return attribute.isCutToColumn()
                && (attribute.type() == ValueType.DATE
                        ? holdsBoth || holdsAnyText
                        : attribute.type() == ValueType.TIME && holdsBoth);
    }

    /** How a column compares whose values are cut when they are read. */
    static ComparisonRule comparison(Attribute attribute, StoredColumn column) {
        return attribute.type() == ValueType.DATE && column.kind() == ColumnKind.TIMESTAMP
                ? new ComparisonRule(ComparisonRule.Equality.KEYED, value -> "CAST(" + value + " AS DATE)", true)
                : ComparisonRule.INEXACT;
    }

    /** The part of a stored value that an attribute shows. */
    public static Object read(Object stored, Attribute attribute) {
        if (attribute.type() == ValueType.DATE
                && Conversions.convert(stored, ValueType.DATETIME) instanceof LocalDateTime both) {
            return both.toLocalDate();
        }
        boolean hasDate = stored instanceof LocalDateTime || stored instanceof Instant;
        return attribute.type() == ValueType.TIME && hasDate
                ? ((LocalDateTime) Conversions.convert(stored, ValueType.DATETIME)).toLocalTime()
                : stored;
    }

    /** A time of day goes into a timestamp on the first day of 1970, as JDBC has it. */
    static Object widened(Object value) {
        return value instanceof LocalTime time ? LocalDate.EPOCH.atTime(time) : value;
    }

    /** Whether the column may keep less than the attribute is given. */
    static boolean cutsWrites(Attribute attribute, StoredColumn column) {
        return attribute.isCutToColumn()
                && attribute.type().hasTime()
                && (column.kind() == ColumnKind.DATE
                        || (column.kind().type().hasTime()
                                && column.scale() < attribute.precision().orElse(NANO_DIGITS)));
    }

    /** The part of a value that the column keeps. */
    static Object written(Object value, StoredColumn column) {
        if (value instanceof Instant instant && column.kind() == ColumnKind.DATE) {
            return instant.truncatedTo(ChronoUnit.DAYS);
        }
        return value instanceof LocalDateTime time && column.kind() == ColumnKind.DATE
                ? time.truncatedTo(ChronoUnit.DAYS)
                : column.floor(value);
    }
}
