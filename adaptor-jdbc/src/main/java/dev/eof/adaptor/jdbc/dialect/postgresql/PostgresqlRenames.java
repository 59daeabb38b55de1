package dev.eof.adaptor.jdbc.dialect.postgresql;

import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.dialect.Renames;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.SQLException;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** PostgreSQL follows a rename everywhere but in the source of a function and the arguments of a trigger. */
final class PostgresqlRenames extends Renames {
    private static final String TRIGGERS = """
            SELECT t.tgname, n.nspname, c.relname, p.prosrc, encode(t.tgargs, 'escape') AS arguments
            FROM pg_trigger t JOIN pg_proc p ON p.oid = t.tgfoid
            JOIN pg_class c ON c.oid = coalesce(pg_partition_root(t.tgrelid), t.tgrelid)
            JOIN pg_namespace n ON n.oid = c.relnamespace WHERE NOT t.tgisinternal""";

    PostgresqlRenames(Dialect dialect, SqlSession session) {
        super(dialect, session);
    }

    @Override
    protected boolean canRename() {
        return true;
    }

    /** An argument may name a column of the row, and so is written as one. */
    @Override
    protected List<TriggerSource> triggers(QualifiedName table) throws SQLException {
        return session.query(
                TRIGGERS,
                row -> new TriggerSource(
                        row.getString("tgname"),
                        JdbcCalls.name(row, "nspname", "relname"),
                        Pattern.compile("\\\\000")
                                        .splitAsStream(row.getString("arguments"))
                                        .map(argument -> "NEW." + quoting.quote(argument) + "; ")
                                        .collect(Collectors.joining())
                                + row.getString("prosrc")));
    }
}
