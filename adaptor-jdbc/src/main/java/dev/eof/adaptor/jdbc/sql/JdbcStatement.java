package dev.eof.adaptor.jdbc.sql;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import org.jspecify.annotations.Nullable;

/** An open statement. All of the adaptor's SQL is executed here, so that an application's logger misses none of it. */
public final class JdbcStatement implements AutoCloseable {
    private final Statement statement;
    private final boolean prepared;
    private final String text;
    private final @Nullable JdbiLogging logging;
    private boolean skipsFirstResult;

    JdbcStatement(Statement statement, boolean prepared, String text, @Nullable JdbiLogging logging) {
        this.statement = statement;
        this.prepared = prepared;
        this.text = text;
        this.logging = logging;
    }

    JdbcStatement skippingFirstResult() {
        skipsFirstResult = true;
        return this;
    }

    /** Whether the statement is a query that {@linkplain SqlSession#prepareAfter brings its settings}. */
    public boolean bringsSettings() {
        return skipsFirstResult;
    }

    /** The driver's statement, for setting options, reading results and cancelling, but not for executing. */
    public Statement driver() {
        return statement;
    }

    /** The driver's statement, for binding values. The statement must be a prepared one. */
    public PreparedStatement parameters() {
        return (PreparedStatement) statement;
    }

    /** Returns whether the first result is a set of rows. */
    public boolean execute() throws SQLException {
        return send(() -> prepared ? parameters().execute() : statement.execute(text));
    }

    public ResultSet executeQuery() throws SQLException {
        if (skipsFirstResult) {
            execute();
            statement.getMoreResults();
            return statement.getResultSet();
        }
        return send(() -> prepared ? parameters().executeQuery() : statement.executeQuery(text));
    }

    public int executeUpdate() throws SQLException {
        return send(() -> prepared ? parameters().executeUpdate() : statement.executeUpdate(text));
    }

    public int[] executeBatch() throws SQLException {
        return send(statement::executeBatch);
    }

    private <T> T send(JdbcCalls.Call<T> execution) throws SQLException {
        return logging == null ? execution.run() : logging.run(statement, text, execution);
    }

    @Override
    public void close() throws SQLException {
        statement.close();
    }
}
