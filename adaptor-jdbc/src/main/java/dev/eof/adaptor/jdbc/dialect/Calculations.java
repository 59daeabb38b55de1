package dev.eof.adaptor.jdbc.dialect;

import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.api.model.Expression.Period.Unit;
import org.jspecify.annotations.Nullable;

/**
 * What a database calculates exactly.
 *
 * @param digits the most digits that a number may have
 * @param scale the most of those that may follow the point
 * @param longType the type that a cast to 64 bits with a sign names
 */
public record Calculations(int digits, int scale, String longType, Periods periods) {
    /** More digits than a model can declare. */
    public static final int UNLIMITED = 16_000;

    /** The standard lets a database choose the precision of each result. */
    public static final Calculations NONE = new Calculations(0, 0, "BIGINT", (unit, kind, time) -> null);

    /** Finds the first date of a period. */
    @FunctionalInterface
    public interface Periods {
        /** Takes a value with a time zone in UTC. Returns null if there is no such expression. */
        @Nullable
        String start(Unit unit, ColumnKind kind, String time);
    }
}
