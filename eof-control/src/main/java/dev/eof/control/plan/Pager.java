package dev.eof.control.plan;

import dev.eof.api.GlobalID;
import dev.eof.api.Qualifier.Operator;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.FieldForm;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Cursors;
import dev.eof.api.spi.Order;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import dev.eof.api.value.Values;
import dev.eof.control.plan.Sorter.Ranked;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Finds the rows of one page by their sort values and keys. A scan of those values, which keeps the nearest ones beyond
 * the cursor, defines the page. A store that can sort and compare them seeks in {@link SeekRanges} instead.
 */
final class Pager {
    private final Sorter sorter;
    private final JoinPlanner joins;
    private final CursorText texts;
    private final @Nullable PageCursor cursor;
    private final boolean backward;

    /** The direction of reading, which leads away from the cursor. */
    private final Comparator<Ranked> direction;

    /** Whether this page, and so all that follow from it, cannot be in a store's own order of text. */
    private boolean byCodePoint;

    Pager(Sorter sorter, JoinPlanner joins, CursorText texts, @Nullable String cursorText) {
        this.sorter = sorter;
        this.joins = joins;
        this.texts = texts;
        this.cursor = cursorText == null ? null : texts.read(cursorText);
        this.backward = cursor != null && cursor.backward();
        this.direction = backward ? (a, b) -> sorter.compare(b, a) : sorter::compare;
        this.byCodePoint = cursor != null && cursor.byCodePoint();
    }

    /** Takes one unsorted query for each concrete entity. */
    PageKeys page(List<Query> queries, int size) {
        // One row more tells whether there is another page.
        int wanted = Math.min(size, Query.NO_LIMIT - 2) + 1;
        byCodePoint |= queries.size() > 1;
        List<Ranked> found = new ArrayList<>();
        queries.forEach(query -> found.addAll(nearest(query, wanted)));
        if (queries.size() > 1) {
            found.sort(direction);
        }
        List<Ranked> rows = new ArrayList<>(found.subList(0, Math.min(size, found.size())));
        Optional<String> onward = Optional.empty();
        if (found.size() > size) {
            onward = Optional.of(texts.write(beside(rows.get(size - 1), backward, rows)));
        }
        Optional<String> back = Optional.ofNullable(cursor)
                .map(start -> texts.write(rows.isEmpty() ? start.turned() : beside(rows.get(0), !backward, rows)));
        if (backward) {
            Collections.reverse(rows);
        }
        return new PageKeys(
                rows.stream()
                        .map(row -> GlobalID.of(row.entity().name(), row.key()))
                        .distinct()
                        .toList(),
                backward ? onward : back,
                backward ? back : onward);
    }

    private PageCursor beside(Ranked row, boolean before, List<Ranked> page) {
        List<@Nullable Object> first = levelsOf(page.get(0));
        List<@Nullable Object> last = levelsOf(page.get(page.size() - 1));
        int tied = 0;
        while (tied < first.size() && Values.equal(first.get(tied), last.get(tied))) {
            tied++;
        }
        return new PageCursor(row.entity(), Tuple.of(row.values()), row.key(), before, false, byCodePoint, tied);
    }

    private static List<@Nullable Object> levelsOf(Ranked row) {
        List<@Nullable Object> levels = new ArrayList<>(Tuple.of(row.values()).toList());
        levels.addAll(row.key().toList());
        return levels;
    }

    /** The rows of one concrete entity that are nearest beyond the cursor, nearest first. */
    private List<Ranked> nearest(Query query, int wanted) {
        List<Order> orders = sorter.pushedDown(query.table().entity(), true);
        if (orders != null && canSeek(query, orders)) {
            List<Ranked> rows = seek(query, orders, wanted);
            // A value in another table is read after the sort, and must not become a cursor if it changed in between.
            if (orders.stream().anyMatch(SeekRanges::usesStoreOrder) || isInOrder(rows)) {
                return rows;
            }
        }
        byCodePoint = true;
        Cursor<Ranked> all = sorter.ranks(query, List.of());
        return Cursors.first(all.map(row -> isBeyondCursor(row) ? row : null), wanted, direction);
    }

    private boolean canSeek(Query query, List<Order> orders) {
        boolean ignoresCase = orders.stream().anyMatch(Order::ignoresCase);
        boolean inStoreOrder = orders.stream().anyMatch(SeekRanges::usesStoreOrder);
        // No condition compares regardless of case, but the first page needs none.
        if ((ignoresCase && (cursor != null || inStoreOrder)) || (inStoreOrder && byCodePoint)) {
            return false;
        }
        // A computed double may come out a little different in a store than in memory.
        if (orders.stream()
                .map(Order::attribute)
                .anyMatch(value -> value.expression().isPresent() && value.type() == ValueType.DOUBLE)) {
            return false;
        }
        // A store that cannot test a key, such as one made of a row's content, does not sort by it either.
        List<Condition> tests = new ArrayList<>(
                List.of(new Condition.IsNull(query.table().primaryKey().get(0)).not()));
        for (Order order : orders) {
            if (maySortApart(order.attribute())) {
                tests.add(SeekRanges.at(
                        order, new Condition.CompareColumns(order.attribute(), Operator.LESS, order.attribute())));
            }
        }
        if (inStoreOrder && cursor == null) {
            // A condition that is split into several requests has its rows sorted in memory.
            tests.add(query.condition());
        }
        return joins.canJoin(query.withCondition(Condition.and(tests)).withOrders(orders));
    }

    /** Whether a store may sort an attribute in its own way, so that it must be the one to compare it too. */
    private static boolean maySortApart(Attribute attribute) {
        return attribute.usesStoreCollation()
                && (attribute.type() == ValueType.STRING
                        || attribute.type() == ValueType.DOUBLE
                        || attribute.form() != FieldForm.USUAL);
    }

    private List<Ranked> seek(Query query, List<Order> forward, int wanted) {
        List<Order> orders = forward.stream()
                .map(order -> new Order(
                        order.joins(), order.attribute(), order.descending() != backward, order.ignoresCase()))
                .toList();
        List<Ranked> rows = new ArrayList<>();
        for (Condition range : ranges(query.table().entity(), orders)) {
            if (rows.size() < wanted) {
                Condition within = Condition.and(List.of(query.condition(), joins.localize(query.table(), range)));
                Query some = query.withCondition(within).withOrders(orders).withPage(0, wanted - rows.size());
                rows.addAll(sorter.ranks(some, List.of()).toList());
            }
        }
        return rows;
    }

    private List<Condition> ranges(Entity entity, List<Order> orders) {
        List<Attribute> key = entity.primaryKey();
        if (cursor == null) {
            return SeekRanges.fromStart(orders.get(0), key);
        }
        List<@Nullable Object> position = new ArrayList<>(cursor.values().toList());
        for (Order order : orders.subList(position.size(), orders.size())) {
            position.add(cursor.key().get(key.indexOf(order.attribute())));
        }
        return new SeekRanges(orders, key, position, isBeyondCursor(rowAt(cursor, entity))).ranges(cursor.tiedLevels());
    }

    private boolean isInOrder(List<Ranked> rows) {
        for (int i = 1; i < rows.size(); i++) {
            if (direction.compare(rows.get(i - 1), rows.get(i)) > 0) {
                return false;
            }
        }
        return rows.isEmpty() || isBeyondCursor(rows.get(0));
    }

    private boolean isBeyondCursor(Ranked row) {
        return cursor == null || direction.compare(row, rowAt(cursor, cursor.entity())) >= (cursor.inclusive() ? 0 : 1);
    }

    private static Ranked rowAt(PageCursor cursor, Entity entity) {
        return new Ranked(entity, cursor.key(), cursor.values().toList().toArray(), Tuple.of());
    }
}
