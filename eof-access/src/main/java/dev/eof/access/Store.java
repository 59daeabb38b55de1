package dev.eof.access;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.Capability;
import dev.eof.access.rows.KeyCounter;
import dev.eof.access.rows.ObservedChannel;
import dev.eof.access.rows.RowReader;
import dev.eof.access.rows.RowWriter;
import dev.eof.access.schema.TableDefinitions;
import dev.eof.api.LockException;
import dev.eof.api.StoreCommand;
import dev.eof.api.StoreException;
import dev.eof.api.UnknownOutcomeException;
import dev.eof.api.exchange.Exchange;
import dev.eof.api.internal.Backoff;
import dev.eof.api.internal.SystemTables;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Entity;
import dev.eof.api.model.KeyGenerator;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.spi.Query;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** An open adaptor, with the shared machinery that completes it. Thread-safe. */
final class Store {
    final Exchange environment;
    final Adaptor adaptor;
    final RowReader reader;
    final RowWriter writer;
    final boolean hasTransactions;
    final boolean hasRowLocks;
    final Duration lockTimeout;

    /** Queues this coordinator's transactions on a store that allows one writer. */
    private final Semaphore writerTurn = new Semaphore(1, true);

    private final @Nullable ChangeWatcher watcher;
    private final Set<String> preparedTables = ConcurrentHashMap.newKeySet();
    private final Map<Entity, ReentrantLock> counterLocks = new ConcurrentHashMap<>();
    private volatile @Nullable KeyCounter counter;
    private volatile boolean preparedForWholeLock;

    Store(Exchange environment, Function<ConnectionSettings, Adaptor> opener) {
        this.environment = environment;
        this.lockTimeout = environment.settings().lockTimeout();
        this.adaptor = opener.apply(environment.settings());
        Set<Capability> capabilities;
        try {
            capabilities = adaptor.capabilities();
            this.watcher = environment.settings().flag("watchChanges") ? new ChangeWatcher(environment, adaptor) : null;
        } catch (RuntimeException e) {
            adaptor.close();
            throw e;
        }
        this.hasTransactions = capabilities.contains(Capability.TRANSACTIONS);
        this.hasRowLocks = capabilities.contains(Capability.ROW_LOCKS);
        this.reader = new RowReader(adaptor);
        this.writer = new RowWriter(adaptor, reader);
    }

    /** Reads and locks rows, all of them now, so that a failure to lock shows here. Without row locks the transaction is the lock. */
    List<@Nullable Object[]> lock(Transaction transaction, Query query) {
        return reader.select(transaction.begun(), query.withLocks(hasRowLocks)).toList();
    }

    /** Runs a command, giving a procedure of the model its name in the store. */
    void evaluate(AdaptorChannel channel, Entity entity, StoreCommand command) {
        channel.evaluateExpression(
                command instanceof StoreCommand.Procedure call
                        ? new StoreCommand.Procedure(
                                entity.model().storedProcedures().getOrDefault(call.name(), call.name()),
                                call.parameters())
                        : command,
                entity.table());
    }

    void close() {
        try (adaptor) {
            if (watcher != null) {
                watcher.close();
            }
        }
    }

    ObservedChannel openChannel() {
        return new ObservedChannel(adaptor, environment);
    }

    void awaitTurn() {
        try {
            if (!hasRowLocks && !writerTurn.tryAcquire(lockTimeout.toNanos(), TimeUnit.NANOSECONDS)) {
                throw LockException.timeout(
                        "The store " + environment.name() + " allows one writer, and was still locked after "
                                + lockTimeout.toMillis()
                                + " ms. Save, revert or close the context that holds it, or raise lockTimeout.",
                        null);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new StoreException("Interrupted while waiting to write to " + environment.name() + ".", e);
        }
    }

    void endTurn() {
        if (!hasRowLocks) {
            writerTurn.release();
        }
    }

    boolean hasTable(Entity entity) {
        try (ObservedChannel channel = openChannel()) {
            return preparedTables.contains(entity.name()) || channel.hasTable(entity.table());
        }
    }

    /** The tables of our own that saves may need: the key counter, and the journal if there is more than one model. */
    List<Entity> systemEntities() {
        boolean counts = environment.models().stream()
                .flatMap(model -> model.entities().stream())
                .anyMatch(entity ->
                        entity.keyGenerator() == KeyGenerator.AUTO || entity.keyGenerator() == KeyGenerator.COUNTER);
        boolean journals = hasTransactions
                && environment.modelGroup().storedModels().size()
                        > environment.models().size();
        return ModelGroup.parse(SystemTables.MODEL).entities().stream()
                .filter(entity -> entity.name().equals(SystemTables.COUNTER) ? counts : journals)
                .toList();
    }

    /** Before a context locks the whole store, after which nothing could create what its save needs. */
    void prepareForWholeLock() {
        if (!hasRowLocks && !preparedForWholeLock) {
            systemEntities().forEach(this::prepareTable);
            preparedForWholeLock = true;
        }
    }

    /** Creates one of our own tables, unless it can already be read. */
    void prepareTable(Entity entity) {
        if (preparedTables.contains(entity.name())) {
            return;
        }
        try (ObservedChannel channel = openChannel()) {
            if (!channel.hasTable(entity.table())) {
                channel.createTables(TableDefinitions.of(List.of(entity)));
            }
        }
        preparedTables.add(entity.name());
    }

    /** The same, beside a transaction that has the store to itself. False if that one is in the way and cannot start over. */
    boolean prepareTableBeside(Transaction transaction, Entity entity) {
        if (preparedTables.contains(entity.name())) {
            return true;
        }
        if (!transaction.isEmpty()) {
            return transaction.begun().hasTable(entity.table());
        }
        transaction.restart();
        prepareTable(entity);
        return true;
    }

    KeyCounter counter() {
        KeyCounter known = counter;
        if (known == null) {
            known = new KeyCounter(reader, writer);
            counter = known;
        }
        return known;
    }

    /** Takes keys in a short transaction of their own, so that saves do not queue on the counter's row. */
    long takeKeysApart(Entity entity, int count, long above) {
        ReentrantLock lock = counterLocks.computeIfAbsent(entity.root(), root -> new ReentrantLock());
        Backoff backoff = new Backoff();
        lock.lock();
        try (ObservedChannel channel = openChannel()) {
            do {
                try {
                    channel.begin();
                    OptionalLong first = counter().advance(channel, entity, count, above);
                    if (first.isPresent()) {
                        channel.commit();
                        return first.getAsLong();
                    }
                } catch (LockException e) {
                    if (e.isTimeout()) {
                        throw e;
                    }
                } catch (UnknownOutcomeException e) {
                    throw new StoreException(
                            "Lost contact with " + environment.name() + " while taking keys. Nothing was saved.", e);
                } finally {
                    channel.rollback();
                }
            } while (backoff.pauseWithin(lockTimeout));
        } finally {
            lock.unlock();
        }
        throw LockException.timeout(
                "Others kept the key counter of " + entity + " busy for longer than lockTimeout.", null);
    }
}
