package dev.eof.access.store;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.rows.RowReader;
import dev.eof.access.rows.RowWriter;
import dev.eof.access.support.FormerTableNames;
import dev.eof.api.ConstraintException;
import dev.eof.api.LockException;
import dev.eof.api.Qualifier;
import dev.eof.api.StoreException;
import dev.eof.api.UnknownOutcomeException;
import dev.eof.api.exchange.Exchange;
import dev.eof.api.exchange.Outages;
import dev.eof.api.internal.Backoff;
import dev.eof.api.internal.SystemTables;
import dev.eof.api.internal.Turns;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.spi.Order;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Hands out whole-number keys from {@code EO_PK_TABLE}, the table that WebObjects uses, so that both can write to one
 * database. The counter never falls behind the keys in use, whoever wrote them.
 */
final class KeyCounter {
    private static final Duration PATIENCE = Duration.ofSeconds(2);

    private final Entity counters = ModelGroup.parse(SystemTables.MODEL).entity(SystemTables.COUNTER);
    private final Turns<Entity> turnsByRoot = new Turns<>();
    private final Exchange environment;
    private final OpenChannels channels;
    private final RowReader reader;
    private final Supplier<RowWriter> writers;

    KeyCounter(Exchange environment, Adaptor adaptor, OpenChannels channels, RowReader reader) {
        this.environment = environment;
        this.channels = channels;
        this.reader = reader;
        this.writers = () -> new RowWriter(adaptor, reader, true);
    }

    Entity entity() {
        return counters;
    }

    /** Takes keys in a short transaction of their own, so that saves do not queue on the counter's row. Returns the first. */
    long advanceSeparately(Entity entity, int count, long above) {
        Backoff backoff = new Backoff();
        try (ObservedChannel channel = channels.open()) {
            long largest = largestKey(channel, entity, above);
            do {
                try {
                    OptionalLong first = advanceAndCommit(channel, entity, count, largest);
                    if (first.isPresent()) {
                        return first.getAsLong();
                    }
                } catch (LockException e) {
                    if (e.isTimeout()) {
                        throw e;
                    }
                } catch (UnknownOutcomeException e) {
                    throw new StoreException(
                            "Lost contact with " + environment.name() + " while taking keys. Nothing was saved.", e);
                }
            } while (backoff.pauseWithin(environment.settings().lockTimeout()));
        }
        if (Thread.currentThread().isInterrupted()) {
            throw new StoreException("Interrupted while waiting for the key counter of " + entity + ".");
        }
        throw LockException.timeout(
                "Others kept the key counter of " + entity + " busy for longer than lockTimeout.", null);
    }

    /**
     * The transaction begins before the thread queues. Otherwise the head of the queue could wait for a connection
     * while those behind it hold them all. The queue only spares the store conflicts, so a thread that it leaves
     * without a turn goes ahead, and meets whatever held up the others.
     */
    private OptionalLong advanceAndCommit(ObservedChannel channel, Entity entity, int count, long largest) {
        channel.begin();
        Turns<Entity>.Turn turn = turnsByRoot.await(entity.root(), PATIENCE);
        try (turn) {
            try {
                OptionalLong first = advance(channel, entity, count, largest);
                if (first.isPresent()) {
                    channel.commit();
                }
                return first;
            } catch (StoreException e) {
                if (turn != null && Outages.concernsAll(e)) {
                    turn.dismissLine();
                }
                throw e;
            } finally {
                channel.rollback();
            }
        }
    }

    /**
     * Moves an entity's counter on, in an open transaction.
     *
     * @param largest the largest key in use
     * @return the first of the keys, or empty if another transaction moved the counter meanwhile
     */
    OptionalLong advance(AdaptorChannel channel, Entity entity, int count, long largest) {
        String name = entity.root().table().qualifiedName();
        Condition mine = new Condition.Compare(counters.primaryKey().get(0), Qualifier.Operator.EQUAL, name);
        List<@Nullable Object[]> rows = reader.select(channel, Query.of(counters.table(), counters.attributes(), mine))
                .toList();
        long last = Math.max(
                largest,
                rows.isEmpty() ? lastUnderFormerNames(channel, entity.root().table()) : number(rows.get(0)[1]));
        @Nullable Object[] moved = {name, Math.addExact(last, count)};
        try {
            ObjectChange change = rows.isEmpty()
                    ? ObjectChange.insert(counters, moved)
                    : ObjectChange.update(counters, rows.get(0), moved);
            return writers.get().write(channel, List.of(change)) ? OptionalLong.of(last + 1) : OptionalLong.empty();
        } catch (ConstraintException e) {
            return OptionalLong.empty();
        }
    }

    /** A renamed table goes on from where it was, so that the keys of its deleted rows are not used again. */
    private long lastUnderFormerNames(AdaptorChannel channel, Table table) {
        Set<Tuple> names = FormerTableNames.qualified(table).stream()
                .map(name -> Tuple.of(name))
                .collect(Collectors.toSet());
        if (names.isEmpty()) {
            return 0;
        }
        Query former =
                Query.of(counters.table(), counters.attributes(), new Condition.In(counters.primaryKey(), names));
        return reader.select(channel, former).toList().stream()
                .mapToLong(row -> number(row[1]))
                .max()
                .orElse(0);
    }

    /** The largest key in any table of the entity's hierarchy, or the floor if that is larger. */
    long largestKey(AdaptorChannel channel, Entity entity, long floor) {
        Map<String, Table> tables = new HashMap<>();
        entity.root()
                .concreteEntities()
                .forEach(member -> tables.put(
                        member.tables().get(0).qualifiedName(), member.tables().get(0)));
        return tables.values().stream()
                .mapToLong(table -> largestKey(channel, table))
                .reduce(floor, Math::max);
    }

    private long largestKey(AdaptorChannel channel, Table table) {
        Order descending = new Order(List.of(), table.primaryKey().get(0), true, false);
        Query query = Query.of(table, table.primaryKey(), Condition.always())
                .withOrders(List.of(descending))
                .withPage(0, 1);
        List<@Nullable Object[]> rows = reader.select(channel, query).toList();
        return rows.isEmpty() ? 0 : number(rows.get(0)[0]);
    }

    private static long number(@Nullable Object value) {
        return value instanceof Number number ? number.longValue() : 0;
    }
}
