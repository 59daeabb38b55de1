package dev.eof.adaptor.jdbc;

import dev.eof.api.StoreCommand;
import dev.eof.api.value.ValueType;
import java.sql.CallableStatement;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Types;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** Runs an application's own SQL or a stored routine. The text goes to the driver untouched. */
final class Command {
    private static final Pattern QUERY =
            Pattern.compile("(?is)(?:\\s++|\\(|--[^\\n]*+|/\\*.*?\\*/){0,100}+(?:SELECT|WITH|VALUES|TABLE)\\b");
    private static final Pattern DEFINITION = Pattern.compile("(?i)\\b(?:ALTER|CREATE|DROP|RENAME)\\s");

    private final Store store;
    private final @Nullable Handle transaction;

    Command(Store store, @Nullable Handle transaction) {
        this.store = store;
        this.transaction = transaction;
    }

    static boolean isQuery(StoreCommand command) {
        return command instanceof StoreCommand.Sql sql
                && QUERY.matcher(sql.text()).lookingAt();
    }

    Optional<SqlResults> run(StoreCommand command, List<Set<RowCursor<?>>> registers) {
        List<@Nullable Object> arguments = command.parameters();
        Routine routine;
        if (command instanceof StoreCommand.Procedure procedure) {
            Name name = Name.parse(procedure.name(), null);
            routine = store.catalog.ask(name, handle -> store.dialect.routine(handle, name, arguments.size()));
        } else {
            routine = new Routine(((StoreCommand.Sql) command).text(), List.of(), isQuery(command), false);
        }
        CommandRows rows = start(
                routine,
                arguments,
                command instanceof StoreCommand.Procedure procedure ? "call " + procedure.name() : "run the SQL");
        RowCursor<SqlResults.Row> cursor = RowCursor.open(rows, registers);
        if (!routine.streams()) {
            // What it changes must not depend on how many of its rows are read.
            cursor.finish();
        }
        if (!isQuery(command) && DEFINITION.matcher(routine.sql()).find()) {
            store.catalog.forget();
        }
        return rows.hasResults() ? Optional.of(new SqlResults(cursor)) : Optional.empty();
    }

    private CommandRows start(Routine routine, List<@Nullable Object> arguments, String action) {
        Lease lease = new Lease(store, transaction);
        java.sql.Statement opened = null;
        try {
            java.sql.Statement statement = open(lease.connection(), routine, arguments);
            opened = statement;
            if (statement instanceof PreparedStatement prepared) {
                bind(prepared, routine, arguments);
            }
            if (routine.streams()) {
                lease.stream(statement);
            }
            boolean hasRows = store.watch(
                    statement,
                    () -> statement instanceof PreparedStatement prepared
                            ? prepared.execute()
                            : statement.execute(routine.sql()));
            return new CommandRows(store, lease, statement, hasRows, routine, action);
        } catch (SQLException | RuntimeException e) {
            Jdbc.closeQuietly(opened);
            lease.close();
            throw store.failure(e, action, null);
        }
    }

    /** Without arguments, a question mark is not a parameter. */
    private static java.sql.Statement open(Connection connection, Routine routine, List<@Nullable Object> arguments)
            throws SQLException {
        if (!routine.parameters().isEmpty()) {
            return connection.prepareCall(routine.sql());
        }
        return arguments.isEmpty() ? connection.createStatement() : connection.prepareStatement(routine.sql());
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
                    statement.setObject(i + 1, value == null ? null : store.dialect.parameter(value));
                }
            }
        }
    }
}
