package dev.eof.access.rows;

import static java.util.Objects.requireNonNull;

import dev.eof.access.adaptor.TableDescription;
import dev.eof.access.json.JsonValues;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Order;
import dev.eof.api.spi.Query;
import dev.eof.api.value.ValueType;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gives a key to rows that have none: a digest of their values, and a number that tells equal rows apart. Any condition
 * on the values selects all of such rows or none, so a row has the same key in every query.
 */
final class ContentKeys {
    private static final int DIGEST_BYTES = 15;

    private ContentKeys() {}

    static boolean identify(Table table) {
        return table.primaryKey().get(0).externalName().equals(TableDescription.CONTENT);
    }

    /** Whether a condition tests such a key, in its own table or in one that it joins. */
    static boolean areTested(Table table, Condition condition) {
        if (identify(table) && condition.columns().contains(table.primaryKey().get(0))) {
            return true;
        }
        return condition.hasJoins()
                && condition.leaves().stream()
                        .anyMatch(leaf -> leaf instanceof Condition.Exists exists
                                && areTested(exists.join().table(), exists.condition()));
    }

    /** Answers a query on such a table through others that do not mention the key. */
    static Cursor<@Nullable Object[]> select(Query query, Function<Query, Cursor<@Nullable Object[]>> select) {
        Table table = query.table();
        Attribute key = table.primaryKey().get(0);
        if (!query.columns().contains(key) && !query.condition().columns().contains(key)) {
            return select.apply(query.withOrders(orders(query)));
        }
        Map<Boolean, List<Condition>> parts = query.condition().conjuncts().stream()
                .collect(Collectors.partitioningBy(part -> part.columns().contains(key)));
        Condition onKey = Condition.and(requireNonNull(parts.get(true)));
        List<Attribute> stored =
                table.columns().stream().filter(column -> column != key).toList();
        // Equal rows are numbered from the first, so the rows before a page are read too.
        Query plain = Query.of(table, stored, Condition.and(requireNonNull(parts.get(false))))
                .withOrders(orders(query))
                .withPage(0, onKey.isAlways() ? query.end() : Query.NO_LIMIT)
                .withLocks(query.locks())
                .withBuffered(query.buffered());
        MessageDigest digest = newDigest();
        Map<String, Integer> seen = new HashMap<>();
        Cursor<@Nullable Object[]> rows = select.apply(plain).map(row -> {
            String content = digestOf(digest, row);
            @Nullable Object[] keyed = Arrays.copyOf(row, row.length + 1);
            keyed[row.length] = content + "-" + seen.merge(content, 1, Integer::sum);
            return keyed;
        });
        return query.withCondition(onKey)
                .withOrders(List.of())
                .evaluate(rows, Stream.concat(stored.stream(), Stream.of(key)).toList());
    }

    /** A query's orders, in which the values stand for the key that is made of them. */
    static List<Order> orders(Query query) {
        Attribute key = query.table().primaryKey().get(0);
        return query.orders().stream()
                .flatMap(order -> order.attribute() != key || !order.joins().isEmpty()
                        ? Stream.of(order)
                        : query.table().columns().stream()
                                .filter(column -> column != key && column.type().isScalar())
                                .map(column -> new Order(List.of(), column, order.descending(), false)))
                .toList();
    }

    private static String digestOf(MessageDigest digest, @Nullable Object[] row) {
        for (Object value : row) {
            String text = value == null
                    ? ""
                    : value instanceof List || value instanceof Map ? JsonValues.write(value) : ValueType.format(value);
            digest.update(((value == null ? -1 : text.length()) + ":" + text).getBytes(StandardCharsets.UTF_8));
        }
        return HexFormat.of().formatHex(digest.digest(), 0, DIGEST_BYTES);
    }

    private static MessageDigest newDigest() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every Java platform must have SHA-256", e);
        }
    }
}
