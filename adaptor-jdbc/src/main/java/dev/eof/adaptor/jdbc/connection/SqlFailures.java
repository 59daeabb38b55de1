package dev.eof.adaptor.jdbc.connection;

import dev.eof.adaptor.jdbc.dialect.ConnectionRules;
import dev.eof.adaptor.jdbc.sql.FailureKind;
import dev.eof.api.ConstraintException;
import dev.eof.api.LockException;
import dev.eof.api.StoreException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.internal.Printable;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Table;
import java.sql.BatchUpdateException;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.regex.Pattern;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;

/**
 * Turns the exceptions of drivers, the pool and JDBI into those of the API, leaving out secrets and JDBI's bindings.
 */
public final class SqlFailures {
    public static final String CREATE_IT =
            "Create it with `eof schema --create`, or check the entity's \"externalName\".";

    /** H2 quotes the whole row that has a duplicate's primary key, which may be hidden from the writer. */
    private static final Pattern QUOTED_ROW = Pattern.compile(" \\( /\\* key:.*");

    private final ConnectionRules rules;
    private final ConnectionSettings settings;

    public SqlFailures(ConnectionRules rules, ConnectionSettings settings) {
        this.rules = rules;
        this.settings = settings;
    }

    /** The name of the store in messages, which is its URL without secrets. */
    public String storeName() {
        return settings.toString();
    }

    static StoreException connecting(Exception failure, ConnectionSettings settings) {
        SQLException cause = redacted(failure, settings);
        return new StoreException("Cannot connect to " + settings + ": " + cause.getMessage(), cause);
    }

    /** Copies the driver's own exception, without secrets, causes, or the lines that quote a row or a statement. */
    static SQLException redacted(Exception failure, ConnectionSettings settings) {
        Throwable source = failure;
        while (!(source instanceof SQLException) && source.getCause() != null) {
            source = source.getCause();
        }
        if (source instanceof BatchUpdateException batch && batch.getNextException() != null) {
            source = batch.getNextException();
        }
        String message = Printable.line(settings.redact(source.getMessage())
                .lines()
                .findFirst()
                .orElse("")
                .replace("; SQL statement:", ""));
        message = QUOTED_ROW.matcher(message).replaceFirst("\"");
        SQLException copy = source instanceof SQLException known
                ? new SQLException(message, known.getSQLState(), known.getErrorCode())
                : new SQLException(
                        source instanceof JdbiException ? source.getClass().getSimpleName() : message);
        copy.setStackTrace(source.getStackTrace());
        return copy;
    }

    public FailureKind failureKind(Exception failure) {
        return rules.failureKind(redacted(failure, settings));
    }

    public boolean hasClosedDatabase(Exception failure) {
        return rules.hasClosedDatabase(redacted(failure, settings));
    }

    /** Explains a failure to get a connection from the pool. */
    public StoreException leasing(Exception failure) {
        if (Thread.currentThread().isInterrupted()) {
            return new StoreException("Interrupted while waiting for a connection to " + settings + ".");
        }
        Throwable source = failure instanceof JdbiException ? failure.getCause() : failure;
        if (source instanceof SQLTransientConnectionException timeout) {
            return timeout.getCause() instanceof SQLException reason
                    ? connecting(reason, settings)
                    : new StoreException(
                            "No connection to " + settings
                                    + " became free within the connectTimeout. Close streams and transactions sooner, or raise poolSize.");
        }
        return connecting(failure, settings);
    }

    /**
     * Explains a failed request.
     *
     * @param action what was tried, to follow "Cannot"
     */
    public StoreException of(Exception failure, String action, @Nullable Table table) {
        SQLException cause = redacted(failure, settings);
        String message = "Cannot " + action + ": " + cause.getMessage();
        if (Thread.currentThread().isInterrupted()) {
            return new StoreException("Cannot " + action + ": the thread was interrupted.", cause);
        }
        FailureKind kind = rules.failureKind(cause);
        return switch (kind) {
            case UNIQUE, FOREIGN_KEY, NOT_NULL, CHECK ->
                new ConstraintException(
                        ConstraintException.Kind.valueOf(kind.name()),
                        table == null ? "A statement" : table.entity().name(),
                        String.valueOf(cause.getMessage()),
                        cause);
            case LOCK_TIMEOUT ->
                LockException.timeout(
                        "Cannot " + action + ": another transaction held a lock for longer than the lockTimeout.",
                        cause);
            case ABORTED -> LockException.aborted(message, cause);
            case MISSING_TABLE -> new StoreException(table == null ? message : message + ". " + CREATE_IT, cause);
            case DENIED ->
                new StoreException(message + ". Grant this account the right, or use one that has it.", cause);
            case VALUE -> table == null ? new StoreException(message, cause) : unsupported(message, cause);
            case CONNECTION ->
                new StoreException(action.startsWith("write") ? message + rules.hintForBrokenWrite() : message, cause);
            case OTHER -> new StoreException(message, cause);
        };
    }

    private static StoreException unsupported(String message, SQLException cause) {
        StoreException refusal = new UnsupportedByStoreException(message + ". Widen the column.");
        refusal.initCause(cause);
        return refusal;
    }
}
