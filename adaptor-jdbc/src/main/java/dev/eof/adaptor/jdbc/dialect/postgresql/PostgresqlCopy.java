package dev.eof.adaptor.jdbc.dialect.postgresql;

import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.dialect.RowCopy;
import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.charset.StandardCharsets;
import java.sql.SQLException;
import java.util.Enumeration;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Inserts rows by {@code COPY}. The server stores the first ones while the later ones are still being spelled. */
final class PostgresqlCopy implements RowCopy {
    /**
     * A copy passes over rules, and is refused by views and under row security. The driver reads nothing while it sends
     * one, so a function that raises a notice for each row would leave both sides waiting for ever. Such a function may
     * be in a trigger before each inserted row, which is type 7, or in a constraint, default or index, also of a partition.
     */
    private static final String TAKES_COPIES = """
            SELECT relkind IN ('r', 'p') AND NOT relhasrules AND NOT relrowsecurity AND NOT EXISTS (
              WITH RECURSIVE tree(id) AS (SELECT c.oid UNION ALL SELECT inhrelid FROM pg_inherits, tree WHERE inhparent = id)
              SELECT FROM tree
              WHERE EXISTS (SELECT FROM pg_trigger WHERE tgrelid = id AND tgtype & 7 = 7)
                OR EXISTS (SELECT FROM pg_depend part JOIN pg_depend used USING (classid, objid)
                  WHERE part.refclassid = 'pg_class'::regclass AND part.refobjid = id
                    AND classid IN ('pg_constraint'::regclass, 'pg_attrdef'::regclass, 'pg_class'::regclass)
                    AND used.refclassid = 'pg_proc'::regclass))
            FROM pg_class c WHERE c.oid = to_regclass(?)""";

    private static final int CHUNK = 8192;

    private final PostgresqlDriver driver;
    private final String command;

    private PostgresqlCopy(PostgresqlDriver driver, String command) {
        this.driver = driver;
        this.command = command;
    }

    /** Null if a copy would not do what an insert does. It asks the database, since a cached answer could be old. */
    static @Nullable RowCopy into(SqlSession session, String table, List<MappedColumn> columns) throws SQLException {
        PostgresqlDriver driver = PostgresqlDriver.of(session);
        // The text of money depends on the locale, and the check of a domain may raise notices too.
        boolean fits = driver.isFound()
                && columns.stream()
                        .allMatch(column -> column.parameter().equals("?")
                                && !column.stored().typeName().equals("money")
                                && !column.stored().has(StoredColumn.Trait.DOMAIN));
        return fits
                        && session.query(TAKES_COPIES, row -> row.getBoolean(1), table)
                                .contains(true)
                ? new PostgresqlCopy(driver, "COPY " + table + " (" + Sql.names(columns) + ") FROM STDIN")
                : null;
    }

    @Override
    @SuppressWarnings("JdkObsolete") // A SequenceInputStream takes nothing but an enumeration.
    public int send(List<@Nullable Object[]> rows) throws SQLException {
        Iterator<@Nullable Object[]> rest = rows.iterator();
        StringBuilder text = new StringBuilder(2 * CHUNK);
        return Math.toIntExact(driver.copyIn(command, new SequenceInputStream(new Enumeration<InputStream>() {
            @Override
            public boolean hasMoreElements() {
                return rest.hasNext();
            }

            @Override
            public InputStream nextElement() {
                text.setLength(0);
                while (rest.hasNext() && text.length() < CHUNK) {
                    appendRow(text, rest.next());
                }
                return new ByteArrayInputStream(text.toString().getBytes(StandardCharsets.UTF_8));
            }
        })));
    }

    private static void appendRow(StringBuilder text, @Nullable Object[] row) {
        for (int i = 0; i < row.length; i++) {
            Object value = row[i];
            if (value == null) {
                text.append("\\N");
            } else if (value instanceof String words) {
                text.append(words.replace("\\", "\\\\")
                        .replace("\t", "\\t")
                        .replace("\n", "\\n")
                        .replace("\r", "\\r"));
            } else {
                PostgresqlArrays.appendPlain(text, value);
            }
            text.append(i == row.length - 1 ? '\n' : '\t');
        }
    }

    @Override
    public void cancel() throws SQLException {
        driver.cancelQuery();
    }
}
