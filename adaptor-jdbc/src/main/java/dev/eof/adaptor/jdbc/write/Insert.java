package dev.eof.adaptor.jdbc.write;

import static java.util.Objects.requireNonNull;

import dev.eof.access.adaptor.Write;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.database.SqlDatabase;
import dev.eof.adaptor.jdbc.dialect.RowCopy;
import dev.eof.adaptor.jdbc.dialect.WriteSyntax;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.JdbcStatement;
import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.internal.Batches;
import dev.eof.api.model.Attribute;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An insert, in the fastest form that the database has. Every value is checked before anything is sent. */
public final class Insert {
    private static final int MOST_ARRAY_ROWS = 10_000;
    private static final int MOST_PARAMETERS = 4000;
    private static final int CONVERTED_ROWS = 128;

    /** A copy takes a look at the catalog and more round trips than a statement, which fewer rows do not repay. */
    private static final int FEWEST_COPIED_ROWS = 2000;

    /** The most characters and bytes in one statement, which keeps it well within a server's packet size. */
    private static final int MOST_WEIGHT = 1 << 20;

    private final SqlDatabase database;
    private final WriteSyntax syntax;
    private final Write write;
    private final List<MappedColumn> columns;
    private final String into;

    public Insert(SqlDatabase database, Write write) {
        this.database = database;
        this.syntax = database.dialect().writes();
        this.write = write;
        this.columns = database.catalog().columns(write.table(), write.columns());
        this.into = "INSERT INTO " + database.catalog().table(write.table()).quoted();
    }

    /** Converts each row's new values for their columns. */
    static List<@Nullable Object[]> columnValues(List<MappedColumn> columns, Write write) {
        List<@Nullable Object[]> rows = new ArrayList<>(write.rows().size());
        write.rows().forEach(row -> rows.add(Arrays.copyOf(row.values(), columns.size(), Object[].class)));
        // Going through one column of many rows lets the processor overlap its cache misses.
        for (List<@Nullable Object[]> some : Batches.of(rows, CONVERTED_ROWS)) {
            for (int i = 0; i < columns.size(); i++) {
                MappedColumn column = columns.get(i);
                for (@Nullable Object[] row : some) {
                    Object value = row[i];
                    row[i] = value == null ? null : column.toColumnValue(value);
                }
            }
        }
        return rows;
    }

    /** The text of the statement that inserts so many rows. */
    public String text(int rows) {
        if (columns.isEmpty()) {
            return into
                    + (syntax.needsDefaultValues()
                            ? " DEFAULT VALUES"
                            : " (" + key().quoted() + ") VALUES (" + syntax.askForKey(key().stored()) + ")");
        }
        String row = columns.stream().map(MappedColumn::parameter).collect(Collectors.joining(", ", "(", ")"));
        return head() + "VALUES " + Sql.repeated(row, rows);
    }

    private String head() {
        boolean overrides = columns.stream().anyMatch(column -> column.stored().generated());
        return into + " (" + Sql.names(columns) + ")" + (overrides ? syntax.overridingIdentity() : "") + " ";
    }

    private MappedColumn key() {
        return database.catalog()
                .column(write.table(), write.table().primaryKey().get(0));
    }

    /** Returns how many rows the database counted. */
    public int run(SqlSession session) throws SQLException {
        List<@Nullable Object[]> rows = columnValues(columns, write);
        if (rows.size() > 1 && !syntax.insertsManyRows()) {
            try (JdbcStatement statement = session.prepare(text(1))) {
                return batch(session, statement, rows).run();
            }
        }
        // An application's logger, or a wrapper of its connections, would not see a copy.
        RowCopy copy = rows.size() < FEWEST_COPIED_ROWS || columns.isEmpty() || session.loan() != null
                ? null
                : syntax.copyInto(
                        session, database.catalog().table(write.table()).quoted(), columns);
        if (copy != null) {
            return send(session, copy, rows);
        }
        boolean arrays = rows.size() > 1 && syntax.arrayRows(columns, List.of()) != null;
        int most = arrays ? MOST_ARRAY_ROWS : Math.max(1, MOST_PARAMETERS / Math.max(1, columns.size()));
        int taken = 0;
        int from = 0;
        while (from < rows.size()) {
            List<@Nullable Object[]> part = rows.subList(from, endOfPart(rows, from, most));
            taken += send(session, part, arrays ? syntax.arrayRows(columns, part) : null);
            from += part.size();
        }
        return taken;
    }

    private int send(SqlSession session, RowCopy copy, List<@Nullable Object[]> rows) throws SQLException {
        int taken = 0;
        for (List<@Nullable Object[]> part : Batches.of(rows, MOST_ARRAY_ROWS)) {
            taken += database.limits().request(session, copy::cancel, () -> copy.send(part));
        }
        return taken;
    }

    private int send(SqlSession session, List<@Nullable Object[]> rows, @Nullable Sql arrays) throws SQLException {
        try (JdbcStatement statement = session.prepare(arrays == null ? text(rows.size()) : head() + arrays.text())) {
            if (arrays != null) {
                arrays.bind(statement.parameters());
            } else {
                for (int i = 0; i < rows.size(); i++) {
                    bind(columns, statement.parameters(), i * columns.size(), rows.get(i));
                }
            }
            return database.watchLocking(statement, statement::executeUpdate);
        }
    }

    /** Finds the end of the rows that fit in one statement, of which there is at least one. */
    private static int endOfPart(List<@Nullable Object[]> rows, int from, int most) {
        long weight = 0;
        int end = from;
        for (; end < rows.size() && end - from < most; end++) {
            for (Object value : rows.get(end)) {
                weight +=
                        value instanceof String text ? text.length() : value instanceof byte[] bytes ? bytes.length : 0;
            }
            if (weight > MOST_WEIGHT && end > from) {
                break;
            }
        }
        return end;
    }

    /** Inserts rows without their key, and returns the keys of those that the database took. */
    public List<Long> runGeneratingKeys(SqlSession session) throws SQLException {
        if (!syntax.reportsKeys()) {
            return runReturning(session, List.of(key().attribute())).stream()
                    .map(row -> ((Number) requireNonNull(row[0])).longValue())
                    .toList();
        }
        return runGenerating(session, key());
    }

    private List<Long> runGenerating(SqlSession session, MappedColumn identity) throws SQLException {
        List<@Nullable Object[]> rows = columnValues(columns, write);
        try (JdbcStatement statement =
                session.prepareGeneratingKey(text(1), identity.stored().name())) {
            return batch(session, statement, rows).keys();
        }
    }

    /** Returns some columns of the rows that the database took. */
    public List<@Nullable Object[]> runReturning(SqlSession session, List<Attribute> attributes) throws SQLException {
        List<MappedColumn> returned = database.catalog().columns(write.table(), attributes);
        if (syntax.returning() == WriteSyntax.Returning.IDENTITY_ONLY) {
            return runWithDrawnKeys(session, returned);
        }
        List<@Nullable Object[]> rows = columnValues(columns, write);
        try (JdbcStatement statement =
                StatementBatch.prepareReturning(session, syntax.returning(), text(1), returned)) {
            return batch(session, statement, rows).returning(syntax.returning(), returned);
        }
    }

    /** A database that reports nothing but an identity is asked for the defaults of the other key columns beforehand. */
    private List<@Nullable Object[]> runWithDrawnKeys(SqlSession session, List<MappedColumn> key) throws SQLException {
        List<MappedColumn> drawn =
                key.stream().filter(column -> !column.stored().generated()).toList();
        List<@Nullable Object[]> defaults = drawDefaults(session, drawn);
        List<@Nullable Object[]> rows = new ArrayList<>();
        for (int i = 0; i < defaults.size(); i++) {
            rows.add(Stream.concat(Arrays.stream(write.rows().get(i).values()), Arrays.stream(defaults.get(i)))
                    .toArray());
        }
        List<Attribute> given = Stream.concat(columns.stream(), drawn.stream())
                .map(MappedColumn::attribute)
                .toList();
        Insert whole = new Insert(database, Write.insert(write.table(), given, rows));
        MappedColumn identity = key.stream()
                .filter(column -> column.stored().generated())
                .findFirst()
                .orElse(null);
        List<Long> numbers = identity == null ? List.of() : whole.runGenerating(session, identity);
        int taken = identity == null ? whole.run(session) : numbers.size();
        return IntStream.range(0, taken)
                .<@Nullable Object[]>mapToObj(i -> key.stream()
                        .map(column -> column == identity
                                ? column.type().convert(numbers.get(i))
                                : defaults.get(i)[drawn.indexOf(column)])
                        .toArray())
                .toList();
    }

    /** Evaluates the defaults of some columns once for each row. */
    private List<@Nullable Object[]> drawDefaults(SqlSession session, List<MappedColumn> drawn) throws SQLException {
        if (drawn.isEmpty()) {
            return Collections.nCopies(write.rows().size(), new Object[0]);
        }
        StringJoiner select = new StringJoiner(", ", "SELECT ", "");
        for (MappedColumn column : drawn) {
            String expression = column.stored().defaultValue();
            if (expression == null || column.stored().computed()) {
                throw new UnsupportedByStoreException("This database cannot tell the value that it makes for the key "
                        + column.attribute() + ". Set it, or give its column a default or AUTO_INCREMENT.");
            }
            select.add(expression);
        }
        List<@Nullable Object[]> rows = new ArrayList<>();
        try (JdbcStatement statement = session.plain(select.toString())) {
            while (rows.size() < write.rows().size()) {
                rows.addAll(JdbcCalls.list(
                        database.watch(statement, statement::executeQuery), row -> StatementBatch.read(row, drawn)));
            }
        }
        return rows;
    }

    private StatementBatch batch(SqlSession session, JdbcStatement statement, List<@Nullable Object[]> rows) {
        return new StatementBatch(
                database,
                session,
                statement,
                rows.size(),
                row -> bind(columns, statement.parameters(), 0, rows.get(row)));
    }

    static void bind(List<MappedColumn> columns, PreparedStatement statement, int before, @Nullable Object[] row)
            throws SQLException {
        for (int i = 0; i < row.length; i++) {
            columns.get(i).bind(statement, before + i + 1, row[i]);
        }
    }
}
