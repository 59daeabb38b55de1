package dev.eof.adaptor.jdbc.sql;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.DefaultStatementBuilder;
import org.jdbi.v3.core.statement.ParsedParameters;
import org.jdbi.v3.core.statement.ParsedSql;
import org.jdbi.v3.core.statement.SqlLogger;
import org.jdbi.v3.core.statement.SqlParser;
import org.jdbi.v3.core.statement.SqlStatements;
import org.jdbi.v3.core.statement.StatementContext;
import org.jdbi.v3.core.statement.TemplateEngine;
import org.jdbi.v3.core.statement.UnableToExecuteStatementException;
import org.jdbi.v3.core.statement.Update;
import org.jspecify.annotations.Nullable;

/**
 * Makes each execution a JDBI statement, so that an application's {@link SqlLogger} gets its text, its times and its
 * failure.
 *
 * <p>JDBI cannot run all that the adaptor does: it has no way to read rows from SQL that is not prepared. So it is
 * handed a stand-in for the statement, whose {@code execute} makes the adaptor's own call. The driver thus gets the
 * same calls with a logger as without one.
 */
final class JdbiLogging {
    private final Handle handle;

    JdbiLogging(Handle handle, SqlLogger logger) {
        this.handle = handle;
        handle.getConfig(SqlStatements.class)
                .setSqlLogger(new ShieldedLogger(logger))
                .setTemplateEngine(TemplateEngine.NOP)
                .setSqlParser(new VerbatimParser());
    }

    /** Makes a call that executes a statement, and returns what it returns or throws what it throws. */
    <T> T run(Statement statement, String text, JdbcCalls.Call<T> execution) throws SQLException {
        StandIn<T> standIn = new StandIn<>(statement, execution);
        handle.setStatementBuilder(standIn);
        try (Update update = handle.createUpdate(text)) {
            return update.execute((executed, context) -> {
                requireNonNull(executed.get());
                return requireNonNull(standIn.result);
            });
        } catch (UnableToExecuteStatementException e) {
            if (e.getCause() instanceof SQLException cause) {
                throw cause;
            }
            throw e;
        }
    }

    /** Gives JDBI a statement that is already open, and that its owner will close. */
    private static final class StandIn<T> extends DefaultStatementBuilder implements InvocationHandler {
        private final Statement statement;
        private final JdbcCalls.Call<T> execution;
        private @Nullable T result;

        StandIn(Statement statement, JdbcCalls.Call<T> execution) {
            this.statement = statement;
            this.execution = execution;
        }

        @Override
        public PreparedStatement create(Connection connection, String sql, StatementContext context) {
            return (PreparedStatement) Proxy.newProxyInstance(
                    StandIn.class.getClassLoader(), new Class<?>[] {PreparedStatement.class}, this);
        }

        @Override
        public void close(Connection connection, String sql, Statement created) {}

        @Override
        public @Nullable Object invoke(Object proxy, Method method, Object @Nullable [] arguments) throws Throwable {
            if (method.getName().equals("execute")) {
                result = execution.run();
                return false;
            }
            try {
                return method.invoke(statement, arguments);
            } catch (InvocationTargetException e) {
                throw requireNonNull(e.getCause());
            }
        }
    }

    /** Leaves the text as it is and finds no parameters in it, since the values are already bound. */
    private static final class VerbatimParser implements SqlParser {
        @Override
        public ParsedSql parse(String sql, StatementContext context) {
            return ParsedSql.of(sql, ParsedParameters.positional(0));
        }

        @Override
        public String nameParameter(String name, StatementContext context) {
            return name;
        }
    }

    /** Keeps a logger's own failure from stopping a rollback, or from making a commit look as if it had failed. */
    private record ShieldedLogger(SqlLogger logger) implements SqlLogger {
        @Override
        public void logBeforeExecution(StatementContext context) {
            shield(() -> logger.logBeforeExecution(context));
        }

        @Override
        public void logAfterExecution(StatementContext context) {
            shield(() -> logger.logAfterExecution(context));
        }

        @Override
        public void logException(StatementContext context, SQLException failure) {
            shield(() -> logger.logException(context, failure));
        }

        private static void shield(Runnable call) {
            try {
                call.run();
            } catch (RuntimeException e) {
                System.getLogger(JdbcCalls.LOGGER_NAME)
                        .log(System.Logger.Level.WARNING, "The SqlLogger failed with {0}", e.getClass());
            }
        }
    }
}
