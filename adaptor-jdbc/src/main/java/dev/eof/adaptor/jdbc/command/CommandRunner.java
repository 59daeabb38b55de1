package dev.eof.adaptor.jdbc.command;

import dev.eof.adaptor.jdbc.connection.Connections;
import dev.eof.adaptor.jdbc.database.ConnectionLease;
import dev.eof.adaptor.jdbc.database.RowCursor;
import dev.eof.adaptor.jdbc.database.SqlDatabase;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.JdbcStatement;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.Routine;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.StoreCommand;
import dev.eof.api.model.Table;
import dev.eof.api.value.ValueType;
import java.sql.CallableStatement;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Types;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Runs an application's own SQL or a stored routine. The text goes to the driver untouched. */
public final class CommandRunner {
    private static final Pattern QUERY =
            Pattern.compile("(?is)(?:\\s++|\\(|--[^\\n]*+|/\\*.*?\\*/){0,100}+(?:SELECT|WITH|VALUES|TABLE)\\b");
    private static final Pattern DEFINITION = Pattern.compile("(?i)\\b(?:ALTER|CREATE|DROP|RENAME)\\s");

    private final SqlDatabase database;
    private final @Nullable SqlSession transaction;

    public CommandRunner(SqlDatabase database, @Nullable SqlSession transaction) {
        this.database = database;
        this.transaction = transaction;
    }

    /** Whether a command is SQL that begins like a query. */
    public static boolean isQuery(StoreCommand command) {
        return command instanceof StoreCommand.Sql sql
                && QUERY.matcher(sql.text()).lookingAt();
    }

    /** Runs a command, and returns its results if it has any. The registers are those of {@link RowCursor#open}. */
    public Optional<SqlResults> run(StoreCommand command, @Nullable Table table, List<Set<RowCursor<?>>> registers) {
        List<@Nullable Object> arguments = command.parameters();
        Routine routine;
        if (command instanceof StoreCommand.Procedure procedure) {
            QualifiedName name = QualifiedName.parse(procedure.name(), null);
            routine = database.catalog()
                    .ask(name, session -> database.dialect().catalog().routine(session, name, arguments.size()));
        } else {
            routine = new Routine(((StoreCommand.Sql) command).text(), List.of(), isQuery(command), false);
        }
        CommandRows rows = start(
                routine,
                arguments,
                table,
                command instanceof StoreCommand.Procedure procedure ? "call " + procedure.name() : "run the SQL");
        RowCursor<SqlResults.Row> cursor = RowCursor.open(rows, registers);
        if (!routine.streams()) {
            // What a command changes must not depend on how many of its rows are read.
            cursor.finish();
        }
        if (!isQuery(command) && DEFINITION.matcher(routine.sql()).find()) {
            database.catalog().forget();
        }
        return rows.hasResults() ? Optional.of(new SqlResults(cursor)) : Optional.empty();
    }

    private CommandRows start(Routine routine, List<@Nullable Object> arguments, @Nullable Table table, String action) {
        ConnectionLease lease = new ConnectionLease(
                database, transaction, routine.streams() ? Connections.Use.STREAM : Connections.Use.WORK);
        JdbcStatement opened = null;
        try {
            if (!routine.streams()) {
                lease.willChange();
            }
            database.lent().command(lease.session(), table);
            JdbcStatement statement = open(lease.session(), routine, arguments);
            opened = statement;
            if (hasParameters(routine, arguments)) {
                bind(statement.parameters(), routine, arguments);
            }
            if (routine.streams()) {
                lease.stream(statement);
            }
            boolean hasRows = database.watch(statement, statement::execute);
            return new CommandRows(database, lease, statement, hasRows, routine, action);
        } catch (SQLException | RuntimeException e) {
            JdbcCalls.closeQuietly(opened);
            lease.close();
            throw database.failure(e, action, null);
        }
    }

    /** SQL without arguments is not prepared, so that a question mark in it is not taken for a parameter. */
    private static JdbcStatement open(SqlSession session, Routine routine, List<@Nullable Object> arguments)
            throws SQLException {
        if (!routine.parameters().isEmpty()) {
            return session.prepareCall(routine.sql());
        }
        return hasParameters(routine, arguments) ? session.prepare(routine.sql()) : session.plain(routine.sql());
    }

    private static boolean hasParameters(Routine routine, List<@Nullable Object> arguments) {
        return !arguments.isEmpty() || !routine.parameters().isEmpty();
    }

    private void bind(PreparedStatement statement, Routine routine, List<@Nullable Object> arguments)
            throws SQLException {
        Iterator<@Nullable Object> next = arguments.iterator();
        int count = Math.max(arguments.size(), routine.parameters().size());
        for (int i = 0; i < count; i++) {
            Routine.Parameter declared =
                    routine.parameters().isEmpty() ? null : routine.parameters().get(i);
            if (declared != null && declared.out()) {
                ((CallableStatement) statement).registerOutParameter(i + 1, declared.jdbcType());
            }
            if (declared == null || declared.in()) {
                Object value = next.next();
                value = value instanceof Enum<?> constant ? constant.name() : value;
                if (routine.untyped() && value != null && !(value instanceof byte[]) && ValueType.of(value) != null) {
                    statement.setObject(i + 1, ValueType.format(value), Types.OTHER);
                } else {
                    statement.setObject(
                            i + 1,
                            value == null ? null : database.dialect().types().parameter(value));
                }
            }
        }
    }
}
