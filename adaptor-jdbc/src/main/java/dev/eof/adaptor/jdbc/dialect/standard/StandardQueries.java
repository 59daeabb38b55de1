package dev.eof.adaptor.jdbc.dialect.standard;

import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.column.TypeMapping;
import dev.eof.adaptor.jdbc.dialect.QuerySyntax;
import dev.eof.adaptor.jdbc.sql.LikeSyntax;
import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.api.value.LikePattern;

/** Queries for a database that may have small limits and short-lived locks. */
final class StandardQueries extends QuerySyntax {
    /** The pattern ends in a full stop, because {@link TypeMapping} puts one after the text that it compares. */
    @Override
    public boolean like(Sql sql, MappedColumn column, String reference, LikePattern pattern) {
        sql.add(column.comparison().key(reference) + LikeSyntax.LIKE).value(LikeSyntax.like(pattern.elements()) + ".");
        return !pattern.ignoresCase() && LikeSyntax.count(pattern, LikePattern.ANY_ONE) == 0;
    }

    @Override
    public int maxValues() {
        return 1000;
    }

    @Override
    public boolean locksBySelect() {
        return false;
    }
}
