package dev.eof.adaptor.jdbc;

import java.sql.SQLException;
import java.util.Objects;

/** What a driver's exception means, whatever the database. */
enum Fault {
    UNIQUE,
    FOREIGN_KEY,
    NOT_NULL,
    CHECK,
    LOCK_TIMEOUT,
    ABORTED,
    MISSING_TABLE,
    DENIED,
    VALUE,
    CONNECTION,
    OTHER;

    /** By the SQLSTATE. */
    static Fault of(SQLException e) {
        String state = Objects.requireNonNullElse(e.getSQLState(), "");
        return switch (state) {
            case "23505" -> UNIQUE;
            case "23503", "23504", "23506", "23001" -> FOREIGN_KEY;
            case "23502" -> NOT_NULL;
            case "40001", "40P01" -> ABORTED;
            case "55P03", "HYT00" -> LOCK_TIMEOUT;
            case "42P01", "42S02", "42S03", "42S04" -> MISSING_TABLE;
            case "42501", "25006" -> DENIED;
            case "22001", "22003", "22008" -> VALUE;
            case "40003", "57P01", "57P02" -> CONNECTION;
            default -> state.startsWith("23") ? CHECK : state.startsWith("08") ? CONNECTION : OTHER;
        };
    }
}
