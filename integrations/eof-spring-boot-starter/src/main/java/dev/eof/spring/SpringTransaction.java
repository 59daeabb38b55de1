package dev.eof.spring;

import dev.eof.api.LockException;
import dev.eof.api.PartialSaveException;
import dev.eof.api.StoreException;
import dev.eof.api.UnknownOutcomeException;
import dev.eof.control.ManagedTransaction;
import dev.eof.control.ObjectStoreCoordinator;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.CannotCreateTransactionException;
import org.springframework.transaction.HeuristicCompletionException;
import org.springframework.transaction.TransactionTimedOutException;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** One physical transaction: EOF's own, and the connection that the application's SQL uses in it. One thread has it. */
final class SpringTransaction {
    private static final System.Logger LOG = System.getLogger("dev.eof.spring");

    final ManagedTransaction managed;

    private final boolean readOnly;
    private final ThreadResources resources = new ThreadResources();
    private @Nullable ApplicationConnection connection;
    private boolean rollbackOnly;
    private boolean closed;

    /** The failure of a commit that may have happened, in part or in whole. */
    private @Nullable RuntimeException uncertainty;

    private SpringTransaction(ManagedTransaction managed, boolean readOnly) {
        this.managed = managed;
        this.readOnly = readOnly;
    }

    /** The calling thread's transaction on a coordinator, which may have completed. Null while it is suspended. */
    static @Nullable SpringTransaction boundTo(ObjectStoreCoordinator coordinator) {
        return (SpringTransaction) TransactionSynchronizationManager.getResource(coordinator);
    }

    /** Begins one, and binds it to the thread. A negative timeout stands for none. */
    static SpringTransaction begin(
            ObjectStoreCoordinator coordinator, @Nullable PrimarySource primary, ConnectionMode mode, int seconds) {
        ManagedTransaction.Builder terms = ManagedTransaction.builder(coordinator);
        if (mode.readOnly()) {
            terms.readOnly();
        }
        if (seconds >= 0) {
            terms.timeout(Duration.ofSeconds(seconds));
        }
        Optional.ofNullable(primary).map(PrimarySource::modelName).ifPresent(terms::sharing);
        SpringTransaction transaction = new SpringTransaction(terms.begin(), mode.readOnly());
        transaction.resources.put(coordinator, transaction);
        if (primary != null) {
            transaction.connection =
                    new ApplicationConnection(transaction.managed, primary, mode, seconds, transaction.resources);
        }
        if (mode.isolatesReads()) {
            try {
                mode.forBorrowingDuring(() -> {
                    transaction.managed.isolateSharedStore();
                    return true;
                });
            } catch (RuntimeException e) {
                transaction.managed.close();
                throw new CannotCreateTransactionException("Cannot begin a transaction. " + e.getMessage(), e);
            }
        }
        transaction.bind();
        return transaction;
    }

    void bind() {
        resources.bind();
    }

    void unbind() {
        resources.unbind();
    }

    boolean isCompleted() {
        return !managed.isRunning();
    }

    void setRollbackOnly() {
        rollbackOnly = true;
    }

    boolean isRollbackOnly() {
        return rollbackOnly || managed.isRollbackOnly() || (connection != null && connection.isRollbackOnly());
    }

    void flush() {
        try {
            if (!readOnly) {
                managed.context().saveChanges();
            }
        } catch (RuntimeException e) {
            throw translated(e);
        }
    }

    /** Spring's exception for one of EOF's that this transaction has met, and any other as it is. */
    RuntimeException translated(RuntimeException failure) {
        return managed.hasTimedOut() && (failure.getClass() == StoreException.class || failure instanceof LockException)
                ? new TransactionTimedOutException("The transaction timed out. " + failure.getMessage(), failure)
                : DataAccessExceptions.orSame(failure);
    }

    void commit() {
        ApplicationConnection application = connection;
        try {
            if (readOnly && managed.context().hasChanges()) {
                LOG.log(
                        System.Logger.Level.WARNING,
                        "The read-only transaction " + TransactionSynchronizationManager.getCurrentTransactionName()
                                + " has edited objects. The edits are not saved.");
            }
            managed.commit(application == null ? () -> {} : application::commitIfSeparate);
        } catch (RuntimeException e) {
            if (application != null && application.hasCommittedSeparately()) {
                uncertainty = new HeuristicCompletionException(HeuristicCompletionException.STATE_MIXED, e);
            } else if (e instanceof PartialSaveException || e instanceof UnknownOutcomeException) {
                uncertainty = DataAccessExceptions.orSame(e);
            }
            throw uncertainty != null ? uncertainty : translated(e);
        }
    }

    /** After a commit of unknown outcome it throws that failure again, which is how Spring learns of such an outcome. */
    void rollback() {
        closed = true;
        try {
            managed.close();
        } catch (RuntimeException e) {
            throw DataAccessExceptions.orSame(e);
        } finally {
            if (connection != null) {
                connection.release();
            }
        }
        if (uncertainty != null) {
            throw uncertainty;
        }
    }

    /** Frees all that is left. The context of a commit stays open for as long as a web request needs it. */
    void cleanUp() {
        unbind();
        if (connection != null) {
            connection.finish();
        }
        if (!closed && !(isCompleted() && RequestContexts.keepOpen(managed.context()))) {
            try {
                managed.close();
            } catch (RuntimeException e) {
                LOG.log(System.Logger.Level.WARNING, "Closing the context of a transaction failed.", e);
            }
        }
    }
}
