package dev.eof.control;

import static java.util.Objects.requireNonNull;

import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.exchange.SavePolicy;
import dev.eof.api.model.Model;
import dev.eof.control.objects.TransactionTerms;
import dev.eof.control.store.Cleanup;
import dev.eof.control.store.OpenStore;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A transaction over all stores that a framework begins and ends, as for a method with an annotation. Its context is
 * like that of {@link ObjectStoreCoordinator#transaction}, but may save at any time. Such a save validates and writes,
 * and {@link #commit} makes all of it permanent, in every store or in none. Nothing is ever repeated.
 *
 * <p>It belongs to the thread that began it, which must close it. That thread may have several, which are independent.
 */
public final class ManagedTransaction implements AutoCloseable {
    private final EditingContext context;
    private final ContextParts parts;
    private final TransactionTerms terms;
    private final @Nullable Model sharedModel;

    private ManagedTransaction(Builder builder) {
        this.terms = new TransactionTerms(builder.readOnly, builder.timeout);
        this.sharedModel = builder.sharedModel;
        this.context = builder.coordinator.newContext(true, terms);
        this.parts = context.parts;
        parts.bulk.reserveLeadFor(sharedModel);
    }

    public static Builder builder(ObjectStoreCoordinator coordinator) {
        return new Builder(coordinator);
    }

    /** After the commit it can still read, and holds nothing in any store. It is closed by a rollback or {@link #close}. */
    public EditingContext context() {
        return context;
    }

    /**
     * The connection on which the {@linkplain Builder#sharing shared store} runs this transaction, such as a {@code
     * java.sql.Connection}. That store now leads the commit, so what is written on the connection commits with all the
     * rest. Ask again before each statement, and neither end the connection's transaction nor close it.
     *
     * @return empty if no store is shared, or if a read-only transaction would have to lock the whole store
     * @throws UnsupportedByStoreException if the store has no such connection, or another store has to lead
     */
    public <T> Optional<T> sharedConnection(Class<T> type) {
        return parts.use(() -> {
            terms.requireRunning();
            OpenStore store = sharedStore();
            SavePolicy policy = store == null ? null : policyOf(store);
            if (store == null || policy == null || (terms.isReadOnly() && !policy.hasRowLocks())) {
                return Optional.empty();
            }
            if (!terms.isReadOnly()) {
                parts.session.beforeWritingCommand(parts.bulk.lead(store));
            }
            Object connection = policy.connectionOf(context);
            if (!type.isInstance(connection)) {
                throw new UnsupportedByStoreException("The store " + store + " has no " + type.getName() + ".");
            }
            return Optional.of(type.cast(connection));
        });
    }

    /**
     * Begins the shared store's transaction now, so that all the context's reads there are part of it. Call it where
     * that transaction has an isolation level above READ COMMITTED.
     */
    public void isolateSharedStore() {
        parts.run(() -> {
            terms.requireRunning();
            Optional.ofNullable(sharedStore()).map(this::policyOf).ifPresent(policy -> policy.isolate(context));
        });
    }

    private @Nullable OpenStore sharedStore() {
        return sharedModel == null ? null : context.coordinator().stores.of(sharedModel);
    }

    private SavePolicy policyOf(OpenStore store) {
        context.coordinator().journal.beforeUse(store);
        store.unwrapped();
        SavePolicy policy = store.savePolicy();
        if (policy == null) {
            throw new UnsupportedByStoreException("The store " + store + " is no database, and has no connection.");
        }
        return policy;
    }

    /** Whether it has been neither committed nor rolled back. It is false by the time that {@code didSave} hooks run. */
    public boolean isRunning() {
        return !terms.hasEnded();
    }

    /** Whether a failure has taken back some of its work, so that it cannot commit. */
    public boolean isRollbackOnly() {
        return isRunning() && parts.bulk.isLost();
    }

    /** Whether its timeout has passed by now, even if it has ended. */
    public boolean hasTimedOut() {
        return terms.hasTimedOut();
    }

    /**
     * Saves the context and commits. A read-only transaction drops its edits instead. It has ended even if this throws,
     * which it does as {@link EditingContext#saveChanges} does.
     */
    public void commit() {
        commit(() -> {});
    }

    /**
     * The same, with a step that runs once when everything is written and before any store commits, such as the commit
     * of something outside EOF. What the step throws rolls the transaction back.
     */
    public void commit(Runnable lastStep) {
        requireNonNull(lastStep);
        if (terms.hasEnded()) {
            terms.requireRunning();
        }
        parts.editor.requireIdle("commit");
        try {
            parts.run(() -> {
                parts.streams.closeAll();
                terms.requireInTime();
                parts.deferred.beforeCommit(() -> {
                    terms.requireInTime();
                    lastStep.run();
                });
                writeAndCommit();
                parts.deferred.runLastStep();
            });
        } catch (RuntimeException | Error e) {
            Cleanup.after(e, List.of(this), ManagedTransaction::close);
            throw e;
        }
        terms.end(parts.locks::release);
        Cleanup.afterSave(() -> parts.run(parts.bulk::end));
        parts.deferred.announce();
    }

    private void writeAndCommit() {
        if (terms.isReadOnly()) {
            parts.deferred.commit();
        } else if (parts.deferred.hasWritten() || (parts.bulk.hasKept() && !context.hasChanges())) {
            context.saveChanges();
            parts.deferred.commit();
        } else {
            parts.saves.saveLast(context.coordinator().newRetries());
        }
    }

    /** Rolls back unless it has committed, and closes the context. */
    @Override
    public void close() {
        terms.end(() -> {});
        context.close();
    }

    /** Collects the terms of a transaction. Not thread-safe. */
    public static final class Builder {
        private final ObjectStoreCoordinator coordinator;
        private boolean readOnly;
        private @Nullable Duration timeout;
        private @Nullable Model sharedModel;

        private Builder(ObjectStoreCoordinator coordinator) {
            this.coordinator = requireNonNull(coordinator);
        }

        /** Makes saves, bulk changes and commands that write throw {@link IllegalStateException}. */
        public Builder readOnly() {
            readOnly = true;
            return this;
        }

        /** After this time, requests and the commit throw. Until then a request may take what is left, rounded up to seconds. */
        public Builder timeout(Duration limit) {
            timeout = ObjectStoreCoordinator.Builder.reasonable("timeout", limit);
            return this;
        }

        /** Names the model whose store gives the {@link #sharedConnection}. Other stores leave it the lead while they can. */
        public Builder sharing(String modelName) {
            sharedModel = coordinator.modelGroup().model(modelName);
            return this;
        }

        /** Makes the context, as {@link ObjectStoreCoordinator#onNewContext} says. No store is asked yet. */
        public ManagedTransaction begin() {
            return new ManagedTransaction(this);
        }
    }
}
