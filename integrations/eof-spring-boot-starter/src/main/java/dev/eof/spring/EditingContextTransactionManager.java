package dev.eof.spring;

import static java.util.Objects.requireNonNull;

import dev.eof.control.ObjectStoreCoordinator;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.InvalidIsolationLevelException;
import org.springframework.transaction.NestedTransactionNotSupportedException;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.interceptor.DefaultTransactionAttribute;
import org.springframework.transaction.interceptor.DelegatingTransactionAttribute;
import org.springframework.transaction.interceptor.TransactionAttribute;
import org.springframework.transaction.support.AbstractPlatformTransactionManager;
import org.springframework.transaction.support.CallbackPreferringPlatformTransactionManager;
import org.springframework.transaction.support.DefaultTransactionStatus;
import org.springframework.transaction.support.SmartTransactionObject;
import org.springframework.transaction.support.TransactionCallback;
import org.springframework.transaction.support.TransactionSynchronizationUtils;

/**
 * Runs Spring's transactions on editing contexts. Each has a new context, which {@link EditingContexts#current} gives.
 * A commit saves it to all stores or to none, and a rollback drops it. {@code NESTED} is refused. EOF's exceptions leave
 * a transaction as {@code DataAccessException}s. Thread-safe.
 */
@SuppressWarnings("serial") // Spring's base class is serializable, which no manager with resources is.
public final class EditingContextTransactionManager extends AbstractPlatformTransactionManager
        implements CallbackPreferringPlatformTransactionManager {
    private final ObjectStoreCoordinator coordinator;
    private final @Nullable PrimarySource primary;

    /** A manager for an application that has others too. Unlike the starter's own, it leaves {@code JdbcTemplate} alone. */
    public EditingContextTransactionManager(ObjectStoreCoordinator coordinator) {
        this(coordinator, null);
    }

    EditingContextTransactionManager(ObjectStoreCoordinator coordinator, @Nullable PrimarySource primary) {
        this.coordinator = requireNonNull(coordinator);
        this.primary = primary;
        // Otherwise Spring would tell the synchronizations that a commit which timed out has an unknown outcome.
        setRollbackOnCommitFailure(true);
        // This leads NESTED to doBegin, whose refusal does not advise a setting that would not help.
        setNestedTransactionAllowed(true);
    }

    /** Spring sends annotated methods and templates this way, which is the only one that shows what they throw. */
    @Override
    public <T extends @Nullable Object> T execute(
            @Nullable TransactionDefinition definition, TransactionCallback<T> callback) {
        TransactionStatus status = getTransaction(named(definition));
        T result;
        try {
            result = callback.doInTransaction(status);
        } catch (RuntimeException e) {
            SpringTransaction transaction = SpringTransaction.boundTo(coordinator);
            throw rolledBack(status, transaction == null ? DataAccessExceptions.orSame(e) : transaction.translated(e));
        } catch (Error e) {
            throw rolledBack(status, e);
        } catch (Throwable e) {
            throw rolledBack(status, new UndeclaredThrowableException(e));
        }
        if (hasFailed(result, definition)) {
            status.setRollbackOnly();
        }
        commit(status);
        return result;
    }

    /** Spring names a transaction after its method, but not on its way through {@link #execute}. */
    private static @Nullable TransactionDefinition named(@Nullable TransactionDefinition definition) {
        if (!(definition instanceof DefaultTransactionAttribute method) || method.getName() != null) {
            return definition;
        }
        return new DelegatingTransactionAttribute(method) {
            @Override
            public @Nullable String getName() {
                return method.getDescriptor();
            }
        };
    }

    private <E extends Throwable> E rolledBack(TransactionStatus status, E failure) {
        try {
            rollback(status);
        } catch (RuntimeException e) {
            failure.addSuppressed(e);
        }
        return failure;
    }

    /** Spring rolls back for a method that returns a failed future, but not on its way through {@link #execute}. */
    private static boolean hasFailed(@Nullable Object result, @Nullable TransactionDefinition definition) {
        if (result instanceof Future<?> future && future.isDone() && definition instanceof TransactionAttribute rules) {
            try {
                future.get();
            } catch (ExecutionException e) {
                return rules.rollbackOn(Objects.requireNonNullElse(e.getCause(), e));
            } catch (CancellationException e) {
                return rules.rollbackOn(e);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        }
        return false;
    }

    @Override
    protected Object doGetTransaction() {
        SpringTransaction bound = SpringTransaction.boundTo(coordinator);
        // What runs after a commit needs a transaction of its own, since nothing could commit it with the old one.
        return new Participation(bound != null && !bound.isCompleted() ? bound : null);
    }

    @Override
    protected boolean isExistingTransaction(Object transaction) {
        return ((Participation) transaction).transaction != null;
    }

    @Override
    protected boolean useSavepointForNestedTransaction() {
        return false;
    }

    @Override
    protected void doBegin(Object transaction, TransactionDefinition definition) {
        if (definition.getPropagationBehavior() == TransactionDefinition.PROPAGATION_NESTED) {
            throw new NestedTransactionNotSupportedException(
                    "EOF has no savepoints, so the propagation NESTED cannot work. Use REQUIRES_NEW, or a child context.");
        }
        ConnectionMode mode = new ConnectionMode(definition.getIsolationLevel(), definition.isReadOnly());
        if (mode.isolatesReads() && primary == null) {
            throw new InvalidIsolationLevelException("An isolation level applies to the primary DataSource, and this"
                    + " transaction manager has none. Use locks or expected versions instead.");
        }
        ((Participation) transaction).transaction =
                SpringTransaction.begin(coordinator, primary, mode, determineTimeout(definition));
    }

    @Override
    protected Object doSuspend(Object transaction) {
        Participation participation = (Participation) transaction;
        SpringTransaction suspended = participation.running();
        participation.transaction = null;
        suspended.unbind();
        return suspended;
    }

    @Override
    protected void doResume(@Nullable Object transaction, Object suspendedResources) {
        ((SpringTransaction) suspendedResources).bind();
    }

    @Override
    protected void doCommit(DefaultTransactionStatus status) {
        SpringTransaction transaction = ((Participation) status.getTransaction()).running();
        // A synchronization may have marked it just now. Spring then reports a rollback, but asks for a commit.
        if (transaction.isRollbackOnly()) {
            transaction.rollback();
        } else {
            transaction.commit();
        }
    }

    @Override
    protected void doRollback(DefaultTransactionStatus status) {
        ((Participation) status.getTransaction()).running().rollback();
    }

    @Override
    protected void doSetRollbackOnly(DefaultTransactionStatus status) {
        ((Participation) status.getTransaction()).running().setRollbackOnly();
    }

    @Override
    protected void doCleanupAfterCompletion(Object transaction) {
        ((Participation) transaction).running().cleanUp();
    }

    /** One method's or template's view of the thread's transaction. */
    private static final class Participation implements SmartTransactionObject {
        private @Nullable SpringTransaction transaction;

        Participation(@Nullable SpringTransaction transaction) {
            this.transaction = transaction;
        }

        SpringTransaction running() {
            return requireNonNull(transaction);
        }

        @Override
        public boolean isRollbackOnly() {
            return transaction != null && transaction.isRollbackOnly();
        }

        @Override
        public void flush() {
            TransactionSynchronizationUtils.triggerFlush();
            if (transaction != null) {
                transaction.flush();
            }
        }
    }
}
