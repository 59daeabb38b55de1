package dev.eof.spring;

import static java.util.Objects.requireNonNull;

import dev.eof.control.ManagedTransaction;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.TransactionSystemException;
import org.springframework.transaction.TransactionTimedOutException;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * The connection that {@code JdbcTemplate} and JDBI get in a transaction. It stands for the one on which EOF runs its own
 * transaction in that database, which begins at the first call. Where EOF has none, and once the transaction has
 * completed, it stands for a separate connection of the pool.
 */
final class ApplicationConnection implements InvocationHandler {
    private record Key(DataSource source) {}

    private final ManagedTransaction transaction;
    private final ConnectionLender lender;
    private final ConnectionMode mode;
    private final int timeout;
    private final long began = System.nanoTime();
    private final Connection proxy;
    private final @Nullable SpringJdbc holder;
    private @Nullable SeparateConnection separate;
    private boolean committedSeparately;
    private boolean borrowing;
    private boolean timedOut;
    private boolean finished;

    /** Adds itself to the resources. The timeout is in seconds, and negative for none. */
    ApplicationConnection(
            ManagedTransaction transaction,
            PrimarySource primary,
            ConnectionMode mode,
            int timeout,
            ThreadResources resources) {
        this.transaction = transaction;
        this.lender = primary.lender();
        this.mode = mode;
        this.timeout = timeout;
        this.proxy = (Connection) Proxy.newProxyInstance(
                ApplicationConnection.class.getClassLoader(), new Class<?>[] {Connection.class}, this);
        this.holder = OptionalLibraries.SPRING_JDBC ? new SpringJdbc(proxy, timeout) : null;
        resources.put(new Key(primary.source()), proxy);
        if (holder != null) {
            resources.put(primary.source(), holder.resource());
        }
    }

    /** The calling thread's connection for a source, or null outside a transaction. */
    static @Nullable Connection boundTo(DataSource source) {
        return (Connection) TransactionSynchronizationManager.getResource(new Key(source));
    }

    boolean isRollbackOnly() {
        return timedOut || (holder != null && holder.isRollbackOnly());
    }

    @Override
    public @Nullable Object invoke(Object self, Method method, @Nullable Object @Nullable [] arguments)
            throws Throwable {
        boolean running = transaction.isRunning();
        switch (method.getName()) {
            case "equals" -> {
                return self == requireNonNull(arguments)[0];
            }
            case "hashCode" -> {
                return System.identityHashCode(self);
            }
            case "toString" -> {
                return "The connection of a Spring transaction of EOF's";
            }
            case "close" -> {
                return null;
            }
            case "isClosed" -> {
                return finished;
            }
            default -> {
                if (running && method.getName().equals("getAutoCommit")) {
                    return false;
                }
                if (running && endsTransaction(method.getName(), arguments)) {
                    throw new SQLException("This connection is part of a Spring transaction, which alone may end it.");
                }
                return running && method.getName().equals("setAutoCommit") ? null : forward(method, arguments);
            }
        }
    }

    private static boolean endsTransaction(String method, @Nullable Object @Nullable [] arguments) {
        return arguments == null
                ? method.equals("commit") || method.equals("rollback")
                : method.equals("setAutoCommit") && Boolean.TRUE.equals(arguments[0]);
    }

    private @Nullable Object forward(Method method, @Nullable Object @Nullable [] arguments) throws Throwable {
        if (finished) {
            throw new SQLException(
                    "This connection belonged to a transaction that is over. Ask for a new one.", "08003");
        }
        if (transaction.isRunning() && transaction.hasTimedOut()) {
            timedOut = true;
            throw new TransactionTimedOutException("The transaction has run for longer than " + timeout + " s.");
        }
        Object result;
        try {
            result = method.invoke(target(), arguments);
        } catch (InvocationTargetException e) {
            throw e.getTargetException();
        }
        if (result instanceof Statement statement && timeout >= 0 && transaction.isRunning()) {
            statement.setQueryTimeout(
                    (int) Math.max(1, timeout - TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - began)));
        }
        return result;
    }

    private Connection target() throws SQLException {
        if (separate == null && transaction.isRunning()) {
            Optional<Connection> shared = shared();
            if (shared.isPresent()) {
                return shared.get();
            }
        }
        if (separate == null) {
            separate = transaction.isRunning()
                    ? SeparateConnection.inTransaction(lender, mode)
                    : SeparateConnection.autoCommitting(lender);
        }
        return separate.connection;
    }

    private Optional<Connection> shared() {
        if (borrowing) {
            throw new IllegalStateException("The DataSource that EOF borrows leads back to the Spring transaction."
                    + " Name the pool beneath its TransactionAwareDataSourceProxy in the model's URL.");
        }
        borrowing = true;
        try {
            return mode.forBorrowingDuring(() -> transaction.sharedConnection(Connection.class));
        } catch (RuntimeException e) {
            throw DataAccessExceptions.orSame(e);
        } finally {
            borrowing = false;
        }
    }

    /** Commits what was written on a connection that is not EOF's. Any later statement commits itself. */
    void commitIfSeparate() {
        if (holder != null) {
            holder.endTransaction();
        }
        if (separate != null) {
            try {
                separate.connection.commit();
                committedSeparately = !mode.readOnly();
            } catch (SQLException e) {
                throw holder != null
                        ? SpringJdbc.failureOfCommit(e)
                        : new TransactionSystemException("The commit of the primary DataSource failed.", e);
            } finally {
                release();
            }
        }
    }

    boolean hasCommittedSeparately() {
        return committedSeparately;
    }

    /** Releases it for good, since nobody would give back a connection that it took later. */
    void finish() {
        finished = true;
        release();
    }

    /** Gives a separate connection back, without what it has not committed. */
    void release() {
        if (holder != null) {
            holder.endTransaction();
        }
        SeparateConnection ending = separate;
        separate = null;
        if (ending != null) {
            ending.close();
        }
    }
}
