package dev.eof.adaptor.jdbc.sql;

import java.sql.SQLException;
import java.util.Objects;

/** What a driver's exception means, whatever the database. */
public enum FailureKind {
    UNIQUE,
    FOREIGN_KEY,
    NOT_NULL,
    CHECK,
    LOCK_TIMEOUT,
    /** The database ended the transaction, because of a deadlock or a conflict with another one. */
    ABORTED,
    MISSING_TABLE,
    /** The account lacks a right, or the database is read-only. */
    DENIED,
    /** A value is too long or out of range for its column. */
    VALUE,
    CONNECTION,
    OTHER;

    /** Tells the kind by the SQLSTATE codes that the standard defines or that several databases share. */
    public static FailureKind of(SQLException e) {
        String state = Objects.requireNonNullElse(e.getSQLState(), "");
        return switch (state) {
            case "23505" -> UNIQUE;
            case "23503", "23504", "23001" -> FOREIGN_KEY;
            case "23502" -> NOT_NULL;
            case "40001" -> ABORTED;
            case "HYT00" -> LOCK_TIMEOUT;
            case "42S02" -> MISSING_TABLE;
            case "42501", "25006" -> DENIED;
            case "22001", "22003", "22008" -> VALUE;
            case "40003" -> CONNECTION;
            default -> state.startsWith("23") ? CHECK : state.startsWith("08") ? CONNECTION : OTHER;
        };
    }
}
