package dev.eof.adaptor.jdbc.dialect.sqlite;

import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.dialect.StandardCatalog;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.Quoting;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/** Looks at a table's first rows, for what SQLite's declarations do not say. */
final class SqliteRows {

    private static final int ROWS_FOR_SPELLINGS = 200;

    /** No date, time or UUID is longer. A longer text or blob is cut to this, which still tells that it is none. */
    private static final int LONGEST = 64;

    private final Quoting quoting;

    SqliteRows(Quoting quoting) {
        this.quoting = quoting;
    }

    /** The different values of a column, without null. */
    List<Object> sample(SqlSession session, QualifiedName table, StoredColumn column) throws SQLException {
        return session.query(
                "SELECT DISTINCT CASE typeof(v) WHEN 'text' THEN substr(v, 1, " + LONGEST
                        + ") WHEN 'blob' THEN zeroblob(max(1, min(length(v), " + LONGEST
                        + "))) ELSE v END FROM (SELECT " + quoting.quote(column.name()) + " AS v FROM "
                        + quoting.quote(table) + " LIMIT " + StandardCatalog.SAMPLE + ") WHERE v IS NOT NULL",
                row -> row.getObject(1));
    }

    /** Gives an example to each column that holds text in the form of a date, a time or a UUID. */
    List<StoredColumn> withExamples(SqlSession session, QualifiedName table, List<StoredColumn> columns)
            throws SQLException {
        List<StoredColumn> open = columns.stream()
                .filter(column -> !column.computed()
                        && !column.typeName().matches(".*(int|real|floa|doub|blob).*")
                        && !SqliteTypes.isCanonical(column))
                .toList();
        if (open.isEmpty()) {
            return columns;
        }
        StringJoiner examples = new StringJoiner(", ", "SELECT ", "");
        StringJoiner names = new StringJoiner(
                ", ", " FROM (SELECT ", " FROM " + quoting.quote(table) + " LIMIT " + ROWS_FOR_SPELLINGS + ")");
        for (StoredColumn column : open) {
            String name = quoting.quote(column.name());
            names.add(name);
            examples.add("max(CASE WHEN typeof(" + name + ") = 'text' AND length(" + name + ") <= " + LONGEST + " AND ("
                    + name + " GLOB '[0-9][0-9][0-9][0-9]-*' OR " + name + " GLOB '[0-9][0-9]:*' OR " + name
                    + " GLOB '????????-????-*') THEN " + name + " END)");
        }
        return session.query(examples.toString() + names, row -> {
                    List<StoredColumn> shown = new ArrayList<>();
                    for (StoredColumn column : columns) {
                        shown.add(
                                open.contains(column)
                                        ? column.withExample(row.getString(open.indexOf(column) + 1))
                                        : column);
                    }
                    return shown;
                })
                .get(0);
    }
}
