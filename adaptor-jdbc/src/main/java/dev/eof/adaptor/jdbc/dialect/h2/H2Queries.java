package dev.eof.adaptor.jdbc.dialect.h2;

import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.column.TypeMapping;
import dev.eof.adaptor.jdbc.dialect.Calculations;
import dev.eof.adaptor.jdbc.dialect.QuerySyntax;
import dev.eof.adaptor.jdbc.sql.LikeSyntax;
import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.api.model.Expression.Period.Unit;
import dev.eof.api.value.LikePattern;

/** How H2 compares, matches and looks up text and keys. */
final class H2Queries extends QuerySyntax {
    /** The order of UTF-16 units differs from that of code points only where both texts have a unit from U+D800 up. */
    @Override
    public boolean ordersNatively(MappedColumn column, Object value) {
        return super.ordersNatively(column, value)
                || (column.isText()
                        && isPlain(column.stored())
                        && ((String) value).chars().allMatch(unit -> unit < Character.MIN_SURROGATE));
    }

    private static boolean isPlain(StoredColumn column) {
        return column.kind() == ColumnKind.TEXT && column.collation() != StoredColumn.Collation.LOOSE;
    }

    /**
     * Uses {@code LIKE} only for simple patterns, because H2's {@code _} takes half of an emoji and its {@code %}
     * backtracks.
     */
    @Override
    public boolean like(Sql sql, MappedColumn column, String reference, LikePattern pattern) {
        if (isPlain(column.stored())
                && !pattern.ignoresCase()
                && LikeSyntax.count(pattern, LikePattern.ANY_ONE) == 0
                && LikeSyntax.count(pattern, LikePattern.ANY_RUN) <= 2) {
            sql.add(reference + LikeSyntax.LIKE).value(LikeSyntax.like(pattern.elements()));
            return true;
        }
        int[] prefix = LikeSyntax.prefix(pattern);
        if (isPlain(column.stored()) && prefix.length > 0) {
            sql.add(reference + LikeSyntax.LIKE + " AND ").value(LikeSyntax.like(prefix) + "%");
        }
        sql.add("REGEXP_LIKE(" + TypeMapping.unpadded(column.stored(), reference) + ", ?)")
                .value(LikeSyntax.perlRegex(pattern));
        return pattern.elements().length <= LikeSyntax.LONGEST_REGEX;
    }

    @Override
    public boolean skipsLocked() {
        return true;
    }

    /** H2 tests each row that it finds against the whole of a list of parameters, so several short lists are faster. */
    @Override
    public int maxValues() {
        return 400;
    }

    @Override
    public Calculations calculations() {
        return new Calculations(Calculations.UNLIMITED, Calculations.UNLIMITED, "BIGINT", H2Queries::periodStart);
    }

    /** A cast would take a time with a zone in that of the session. */
    private static String periodStart(Unit unit, ColumnKind kind, String time) {
        String date = kind == ColumnKind.ZONED
                ? "DATEADD(DAY, FLOOR(EXTRACT(EPOCH FROM " + time + ") / 86400), DATE '1970-01-01')"
                : "CAST(" + time + " AS DATE)";
        return "DATE_TRUNC(" + unit + ", " + date + ")";
    }
}
