package dev.eof.adaptor.jdbc.alter;

import java.nio.charset.StandardCharsets;
import java.sql.SQLException;
import java.util.HexFormat;
import java.util.UUID;

/**
 * Keeps other migrations of one model out of a database. It belongs to the session that runs the steps, so that it lasts
 * while the server still runs a statement of a client that has died.
 */
public interface MigrationLock {
    /** Takes the lock if it is free, and does not wait. */
    boolean tryAcquire() throws SQLException;

    /** Readies the transaction of a step, which has just begun. */
    default void beginStep() throws SQLException {}

    /** Frees the lock, if it was taken, and whatever an attempt has left. */
    void release() throws SQLException;

    /** A short name of letters and digits for the lock of a model. */
    static String nameFor(String model) {
        return HexFormat.of()
                .toHexDigits(UUID.nameUUIDFromBytes(model.getBytes(StandardCharsets.UTF_8))
                        .getLeastSignificantBits());
    }
}
