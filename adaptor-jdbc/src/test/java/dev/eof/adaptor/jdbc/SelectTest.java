package dev.eof.adaptor.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.adaptor.Write;
import dev.eof.api.Qualifier;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Order;
import dev.eof.api.spi.Query;
import dev.eof.api.value.LikePattern;
import dev.eof.api.value.Tuple;
import dev.eof.testing.TestStore;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;

/** Random queries give what {@link Query#evaluate} gives. */
class SelectTest {
    private static final Table TABLE = SqlStores.table("item", "", """
            {"name": "s", "type": "string", "width": 20}, {"name": "n", "type": "decimal", "precision": 10, "scale": 2},
            {"name": "w", "type": "decimal", "precision": 30, "scale": 5}, {"name": "t", "type": "datetime"},
            {"name": "i", "type": "instant"}, {"name": "u", "type": "uuid"}, {"name": "b", "type": "boolean"},
            {"name": "d", "type": "double"}, {"name": "y", "type": "date"}""");
    private static final List<Attribute> COLUMNS = TABLE.columns();
    private static final List<List<String>> VALUES = List.of(
            List.of("1", "7", "30"),
            List.of("", "a", "A", "a ", "á", "ab", "a\nb", "a%", "a_!", "a😀", "😀", "😁", "～", "ß", "\"{\\,'", "NULL"),
            List.of("0.00", "-1.50", "0.99", "10.00", "99999999.99"),
            List.of("0", "-12.5", "-12.55", "9", "1234567890123456789012345.00001", "1234567890123456789012345.00002"),
            List.of(
                    "2021-03-14T02:30:00",
                    "2021-01-01T00:00:00",
                    "2021-01-01T00:00:00.5",
                    "9999-12-31T23:59:59.999999"),
            List.of("1969-12-31T23:59:59.25Z", "2021-11-07T05:30:00Z", "2021-11-07T06:30:00Z"),
            List.of("00000000-0000-1000-8000-00000000000f", "ffffffff-0000-4000-8000-000000000001"),
            List.of("true", "false"),
            List.of("0.1", "-1e300", "0", "3.5"),
            List.of("1900-01-01", "2024-02-29"));
    private static final List<String> PATTERNS =
            List.of("a*", "?", "a?", "*b", "a%", "a_*", "A", "*a*b*", "Á*", "a?b", "");

    private final Random random = new Random(1);

    @OnEverySqlStore
    void onCreatedTables(TestStore store) {
        try (Adaptor adaptor = SqlStores.open(store);
                AdaptorChannel channel = adaptor.openChannel()) {
            channel.createTables(
                    List.of(new TableDefinition(TABLE, COLUMNS, Set.of(), List.of(), List.of(), List.of())));
            compare(store, adaptor, channel);
        }
    }

    @OnEverySqlStore
    void onHandMadeTables(TestStore store) {
        String time = switch (store) {
            case MARIADB, MYSQL -> "DATETIME(6)";
            case DERBY -> "TIMESTAMP";
            default -> "TIMESTAMP(6)";
        };
        try (Adaptor adaptor = SqlStores.open(store);
                AdaptorChannel channel = adaptor.openChannel()) {
            channel.evaluateExpression("CREATE TABLE ITEM (ID INTEGER PRIMARY KEY, S VARCHAR(20), N NUMERIC(10, 2), W "
                    + (store == TestStore.SQLITE ? "TEXT" : "NUMERIC(30, 5)") + ", T " + time + ", I " + time
                    + ", U CHAR(36), B BOOLEAN, D DOUBLE PRECISION, Y DATE)");
            channel.evaluateExpression("CREATE INDEX BY_S ON ITEM (S)");
            compare(store, adaptor, channel);
        }
    }

    private void compare(TestStore store, Adaptor adaptor, AdaptorChannel channel) {
        List<Object[]> rows = new ArrayList<>();
        for (int id = 0; id < 80; id++) {
            Object[] row = new Object[COLUMNS.size()];
            Arrays.setAll(row, i -> random.nextInt(6) == 0 ? null : value(COLUMNS.get(i)));
            row[0] = id;
            rows.add(row);
        }
        channel.begin();
        channel.write(Write.insert(TABLE, COLUMNS, rows));
        channel.commit();
        int claimed = 0;
        for (int i = 0; i < 400; i++) {
            Condition condition = condition(2);
            List<Order> orders = List.of(
                    new Order(List.of(), pick(COLUMNS), random.nextBoolean(), random.nextInt(4) == 0),
                    Order.by(COLUMNS.get(0)));
            if (adaptor.canFilter(TABLE, condition)) {
                claimed++;
                Query query = Query.of(TABLE, COLUMNS, condition)
                        .withOrders(adaptor.canSort(TABLE, orders) ? orders : orders.subList(1, 2))
                        .withPage(random.nextInt(2), random.nextBoolean() ? 20 : Query.NO_LIMIT);
                List<Tuple> expected =
                        query.evaluate(Cursor.of(rows), COLUMNS).map(Tuple::of).toList();
                assertThat(channel.select(query).map(Tuple::of).toList())
                        .as("%s", adaptor.describe(query))
                        .isEqualTo(expected);
                assertThat(channel.count(query.withOrders(List.of()))).hasValue(expected.size());
            }
        }
        assertThat(claimed).isGreaterThanOrEqualTo(SqlStores.STANDARD.contains(store) ? 200 : 400);

        // Every value, null included, finds its own row again; and one stale row is not counted.
        List<Write.Row> deletes =
                rows.stream().map(row -> new Write.Row(new Object[0], row)).toList();
        rows.get(0)[1] = "stale";
        channel.begin();
        assertThat(channel.write(new Write(Write.Kind.DELETE, TABLE, List.of(), COLUMNS, deletes)))
                .isEqualTo(79);
    }

    private Condition condition(int depth) {
        Attribute column = pick(COLUMNS);
        Attribute text = COLUMNS.get(1);
        return switch (random.nextInt(depth == 0 ? 6 : 9)) {
            case 0 -> new Condition.IsNull(column);
            case 1 -> new Condition.Like(text, LikePattern.of(pick(PATTERNS), random.nextBoolean()));
            case 2 -> in(List.of(column));
            case 3 -> in(List.of(text, pick(COLUMNS.subList(2, COLUMNS.size()))));
            case 4, 5 ->
                new Condition.Compare(
                        column,
                        pick(List.of(
                                Qualifier.Operator.EQUAL,
                                Qualifier.Operator.LESS,
                                Qualifier.Operator.GREATER_OR_EQUAL)),
                        literal(column));
            case 6 -> new Condition.Not(condition(depth - 1));
            case 7 -> new Condition.And(List.of(condition(depth - 1), condition(depth - 1)));
            default -> new Condition.Or(List.of(condition(depth - 1), condition(depth - 1)));
        };
    }

    private Condition in(List<Attribute> columns) {
        Set<Tuple> keys = new LinkedHashSet<>();
        for (int i = 0; i < 3; i++) {
            keys.add(Tuple.of(columns.stream().map(this::literal).toArray()));
        }
        return new Condition.In(columns, keys);
    }

    /** Sometimes finer than the column. */
    private Object literal(Attribute column) {
        Object value = value(column);
        if (value instanceof LocalDateTime time && random.nextBoolean()) {
            return time.plusNanos(1);
        }
        return value instanceof BigDecimal number && random.nextBoolean() ? number.add(new BigDecimal("1e-6")) : value;
    }

    private Object value(Attribute column) {
        return column.type().parse(pick(VALUES.get(column.index())));
    }

    private <T> T pick(List<T> items) {
        return items.get(random.nextInt(items.size()));
    }
}
