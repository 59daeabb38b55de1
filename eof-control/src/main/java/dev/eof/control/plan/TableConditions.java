package dev.eof.control.plan;

import static java.util.Objects.requireNonNull;

import dev.eof.api.Qualifier;
import dev.eof.api.QueryException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Join;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Builds conditions about an entity whose attributes may be spread over tables that it may share with others. */
final class TableConditions {
    private TableConditions() {}

    /** Returns an entity's own copies of attributes, which may be given as those of an ancestor. */
    static List<Attribute> own(Entity entity, List<Attribute> attributes) {
        return attributes.stream()
                .map(attribute -> entity.attributes().get(attribute.index()))
                .toList();
    }

    /** Returns the entity's table that holds all these columns, preferring the main one. */
    static Table tableOf(Entity entity, Collection<Attribute> columns) {
        for (int i = entity.tables().size() - 1; i >= 0; i--) {
            if (entity.tables().get(i).columns().containsAll(columns)) {
                return entity.tables().get(i);
            }
        }
        throw new QueryException("The attributes " + columns + " are used together, but are in different tables.");
    }

    /** Restates a test of some of an entity's columns as a condition on its main table. */
    static Condition on(Entity entity, Condition leaf) {
        if (leaf.computed() != null) {
            return Periods.asRanges(entity, leaf).replaceLeaves(part -> part == leaf ? leaf : on(entity, part));
        }
        if (entity.tables().size() == 1) {
            return leaf;
        }
        Table table = tableOf(entity, leaf.columns());
        return table == entity.table() ? leaf : exists(new Join(entity.primaryKey(), table, entity.primaryKey()), leaf);
    }

    /** Returns the condition that {@code from} leads to a row of a concrete entity whose main table matches {@code inner}. */
    static Condition joined(List<Attribute> from, Entity destination, List<Attribute> to, Condition inner) {
        List<Attribute> columns = own(destination, to);
        Table table = tableOf(destination, columns);
        Join main = new Join(destination.primaryKey(), destination.table(), destination.primaryKey());
        return exists(new Join(from, table, columns), table == destination.table() ? inner : exists(main, inner));
    }

    static Condition exists(Join join, Condition inner) {
        return inner.isNever() ? inner : new Condition.Exists(join, inner);
    }

    /**
     * Returns the condition that some columns hold one of the keys, which may be of other numeric types. A column that
     * is a list holds a key if it contains it.
     */
    static Condition in(List<Attribute> columns, Collection<Tuple> keys) {
        Attribute first = columns.get(0);
        if (first.type() == ValueType.LIST) {
            Condition member = in(List.of(first.element()), keys);
            return member.isNever() ? member : new Condition.Within(first, member);
        }
        Set<Tuple> converted = new LinkedHashSet<>();
        for (Tuple key : keys) {
            Tuple fitting = key.hasNull() ? null : fit(key, columns);
            if (fitting != null) {
                converted.add(fitting);
            }
        }
        if (converted.size() != 1) {
            return converted.isEmpty() ? Condition.never() : new Condition.In(columns, converted);
        }
        Tuple only = converted.iterator().next();
        return Condition.and(IntStream.range(0, columns.size())
                .<Condition>mapToObj(i ->
                        new Condition.Compare(columns.get(i), Qualifier.Operator.EQUAL, requireNonNull(only.get(i))))
                .toList());
    }

    /** Converts a key to the columns' types. Returns null if it has no such form, and so matches nothing. */
    private static @Nullable Tuple fit(Tuple key, List<Attribute> columns) {
        Object[] values = new Object[columns.size()];
        try {
            for (int i = 0; i < values.length; i++) {
                values[i] = columns.get(i).type().convert(requireNonNull(key.get(i)));
            }
        } catch (IllegalArgumentException e) {
            return null;
        }
        return Tuple.of(values);
    }

    /** Returns the key at some positions of a row, or none if a part of it is null. A list gives a key for each element. */
    static List<Tuple> keysIn(@Nullable Object[] row, int[] positions) {
        if (row[positions[0]] instanceof List<?> keys) {
            return keys.stream().map(Tuple::of).toList();
        }
        Tuple key = Tuple.pick(row, positions);
        return key.hasNull() ? List.of() : List.of(key);
    }
}
