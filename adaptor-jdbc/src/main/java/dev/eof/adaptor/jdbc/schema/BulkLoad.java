package dev.eof.adaptor.jdbc.schema;

import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.adaptor.Write;
import dev.eof.access.support.CursorBatches;
import dev.eof.adaptor.jdbc.database.SqlDatabase;
import dev.eof.adaptor.jdbc.dialect.Ddl;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.adaptor.jdbc.write.Insert;
import dev.eof.api.spi.Cursor;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/**
 * Fills a table in large batches, each in a transaction of its own. {@link SchemaBuilder#complete} checks the rows
 * later.
 */
public final class BulkLoad {
    private static final int BATCH = 10_000;

    private final SqlDatabase database;
    private final TableDefinition definition;

    public BulkLoad(SqlDatabase database, TableDefinition definition) {
        this.database = database;
        this.definition = definition;
    }

    public void load(Cursor<@Nullable Object[]> rows) {
        // Each batch takes its own connection, because the rows may come from this same pool.
        CursorBatches.forEach(rows, BATCH, batch -> {
            Insert insert = new Insert(database, Write.insert(definition.table(), definition.columns(), batch));
            SchemaStep.run(database, definition.table(), "load", session -> insertUnchecked(session, insert));
        });
    }

    private void insertUnchecked(SqlSession session, Insert insert) throws SQLException {
        database.lent().write(session, definition.table());
        Ddl ddl = database.dialect().ddl();
        boolean suspended = ddl.suspendForeignKeys(session);
        try {
            insertAll(session, insert);
        } finally {
            if (suspended) {
                database.uncheckedTables()
                        .add(database.catalog().table(definition.table()).name());
                ddl.resumeForeignKeys(session);
            }
        }
    }

    private void insertAll(SqlSession session, Insert insert) throws SQLException {
        database.dialect().rules().begin(session);
        try {
            insert.run(session);
            database.dialect().rules().commit(session);
        } catch (SQLException | RuntimeException e) {
            JdbcCalls.closeQuietly(() -> database.dialect().rules().rollback(session));
            throw e;
        }
    }
}
