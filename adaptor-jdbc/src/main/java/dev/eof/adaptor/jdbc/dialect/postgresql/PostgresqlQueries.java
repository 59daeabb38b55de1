package dev.eof.adaptor.jdbc.dialect.postgresql;

import dev.eof.access.support.LikeRegex;
import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.dialect.Calculations;
import dev.eof.adaptor.jdbc.dialect.QuerySyntax;
import dev.eof.adaptor.jdbc.sql.InList;
import dev.eof.adaptor.jdbc.sql.LikeSyntax;
import dev.eof.adaptor.jdbc.sql.Quoting;
import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.api.model.Expression.Period.Unit;
import dev.eof.api.value.LikePattern;
import dev.eof.api.value.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** How PostgreSQL matches and folds text, looks up lists of keys, and reads cursors. */
final class PostgresqlQueries extends QuerySyntax {
    private final Quoting quoting;
    private final boolean unicode;
    private final int version;

    PostgresqlQueries(Quoting quoting, boolean unicode, int version) {
        this.version = version;
        this.quoting = quoting;
        this.unicode = unicode;
    }

    @Override
    public boolean affordsSubqueries(int toManys, int revisits) {
        return revisits <= 1;
    }

    /** A pattern that holds U+0000 matches nothing, since no text in PostgreSQL has that character. */
    @Override
    public boolean like(Sql sql, MappedColumn column, String reference, LikePattern pattern) {
        if (LikeSyntax.count(pattern, 0) > 0) {
            sql.add("1 = 0");
        } else if (pattern.ignoresCase()) {
            sql.add(column.comparison().key(reference) + " ~ ?").value(regex(pattern));
            return unicode && pattern.elements().length <= LikeSyntax.LONGEST_REGEX;
        } else {
            boolean plain = column.stored().kind() == ColumnKind.TEXT
                    && column.stored().collation() != StoredColumn.Collation.LOOSE;
            sql.add((plain ? reference : column.comparison().key(reference)) + LikeSyntax.LIKE)
                    .value(LikeSyntax.like(pattern.elements()));
        }
        return unicode;
    }

    @Override
    public Calculations calculations() {
        return new Calculations(
                Calculations.UNLIMITED, Calculations.UNLIMITED, "bigint", PostgresqlQueries::periodStart);
    }

    private static String periodStart(Unit unit, ColumnKind kind, String time) {
        String local = kind == ColumnKind.ZONED ? time + " AT TIME ZONE 'UTC'" : "CAST(" + time + " AS timestamp)";
        return "CAST(date_trunc('" + unit + "', " + local + ") AS date)";
    }

    private static String regex(LikePattern pattern) {
        List<String> segments = LikeRegex.segments(pattern, matches -> LikeSyntax.characterClass(matches, "\\U%08x"));
        return "^" + String.join(".*", segments) + "$";
    }

    /** No locale folds case as Java does, so text beyond ASCII goes through a table. */
    @Override
    public String folded(Sql sql, String text) {
        sql.value(Folding.FROM).value(Folding.TO);
        return "CASE WHEN octet_length(" + text + ") = length(" + text + ") THEN lower(" + text + ") ELSE translate("
                + text + ", ?, ?) END";
    }

    @Override
    public void in(Sql sql, InList list) {
        List<MappedColumn> columns = list.columns();
        if (columns.stream().anyMatch(column -> column.stored().kind() == ColumnKind.OTHER) && !list.exact()) {
            super.in(sql, list);
            return;
        }
        List<String> arrays = new ArrayList<>();
        for (int i = 0; i < columns.size(); i++) {
            boolean keyed =
                    !list.wrap(i, "").isEmpty() && columns.get(i).stored().kind() != ColumnKind.TIMESTAMP;
            arrays.add(PostgresqlArrays.add(
                    sql,
                    keyed ? "text" : PostgresqlArrays.elementType(columns.get(i).stored()),
                    list.keys(),
                    i));
        }
        sql.add(list.left())
                .add(
                        columns.size() == 1
                                ? " = ANY(" + arrays.get(0) + ")"
                                : " IN (SELECT * FROM unnest(" + String.join(", ", arrays) + "))");
    }

    /** A range is planned anew each time, while a list keeps the order of any index only from version 17 on. */
    @Override
    public String equalityInSort() {
        return version >= 17 ? " IN (?, ?)" : " BETWEEN ? AND ?";
    }

    @Override
    public boolean skipsLocked() {
        return true;
    }

    @Override
    public boolean locksAfterSorting() {
        return true;
    }

    @Override
    public @Nullable UnaryOperator<String> cursorQuery(String typeName) {
        return typeName.equals("refcursor") ? cursor -> "FETCH ALL FROM " + quoting.quote(cursor) : null;
    }

    /**
     * The table for {@code translate}: each character that folding changes, and what it becomes. It is built on first
     * use.
     */
    private static final class Folding {
        static final String FROM = IntStream.range(0, 0x20000)
                .mapToObj(Character::toString)
                .filter(character -> !character.equals(Values.foldCase(character)))
                .collect(Collectors.joining());
        static final String TO = String.valueOf(Values.foldCase(FROM));
    }
}
