package dev.eof.conformance.kit;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.Capability;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.adaptor.Write;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Order;
import dev.eof.api.spi.Query;
import dev.eof.api.value.ValueType;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A channel that passes everything to a sound one, for a subclass to break in one place. */
class Tampered implements AdaptorChannel {
    final AdaptorChannel sound;

    Tampered(AdaptorChannel sound) {
        this.sound = sound;
    }

    /** An adaptor whose channels are tampered with, and which claims what the sound one does, and more. */
    static Adaptor adaptor(Adaptor sound, UnaryOperator<AdaptorChannel> tamper, Set<Capability> alsoClaimed) {
        return adaptor(sound, tamper, alsoClaimed, sound.maxValuesPerQuery());
    }

    static Adaptor adaptor(
            Adaptor sound, UnaryOperator<AdaptorChannel> tamper, Set<Capability> alsoClaimed, int maxValues) {
        return adaptor(sound, tamper, alsoClaimed, maxValues, condition -> true);
    }

    /** The same, for an adaptor that accepts only some of the conditions that the sound one does. */
    static Adaptor adaptor(
            Adaptor sound,
            UnaryOperator<AdaptorChannel> tamper,
            Set<Capability> alsoClaimed,
            int maxValues,
            Predicate<Condition> accepts) {
        return new Adaptor() {
            @Override
            public AdaptorChannel openChannel() {
                return tamper.apply(sound.openChannel());
            }

            @Override
            public Set<Capability> capabilities() {
                return Stream.concat(sound.capabilities().stream(), alsoClaimed.stream())
                        .collect(Collectors.toSet());
            }

            @Override
            public boolean canFilter(Table table, Condition condition) {
                return accepts.test(condition) && sound.canFilter(table, condition);
            }

            @Override
            public boolean canSort(Table table, List<Order> orders) {
                return sound.canSort(table, orders);
            }

            @Override
            public int maxValuesPerQuery() {
                return maxValues;
            }

            @Override
            public void close() {
                sound.close();
            }
        };
    }

    static UnaryOperator<AdaptorChannel> queries(UnaryOperator<Query> change) {
        return channel -> new Tampered(channel) {
            @Override
            public Cursor<Object[]> select(Query query) {
                return sound.select(change.apply(query));
            }
        };
    }

    static UnaryOperator<AdaptorChannel> conditions(UnaryOperator<Condition> change) {
        return queries(query -> query.withCondition(query.condition().replaceLeaves(change)));
    }

    /** Changes each value that is read from a column of one type. */
    static UnaryOperator<AdaptorChannel> values(ValueType type, UnaryOperator<Object> change) {
        return channel -> new Tampered(channel) {
            @Override
            public Cursor<Object[]> select(Query query) {
                return sound.select(query)
                        .map(row -> IntStream.range(0, row.length)
                                .mapToObj(i -> query.columns().get(i).type() == type ? change.apply(row[i]) : row[i])
                                .toArray());
            }
        };
    }

    static UnaryOperator<AdaptorChannel> writes(BiFunction<AdaptorChannel, Write, Integer> instead) {
        return channel -> new Tampered(channel) {
            @Override
            public int write(Write write) {
                return instead.apply(sound, write);
            }
        };
    }

    @Override
    public Cursor<Object[]> select(Query query) {
        return sound.select(query);
    }

    @Override
    public void begin() {
        sound.begin();
    }

    @Override
    public int write(Write write) {
        return sound.write(write);
    }

    @Override
    public void commit() {
        sound.commit();
    }

    @Override
    public void rollback() {
        sound.rollback();
    }

    @Override
    public void createTables(List<TableDefinition> tables) {
        sound.createTables(tables);
    }

    @Override
    public void close() {
        sound.close();
    }
}
