package dev.eof.adaptor.jdbc.dialect.sqlite;

import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.ComparisonRule;
import dev.eof.adaptor.jdbc.column.Conversions;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.column.TypeMapping;
import dev.eof.adaptor.jdbc.dialect.Calculations;
import dev.eof.adaptor.jdbc.dialect.QuerySyntax;
import dev.eof.adaptor.jdbc.sql.InList;
import dev.eof.adaptor.jdbc.sql.LikeSyntax;
import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.api.Qualifier;
import dev.eof.api.spi.Query;
import dev.eof.api.value.LikePattern;
import dev.eof.api.value.ValueType;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.temporal.Temporal;
import java.util.Arrays;

/** How SQLite compares, matches and pages, with the help of {@link SqliteFunctions}. */
final class SqliteQueries extends QuerySyntax {
    /** However a time is spelled, it begins with a date that is at most a day from its own. */
    @Override
    public void narrowRange(Sql sql, MappedColumn column, String reference, Qualifier.Operator operator, Object value) {
        if (column.comparison().equality() == ComparisonRule.Equality.KEYED
                && value instanceof Temporal
                && !(value instanceof LocalTime)) {
            boolean upper = ComparisonRule.isUpperBound(operator);
            LocalDate day = ((LocalDateTime) Conversions.convert(value, ValueType.DATETIME))
                    .toLocalDate()
                    .plusDays(upper ? 2 : -1);
            if (TypeMapping.yearMisfit(day, 0) == null) {
                sql.add(reference + (upper ? " < ? AND " : " >= ? AND ")).value(day.toString());
            }
        }
    }

    @Override
    public String folded(Sql sql, String text) {
        return SqliteFunctions.FOLD + "(" + text + ")";
    }

    /** GLOB stops at U+0000, so it only serves the index, and EOF's own function decides. */
    @Override
    public boolean like(Sql sql, MappedColumn column, String reference, LikePattern pattern) {
        int[] prefix = Arrays.stream(LikeSyntax.prefix(pattern))
                .takeWhile(character ->
                        character > 0 && character < Character.MIN_SURROGATE && "*?[".indexOf(character) < 0)
                .limit(100)
                .toArray();
        if (prefix.length > 0 && column.stored().kind() == ColumnKind.TEXT) {
            sql.add(reference + " GLOB ? AND ").value(new String(prefix, 0, prefix.length) + "*");
        }
        sql.add(SqliteFunctions.LIKE + "(" + reference + ", ?, " + (pattern.ignoresCase() ? 1 : 0) + ")")
                .value(pattern.toString());
        return true;
    }

    /** Only a subquery lets several columns use their index. */
    @Override
    public void in(Sql sql, InList list) {
        boolean single = list.columns().size() == 1;
        list.addRows(sql, single ? "" : "SELECT * FROM (VALUES ", single ? "" : ")");
    }

    @Override
    public int maxValues() {
        return 15_000;
    }

    @Override
    public String page(int offset, int limit) {
        return " LIMIT " + (limit == Query.NO_LIMIT ? -1 : limit) + (offset == 0 ? "" : " OFFSET " + offset);
    }

    /** Decimals are doubles or text. Whole numbers have 64 bits, of which these digits leave room for a sum. */
    @Override
    public Calculations calculations() {
        return new Calculations(11, 0, "INTEGER", (unit, kind, time) -> switch (unit) {
            case DAY -> "substr(" + time + ", 1, 10)";
            case MONTH -> "(substr(" + time + ", 1, 7) || '-01')";
            case YEAR -> "(substr(" + time + ", 1, 4) || '-01-01')";
        });
    }
}
