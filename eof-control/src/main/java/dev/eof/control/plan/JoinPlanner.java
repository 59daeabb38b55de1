package dev.eof.control.plan;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Relationship;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Join;
import dev.eof.api.spi.ObjectContext;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import dev.eof.control.store.Stores;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Replaces the joins that a store cannot do by sets of keys. It starts from whichever side is smaller, which it finds
 * out with counts and reads that stop early.
 */
final class JoinPlanner {
    /** So few near rows are read without asking how many far rows there are. */
    private static final int FEW = 200;

    private static final int FIRST_BOUND = 2000;
    private static final int GROWTH = 8;

    private final Stores stores;
    private final ObjectContext context;
    private final int mostKeys;

    JoinPlanner(Stores stores, ObjectContext context, int mostKeys) {
        this.stores = stores;
        this.context = context;
        this.mostKeys = mostKeys;
    }

    /** A condition with the same meaning, which the table's store can answer alone. */
    Condition localize(Table table, Condition condition) {
        if (!hasJoins(condition)) {
            return condition;
        }
        List<Condition> done = new ArrayList<>();
        condition.conjuncts().stream().filter(part -> !hasJoins(part)).forEach(done::add);
        List<Condition> joins = condition.conjuncts().stream()
                .filter(JoinPlanner::hasJoins)
                .sorted(Comparator.comparing(part -> !staysIn(table, part)))
                .toList();
        for (Condition part : joins) {
            Condition scope = Condition.and(done);
            if (scope.isNever()) {
                return scope;
            }
            Condition planned = part.replaceLeaves(
                    leaf -> leaf instanceof Condition.Exists exists ? plan(table, scope, exists) : leaf);
            if (hasJoins(planned) && !canJoin(table, planned)) {
                planned = planned.replaceLeaves(
                        leaf -> leaf instanceof Condition.Exists exists ? toKeys(table, scope, exists) : leaf);
            }
            done.add(planned);
        }
        return Condition.and(done);
    }

    private Condition plan(Table near, Condition scope, Condition.Exists exists) {
        if (staysIn(near, exists) && canJoin(near, exists)) {
            return exists;
        }
        if (!scope.isAlways() && hasAtMost(near, scope, FEW)) {
            return nearFirst(near, scope, exists);
        }
        Condition shell = new Condition.Exists(exists.join(), Condition.always());
        if (staysIn(near, shell) && canJoin(near, shell)) {
            return Tables.exists(exists.join(), localize(exists.join().table(), exists.condition()));
        }
        return toKeys(near, scope, exists);
    }

    private Condition toKeys(Table near, Condition scope, Condition.Exists exists) {
        Join join = exists.join();
        Condition far = localize(join.table(), exists.condition());
        for (long bound = FIRST_BOUND; bound < mostKeys; bound *= GROWTH) {
            List<@Nullable Object[]> rows = read(Query.of(join.table(), join.to(), far)
                            .withPage(0, (int) bound + 1))
                    .toList();
            if (rows.size() <= bound) {
                return Tables.in(join.from(), keys(Cursor.of(rows), join.to(), join));
            }
            if (hasAtMost(near, scope, (int) bound)) {
                return nearFirst(near, scope, new Condition.Exists(join, far));
            }
        }
        if (!hasAtMost(join.table(), far, mostKeys) && hasAtMost(near, scope, mostKeys)) {
            return nearFirst(near, scope, new Condition.Exists(join, far));
        }
        return Tables.in(join.from(), keys(read(Query.of(join.table(), join.to(), far)), join.to(), join));
    }

    /** Asks the far side only about the keys that the near rows have. */
    private Condition nearFirst(Table near, Condition scope, Condition.Exists exists) {
        Join join = exists.join();
        Set<Tuple> candidates = keys(read(Query.of(near, join.from(), scope)), join.from(), join);
        Condition far =
                localize(join.table(), Condition.and(List.of(Tables.in(join.to(), candidates), exists.condition())));
        return Tables.in(join.from(), keys(read(Query.of(join.table(), join.to(), far)), join.to(), join));
    }

    private Set<Tuple> keys(Cursor<@Nullable Object[]> rows, List<Attribute> columns, Join join) {
        int[] positions = IntStream.range(0, columns.size()).toArray();
        Set<Tuple> keys = new LinkedHashSet<>();
        try (rows) {
            for (@Nullable Object[] row = rows.next(); row != null; row = rows.next()) {
                keys.addAll(Tables.keysIn(row, positions));
                if (keys.size() > mostKeys) {
                    throw Planner.tooLarge("The path " + describe(join), mostKeys);
                }
            }
        }
        return keys;
    }

    private static String describe(Join join) {

        Entity far = join.table().entity();
        return Stream.concat(far.foreignKeys().stream(), far.referringKeys().stream())
                .flatMap(key -> key.relationships().stream())
                .filter(relationship -> far.isKindOf(relationship.destination())
                        && relationship.sourceAttributes().equals(join.from()))
                .map(Relationship::toString)
                .findFirst()
                .orElse("from " + join.from() + " to " + join.to());
    }

    private boolean hasAtMost(Table table, Condition condition, int rows) {
        int limit = (int) Math.min(Query.NO_LIMIT, rows + 1L);
        return stores.storeOf(table.entity())
                        .count(Query.of(table, table.primaryKey(), condition).withPage(0, limit), context)
                <= rows;
    }

    private Cursor<@Nullable Object[]> read(Query query) {
        return query.condition().isNever()
                ? () -> null
                : stores.storeOf(query.table().entity()).select(query, context);
    }

    private boolean canJoin(Table table, Condition condition) {
        return stores.storeOf(table.entity()).canJoin(Query.of(table, table.primaryKey(), condition));
    }

    /** Whether every join in a condition is between plain columns of this table's store. */
    private boolean staysIn(Table table, Condition condition) {
        return condition.leaves().stream()
                .allMatch(leaf -> !(leaf instanceof Condition.Exists exists)
                        || (isLocal(table, exists.join()) && staysIn(table, exists.condition())));
    }

    boolean isLocal(Table table, Join join) {
        return join.from().get(0).type().isScalar()
                && join.to().get(0).type().isScalar()
                && stores.of(join.table().entity().model())
                        == stores.of(table.entity().model());
    }

    private static boolean hasJoins(Condition condition) {
        return condition.leaves().stream().anyMatch(Condition.Exists.class::isInstance);
    }
}
