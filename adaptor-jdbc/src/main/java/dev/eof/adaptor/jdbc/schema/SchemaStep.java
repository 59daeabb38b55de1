package dev.eof.adaptor.jdbc.schema;

import dev.eof.adaptor.jdbc.connection.Connections;
import dev.eof.adaptor.jdbc.database.ConnectionLease;
import dev.eof.adaptor.jdbc.database.RowCursor;
import dev.eof.adaptor.jdbc.database.SqlDatabase;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.Table;
import java.sql.SQLException;
import org.jdbi.v3.core.JdbiException;

/** Work on one table that needs a session of its own, outside any channel's transaction. */
@FunctionalInterface
interface SchemaStep {
    void on(SqlSession session) throws SQLException;

    /**
     * Runs a step, after the cursors that would block it have moved their rows into memory.
     *
     * @param verb what the step does to the table, for the message of a failure
     */
    static void run(SqlDatabase database, Table table, String verb, SchemaStep step) {
        database.blockingCursors().forEach(RowCursor::detach);
        try (ConnectionLease lease = new ConnectionLease(database, null, Connections.Use.WORK)) {
            lease.willChange();
            step.on(lease.session());
            lease.commit();
        } catch (SQLException | JdbiException e) {
            throw database.failure(e, verb + " " + table, table);
        }
    }
}
