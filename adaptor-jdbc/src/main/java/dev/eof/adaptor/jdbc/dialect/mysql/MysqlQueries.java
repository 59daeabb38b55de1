package dev.eof.adaptor.jdbc.dialect.mysql;

import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.ComparisonRule;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.dialect.Calculations;
import dev.eof.adaptor.jdbc.dialect.QuerySyntax;
import dev.eof.adaptor.jdbc.sql.LikeSyntax;
import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.api.spi.Query;
import dev.eof.api.value.LikePattern;
import dev.eof.api.value.ValueType;
import java.util.Arrays;
import java.util.List;

/** How MySQL and MariaDB sort, match and page. */
class MysqlQueries extends QuerySyntax {
    private final int sortLength;

    MysqlQueries(int sortLength) {
        this.sortLength = sortLength;
    }

    /** A sort looks at only the first bytes of each value, and a character may take four. */
    @Override
    public boolean sortsWhole(MappedColumn column) {
        long size = column.stored().size();
        if (column.type() == ValueType.STRING || column.type() == ValueType.BYTES) {
            size = Math.min(size, column.attribute().width().orElse(StoredColumn.ANY));
            return column.stored().kind() == ColumnKind.UUID || size * (column.isText() ? 4 : 1) + 4 <= sortLength;
        }
        return true;
    }

    /** Nulls are always the lowest values, and there are no words to say so. */
    @Override
    public String nullsLowest(boolean descending) {
        return "";
    }

    @Override
    public boolean like(Sql sql, MappedColumn column, String reference, LikePattern pattern) {
        if (pattern.ignoresCase()) {
            sql.add(column.comparison().key(reference) + " REGEXP ?").value(LikeSyntax.perlRegex(pattern));
            return pattern.elements().length <= LikeSyntax.LONGEST_REGEX;
        }
        int[] prefix = Arrays.stream(LikeSyntax.prefix(pattern))
                .takeWhile(character -> character > ' ' && character < 127)
                .toArray();
        if (column.comparison().equality() == ComparisonRule.Equality.NARROWING && prefix.length > 0) {
            sql.add(reference + LikeSyntax.LIKE + " AND ").value(LikeSyntax.like(prefix) + "%");
        }
        sql.add(column.comparison().key(reference) + LikeSyntax.LIKE).value(LikeSyntax.like(pattern.elements()));
        return true;
    }

    @Override
    public boolean skipsLocked() {
        return true;
    }

    @Override
    public String page(int offset, int limit) {
        return " LIMIT " + (limit == Query.NO_LIMIT ? Long.MAX_VALUE : limit)
                + (offset == 0 ? "" : " OFFSET " + offset);
    }

    @Override
    public Calculations calculations() {
        return new Calculations(65, 30, "SIGNED", (unit, kind, time) -> switch (unit) {
            case DAY -> "DATE(" + time + ")";
            case MONTH -> "(DATE(" + time + ") - INTERVAL (DAYOFMONTH(" + time + ") - 1) DAY)";
            case YEAR -> "(DATE(" + time + ") - INTERVAL (DAYOFYEAR(" + time + ") - 1) DAY)";
        });
    }

    /** Grouping may look at only the first bytes of a value, as sorting does. */
    @Override
    public List<String> furtherGroupKeys(MappedColumn column, String value, List<String> exactKey) {
        return sortsWhole(column) ? exactKey : List.of("SHA2(" + value + ", 256)");
    }
}
