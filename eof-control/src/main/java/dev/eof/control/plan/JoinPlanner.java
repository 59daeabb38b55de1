package dev.eof.control.plan;

import static java.util.Objects.requireNonNull;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Relationship;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Cursors;
import dev.eof.api.spi.Join;
import dev.eof.api.spi.ObjectContext;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import dev.eof.control.store.Stores;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Replaces the joins that a store cannot do by sets of keys. It works in rounds with a growing bound on rows, and in
 * each takes only the joins that have a side within the bound. So the most selective filter goes first, wherever on a
 * path it stands, and its keys narrow the other joins.
 *
 * <p>A join's <i>near</i> side is the table that the condition is about, and its <i>far</i> side is the joined table. A
 * <i>scope</i> is a condition that the near rows are known to match; a replacement need only be right for those rows.
 */
final class JoinPlanner {
    private static final int FIRST_BOUND = 200;
    private static final int GROWTH = 8;

    /** A join with more joins than this in it, as a long path through sub-entities has, is taken apart from its far end. */
    private static final int MOST_JOINS = 200;

    /** Signals that both sides of a join have more rows than the round's bound, so the join must wait. */
    private static final class BeyondBound extends RuntimeException {
        private static final long serialVersionUID = 1;

        BeyondBound(Join join) {
            super("The path " + describe(join), null, false, false);
        }
    }

    /** Tests rows in memory, for the computed attributes that their store cannot work out. */
    @FunctionalInterface
    interface RowTester {
        /** Returns the primary keys of the rows that match {@code scope} and {@code test}, which has no {@link Condition.Exists}. */
        List<Tuple> keysWhere(Entity entity, Condition scope, Condition test);
    }

    private final Stores stores;
    private final StoreComputing computing;
    private final EmbeddedRows embedded;
    private final RowTester tester;
    private final ObjectContext context;
    private final KeyLimit keyLimit;

    /** The far sides that have been planned, by their conditions, which several joins may share. */
    private final IdentityHashMap<Condition, FarSide> farSides = new IdentityHashMap<>(2);

    JoinPlanner(
            Stores stores,
            ObjectContext context,
            KeyLimit keyLimit,
            StoreComputing computing,
            EmbeddedRows embedded,
            RowTester tester) {
        this.embedded = embedded;
        this.computing = computing;
        this.tester = tester;
        this.stores = stores;
        this.context = context;
        this.keyLimit = keyLimit;
    }

    /** Returns a condition with the same meaning that is <i>local</i>: the table's store can answer it alone. */
    Condition localize(Table table, Condition condition) {
        if (!condition.hasJoins()) {
            return condition;
        }
        int mostKeys = keyLimit.mostKeys();
        Conjunction conjunction = new Conjunction(table, condition);
        for (int bound = Math.min(FIRST_BOUND, mostKeys); ; bound = (int) Math.min((long) bound * GROWTH, mostKeys)) {
            try {
                return conjunction.localize(bound);
            } catch (BeyondBound e) {
                if (bound == mostKeys) {
                    throw keyLimit.tooLarge(requireNonNull(e.getMessage()), "Narrow the qualifier on either side");
                }
            }
        }
    }

    /** The parts of an "and". Those that are local already form the scope of those that still wait. */
    private final class Conjunction {
        private final Table table;
        private final List<Condition> local = new ArrayList<>();
        private final List<Condition> waiting = new ArrayList<>();

        /** The parts that must be tested in memory. They come last, when the scope is narrowest. */
        private final List<Condition> forMemory = new ArrayList<>(0);

        Conjunction(Table table, Condition condition) {
            this.table = table;
            condition
                    .conjuncts()
                    .forEach(part ->
                            (!part.hasJoins() ? local : needsMemory(table, part) ? forMemory : waiting).add(part));
            waiting.sort(Comparator.comparing(part -> !staysIn(table, part)));
        }

        /**
         * Makes every part local, or throws {@link BeyondBound} and keeps the finished parts for the next round. Each
         * finished part narrows the scope, so the parts that failed before it are tried again.
         */
        Condition localize(int bound) {
            int next = 0;
            while (!waiting.isEmpty() && !Condition.and(local).isNever()) {
                try {
                    local.add(localizePart(table, Condition.and(local), waiting.get(next), bound));
                    waiting.remove(next);
                    next = 0;
                } catch (BeyondBound e) {
                    if (++next == waiting.size()) {
                        throw e;
                    }
                }
            }
            if (!forMemory.isEmpty() && !Condition.and(local).isNever()) {
                local.add(testInMemory(table, Condition.and(local), Condition.and(forMemory), bound));
                forMemory.clear();
            }
            return Condition.and(local);
        }
    }

    /** The condition on a join's far table. It is planned once for each bound, however many ways lead to it. */
    private final class FarSide {
        private final Conjunction conjunction;
        private @Nullable BeyondBound failure;
        private int failedAt;

        FarSide(Condition.Exists exists) {
            this.conjunction = new Conjunction(exists.join().table(), exists.condition());
        }

        Condition localize(int bound) {
            if (failure != null && failedAt == bound) {
                throw failure;
            }
            try {
                return conjunction.localize(bound);
            } catch (BeyondBound e) {
                failure = e;
                failedAt = bound;
                throw e;
            }
        }
    }

    private FarSide farSide(Condition.Exists exists) {
        FarSide known = farSides.get(exists.condition());
        if (known == null || known.conjunction.table != exists.join().table()) {
            known = new FarSide(exists);
            farSides.put(exists.condition(), known);
        }
        return known;
    }

    private boolean needsMemory(Table table, Condition part) {
        return part.leaves().stream().anyMatch(leaf -> leaf.computed() != null)
                && !(isComputed(table, part) && staysIn(table, part) && canJoin(table, part));
    }

    /** Whether the store works out each computed attribute that a condition tests in its own table. */
    private boolean isComputed(Table table, Condition condition) {
        return condition.leaves().stream()
                .map(Condition::computed)
                .allMatch(attribute -> attribute == null || computes(table.entity(), attribute));
    }

    /** Whether the store of a concrete entity may be asked about a computed attribute. */
    boolean computes(Entity entity, Attribute computed) {
        return computing.computes(entity, computed);
    }

    private Condition testInMemory(Table table, Condition scope, Condition test, int bound) {
        Condition ofOneRow = test.replaceLeaves(
                leaf -> leaf instanceof Condition.Exists exists ? toKeys(table, scope, exists, false, bound) : leaf);
        return ofOneRow.hasJoins()
                ? TableConditions.in(table.primaryKey(), tester.keysWhere(table.entity(), scope, ofOneRow))
                : ofOneRow;
    }

    private Condition localizePart(Table table, Condition scope, Condition part, int bound) {
        Condition planned = part.replaceLeaves(
                leaf -> leaf instanceof Condition.Exists exists ? plan(table, scope, exists, bound) : leaf);
        return !planned.hasJoins() || canJoin(table, planned)
                ? planned
                : planned.replaceLeaves(leaf ->
                        leaf instanceof Condition.Exists exists ? toKeys(table, scope, exists, false, bound) : leaf);
    }

    /** Keeps a join if the store can do it with all the joins nested in it, and replaces what it cannot otherwise. */
    private Condition plan(Table near, Condition scope, Condition.Exists exists, int bound) {
        if (OwnerConditions.leadsDown(exists.join()) || OwnerConditions.leadsUp(near, exists.join())) {
            return alongEmbedding(near, scope, exists, bound);
        }
        if (staysIn(near, exists) && canJoin(near, exists)) {
            return exists;
        }
        Condition shell = new Condition.Exists(exists.join(), Condition.always());
        return toKeys(near, scope, exists, staysIn(near, shell) && canJoin(near, shell), bound);
    }

    /** Once its far side is local, a join up to the owner stays, and one down becomes a test of the owner's field. */
    private Condition alongEmbedding(Table near, Condition scope, Condition.Exists exists, int bound) {
        Join join = exists.join();
        Condition far;
        try {
            far = farSide(exists).localize(bound);
        } catch (BeyondBound e) {
            return toKeys(near, scope, exists, false, bound);
        }
        if (!OwnerConditions.leadsDown(join)) {
            return TableConditions.exists(join, far);
        }
        Condition holding =
                new OwnerConditions(join.table().entity().embedding().orElseThrow()).holding(near.entity(), far);
        return holding == null
                ? toKeys(near, scope, exists, false, bound)
                : new Conjunction(near, holding).localize(bound);
    }

    /**
     * Replaces a join by keys, beginning at a side that is within the bound. With {@code keepsJoin}, the store may do
     * this join itself once the joins nested in it have become keys.
     */
    private Condition toKeys(Table near, Condition scope, Condition.Exists exists, boolean keepsJoin, int bound) {
        boolean mayStartNear = joinsIn(exists, 0) <= MOST_JOINS;
        // Embedded objects are counted by reading them, so the other side has the first try.
        boolean triesNearFirst = !scope.isAlways() && !EmbeddedRows.areIn(near);
        if (mayStartNear && triesNearFirst && hasAtMost(near, scope, bound)) {
            return nearFirst(near, scope, exists, bound);
        }
        Join join = OwnerConditions.byPrimaryKey(near, exists.join());
        try {
            Condition far = farSide(exists).localize(bound);
            return keepsJoin ? TableConditions.exists(join, far) : farFirst(join, far, bound);
        } catch (BeyondBound e) {
            if (mayStartNear && !triesNearFirst && hasAtMost(near, scope, bound)) {
                return nearFirst(near, scope, exists, bound);
            }
            throw e;
        }
    }

    /**
     * Reads the keys of the matching far rows. Most rounds count the rows first. The first round reads at once, which
     * saves a request when the filter is selective, and so does the last, whose bound is on distinct keys, not on rows.
     */
    private Condition farFirst(Join join, Condition far, int bound) {
        Query query = Query.of(join.table(), join.to(), far);
        if (bound == keyLimit.mostKeys()) {
            return TableConditions.in(join.from(), keys(read(query), join));
        }
        if (bound == FIRST_BOUND) {
            List<@Nullable Object[]> rows = read(query.withPage(0, bound + 1)).toList();
            if (rows.size() <= bound) {
                return TableConditions.in(join.from(), keys(Cursor.of(rows), join));
            }
        } else if (hasAtMost(join.table(), far, bound)) {
            return TableConditions.in(join.from(), keys(read(query), join));
        }
        throw new BeyondBound(join);
    }

    /** Asks the far side only about the keys that the near rows have. */
    private Condition nearFirst(Table near, Condition scope, Condition.Exists exists, int bound) {
        Join join = OwnerConditions.byPrimaryKey(near, exists.join());
        Set<Tuple> candidates = keys(read(Query.of(near, join.from(), scope)), join);
        Condition narrowed = Condition.and(List.of(TableConditions.in(join.to(), candidates), exists.condition()));
        Condition far = new Conjunction(join.table(), narrowed).localize(bound);
        return TableConditions.in(join.from(), keys(read(Query.of(join.table(), join.to(), far)), join));
    }

    private Set<Tuple> keys(Cursor<@Nullable Object[]> rows, Join join) {
        int[] positions = IntStream.range(0, join.to().size()).toArray();
        Set<Tuple> keys = new LinkedHashSet<>();
        try (rows) {
            for (@Nullable Object[] row = rows.next(); row != null; row = rows.next()) {
                keys.addAll(TableConditions.keysIn(row, positions));
                if (keys.size() > keyLimit.mostKeys()) {
                    throw new BeyondBound(join);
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
        return condition.isNever()
                || count(Query.of(table, table.primaryKey(), condition).withPage(0, limit)) <= rows;
    }

    /** The number of rows that a local query gives. */
    long count(Query query) {
        return EmbeddedRows.areIn(query.table())
                ? Cursors.count(embedded.snapshots(query))
                : stores.storeOf(query.table().entity()).count(query, context);
    }

    private Cursor<@Nullable Object[]> read(Query query) {
        if (query.condition().isNever()) {
            return () -> null;
        }
        return EmbeddedRows.areIn(query.table())
                ? embedded.select(query)
                : stores.storeOf(query.table().entity()).select(query, context);
    }

    private boolean canJoin(Table table, Condition condition) {
        return canJoin(Query.of(table, table.primaryKey(), condition));
    }

    /** Whether a query's store says that it can do the joins in the query's condition and orders. */
    boolean canJoin(Query query) {
        return EmbeddedRows.areIn(query.table())
                ? embedded.canJoin(query)
                : stores.storeOf(query.table().entity()).canJoin(query);
    }

    /** Whether every join in a condition is between plain columns of this table's store, and none is too large. */
    private boolean staysIn(Table table, Condition condition) {
        for (Condition leaf : condition.leaves()) {
            if (leaf instanceof Condition.Exists exists
                    && !(joinsIn(exists, 0) <= MOST_JOINS && isLocal(table, exists))) {
                return false;
            }
        }
        return true;
    }

    private boolean isLocal(Table table, Condition.Exists exists) {
        for (Condition leaf : exists.condition().leaves()) {
            if (leaf instanceof Condition.Exists inner && !isLocal(table, inner)) {
                return false;
            }
        }
        return isLocal(table, exists.join()) && isComputed(exists.join().table(), exists.condition());
    }

    /** Adds a join and those within it to a count, and gives up soon after {@link #MOST_JOINS}. */
    private static int joinsIn(Condition.Exists exists, int before) {
        int count = before + 1;
        for (Condition leaf : exists.condition().leaves()) {
            if (count <= MOST_JOINS && leaf instanceof Condition.Exists inner) {
                count = joinsIn(inner, count);
            }
        }
        return count;
    }

    /** Whether a join is between plain columns, and leads to a table in the same store as this one. */
    boolean isLocal(Table table, Join join) {
        return join.from().get(0).type().isScalar()
                && join.to().get(0).type().isScalar()
                && !EmbeddedRows.areIn(table)
                && !EmbeddedRows.areIn(join.table())
                && stores.of(join.table().entity().model())
                        == stores.of(table.entity().model());
    }
}
