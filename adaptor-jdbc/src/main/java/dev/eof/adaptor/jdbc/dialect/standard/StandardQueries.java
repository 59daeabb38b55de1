package dev.eof.adaptor.jdbc.dialect.standard;

import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.column.TypeMapping;
import dev.eof.adaptor.jdbc.dialect.QuerySyntax;
import dev.eof.adaptor.jdbc.sql.InList;
import dev.eof.adaptor.jdbc.sql.LikeSyntax;
import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.api.value.LikePattern;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Queries for a database that may have small limits and short-lived locks. */
final class StandardQueries extends QuerySyntax {
    private final Features features;

    StandardQueries(Features features) {
        this.features = features;
    }

    /** The pattern ends in a full stop, because {@link TypeMapping} puts one after the text that it compares. */
    @Override
    public boolean like(Sql sql, MappedColumn column, String reference, LikePattern pattern) {
        sql.add(column.comparison().key(reference) + LikeSyntax.LIKE).value(LikeSyntax.like(pattern.elements()) + ".");
        return !pattern.ignoresCase() && LikeSyntax.count(pattern, LikePattern.ANY_ONE) == 0;
    }

    @Override
    public void in(Sql sql, InList list) {
        if (features.rowLists() || list.columns().size() == 1) {
            super.in(sql, list);
        } else {
            anyOf(sql, list, list.keys());
        }
    }

    /** Tests for each key in turn. The tests are nested by halves, because a database may recurse on a chain. */
    private static void anyOf(Sql sql, InList list, List<Object[]> keys) {
        sql.add("(");
        if (keys.size() > 1) {
            anyOf(sql, list, keys.subList(0, keys.size() / 2));
            sql.add(" OR ");
            anyOf(sql, list, keys.subList(keys.size() / 2, keys.size()));
        } else {
            for (int i = 0; i < list.columns().size(); i++) {
                MappedColumn column = list.columns().get(i);
                sql.add(i == 0 ? "" : " AND ")
                        .add(list.wrap(i, list.alias() + column.quoted()) + " = " + list.wrap(i, "?"))
                        .value(column::bind, keys.get(0)[i]);
            }
        }
        sql.add(")");
    }

    @Override
    public int maxValues() {
        return 1000;
    }

    @Override
    public boolean locksBySelect() {
        return false;
    }

    /** The standard promises no grouping by an expression. */
    @Override
    public @Nullable List<String> furtherGroupKeys(MappedColumn column, String value, List<String> exactKey) {
        return exactKey.isEmpty() ? exactKey : null;
    }
}
