package dev.eof.adaptor.jdbc.dialect;

import dev.eof.access.adaptor.Write;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.ConstraintException;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How a database takes inserts and batches, and hands out new keys. Thread-safe. */
public class WriteSyntax {
    /** The ways to learn what a write has stored. */
    public enum Returning {
        /** The driver reports the columns that it is asked for, as generated keys. */
        BY_DRIVER,
        /** The driver reports as generated keys what a {@code RETURNING} clause names, in batches too. */
        BY_CLAUSE_AND_DRIVER,
        /** A {@code RETURNING} clause makes the write a query, for one row at a time. */
        BY_QUERY,
        /** The driver reports the value of an identity column, and nothing else. */
        IDENTITY_ONLY
    }

    /** Whether the driver always reports the count and the new key of each row in a batch. */
    public boolean reportsBatches() {
        return true;
    }

    /** Whether one statement with many rows is faster than a batch. */
    public boolean insertsManyRows() {
        return false;
    }

    /**
     * Returns a query that gives an insert its rows from one array for each column, or null if a column has no array
     * type.
     */
    public @Nullable Sql arrayRows(List<MappedColumn> columns, List<@Nullable Object[]> rows) {
        return null;
    }

    /**
     * Returns one statement that updates many rows, in their order; or null if the database has none that is faster
     * than a batch. Each row has the new values, and then those that it is expected to hold, of which null matches null.
     *
     * @param keyLength how many of the first compared columns are the primary key
     */
    public @Nullable Sql updateFromArrays(
            String table,
            List<MappedColumn> assigned,
            List<MappedColumn> compared,
            int keyLength,
            List<@Nullable Object[]> rows) {
        return null;
    }

    /** Returns a way to insert many rows that is faster than any statement, or null if this table has none. */
    public @Nullable RowCopy copyInto(SqlSession session, String table, List<MappedColumn> columns)
            throws SQLException {
        return null;
    }

    /** The words that let an insert give its own value to an identity column. */
    public String overridingIdentity() {
        return " OVERRIDING SYSTEM VALUE";
    }

    /** How the keys of new rows are learnt, and any other columns where {@link #returnsRows} agrees. */
    public Returning returning() {
        return Returning.BY_DRIVER;
    }

    /** Whether an insert or an update can return any column, at less cost than a query after it. */
    public boolean returnsRows(Write write) {
        return false;
    }

    /** Whether the driver reports the value of an identity column. */
    public boolean reportsKeys() {
        return true;
    }

    /** Whether a row of nothing but defaults must be spelled {@code DEFAULT VALUES}. */
    public boolean needsDefaultValues() {
        return false;
    }

    /** A query that draws at least one and at most {@code count} keys from a sequence, whose name is already quoted. */
    public Sql nextValues(String sequence, int count) {
        return new Sql().add("VALUES (NEXT VALUE FOR " + sequence + ")");
    }

    /** Runs writes inside a transaction, and undoes them if they break a constraint. */
    public void tentatively(SqlSession session, Runnable writes) throws SQLException {
        Savepoint before = session.connection().setSavepoint();
        try {
            writes.run();
        } catch (ConstraintException e) {
            session.connection().rollback(before);
            throw e;
        }
        session.connection().releaseSavepoint(before);
    }

    /** The value with which an insert that has no other asks the database for its key. */
    public String askForKey(StoredColumn key) {
        return "DEFAULT";
    }
}
