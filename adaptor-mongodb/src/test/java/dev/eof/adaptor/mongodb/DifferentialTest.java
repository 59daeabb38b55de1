package dev.eof.adaptor.mongodb;

import static org.assertj.core.api.Assertions.assertThat;

import com.mongodb.client.model.Collation;
import com.mongodb.client.model.CreateCollectionOptions;
import dev.eof.adaptor.mongodb.codec.Encoder;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.api.Qualifier.Operator;
import dev.eof.api.model.Attribute;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Order;
import dev.eof.api.spi.Query;
import dev.eof.api.value.LikePattern;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import dev.eof.testing.TestServers;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDecimal128;
import org.bson.BsonDocument;
import org.bson.BsonDouble;
import org.bson.BsonInt32;
import org.bson.BsonNull;
import org.bson.BsonObjectId;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.Document;
import org.bson.types.Decimal128;
import org.bson.types.ObjectId;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Random queries over hard values must give what the in-memory evaluator gives. */
class DifferentialTest {
    private static final String ID_A = "0123456789abcdef01234567";
    private static final String ID_B = "abababababababababababab";
    private static final String ATTRIBUTES = """
            {'name': 'id', 'type': 'int'}, {'name': 's', 'type': 'string'},
            {'name': 't', 'externalName': 'p.q.t', 'type': 'string'}, {'name': 'n', 'type': 'long'},
            {'name': 'i', 'externalName': 'p.i', 'type': 'int'}, {'name': 'd', 'type': 'decimal'},
            {'name': 'f', 'type': 'double'}, {'name': 'b', 'type': 'boolean'}, {'name': 'day', 'type': 'date'},
            {'name': 'at', 'type': 'datetime'}, {'name': 'time', 'type': 'time'}, {'name': 'u', 'type': 'uuid'},
            {'name': 'o', 'type': 'objectId'}, {'name': 'raw', 'type': 'bytes'},
            {'name': 'tags', 'type': 'list', 'elementType': 'string'},
            {'name': 'sizes', 'type': 'list', 'elementType': 'int'},
            {'name': 'home', 'type': 'embedded', 'attributes': [
                {'name': 'city', 'externalName': 'City', 'type': 'string'}, {'name': 'floor', 'type': 'int'}]},
            {'name': 'lines', 'type': 'list', 'elementType': 'embedded', 'attributes': [
                {'name': 'price', 'type': 'decimal'}, {'name': 'note', 'externalName': 'x.note', 'type': 'string'},
                {'name': 'codes', 'type': 'list', 'elementType': 'long'}]}""";
    private static final List<String> PATTERNS = List.of(
            "*", "", "?", "a*", "A", "a", "*a", "a?", "*b*", "é", "*É*", "a.c", "a\\*", "*\n", "?\0*", "[a]", "$s",
            "😀", "*a*b*", "0123*", "??", "i", "k", "*\\\\", "a *", "AB*b", "*?*?");
    private static final List<Operator> OPERATORS =
            List.of(Operator.EQUAL, Operator.LESS, Operator.LESS_OR_EQUAL, Operator.GREATER, Operator.GREATER_OR_EQUAL);

    private final Random random = new Random(7);

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theServerAgreesWithMemory(boolean handMade) {
        try (Store store = new Store(TestServers.mongodb(), ATTRIBUTES)) {
            List<Attribute> columns = store.table.columns();
            List<Object[]> rows = IntStream.range(0, 120)
                    .mapToObj(id -> columns.stream()
                            .map(column -> column.index() == 0 ? (Object) id : maybe(column))
                            .toArray())
                    .toList();
            if (handMade) {
                Collation blind = Collation.builder()
                        .locale("en")
                        .collationStrength(com.mongodb.client.model.CollationStrength.PRIMARY)
                        .build();
                store.database.createCollection("Thing", new CreateCollectionOptions().collation(blind));
                store.raw.insertMany(rows.stream()
                        .map(row -> byHand(columns, column -> row[column.index()]))
                        .toList());
                List.of("s", "d", "f", "tags").forEach(field -> store.raw.createIndex(new Document(field, 1)));
            } else {
                store.create().channel.load(store.definition(), Cursor.of(rows));
                List.of("s", "d", "f", "u", "tags").forEach(field -> store.raw.createIndex(new Document(field, 1)));
            }
            assertThat(store.channel.select(store.all()).map(Tuple::of).toList())
                    .isEqualTo(rows.stream().map(Tuple::of).toList());
            int queries = Integer.getInteger("eof.queries", 700);
            int claimed = 0;
            for (int i = 0; i < queries; i++) {
                Query query = query(store);
                if (store.adaptor.canFilter(store.table, query.condition())
                        && store.adaptor.canSort(store.table, query.orders())) {
                    claimed++;
                    List<Object> expected = query.evaluate(Cursor.of(rows), columns)
                            .map(row -> row[0])
                            .toList();
                    assertThat(store.channel.select(query).map(row -> row[0]).toList())
                            .as(() -> query.describe() + " as " + store.adaptor.describe(query))
                            .isEqualTo(expected);
                    assertThat(store.channel.count(query.withOrders(List.of()))).hasValue(expected.size());
                }
            }
            assertThat(claimed).isGreaterThan(queries * 2 / 3);
        }
    }

    private Query query(Store store) {
        List<Attribute> columns = store.table.columns();
        List<Order> orders = new ArrayList<>();
        for (int i = random.nextInt(3); i > 0; i--) {
            orders.add(new Order(List.of(), pick(columns.subList(1, 13)), random.nextBoolean(), false));
        }
        orders.add(Order.by(columns.get(0)));
        Query query = Query.of(store.table, List.of(columns.get(0)), condition(columns, 2))
                .withOrders(orders);
        return random.nextInt(4) == 0 ? query.withPage(random.nextInt(5), random.nextInt(20)) : query;
    }

    private Condition condition(List<Attribute> columns, int depth) {
        if (depth > 0 && random.nextInt(5) < 2) {
            List<Condition> parts = Stream.generate(() -> condition(columns, depth - 1))
                    .limit(random.nextInt(4))
                    .toList();
            return pick(List.of(
                    new Condition.And(parts),
                    new Condition.Or(parts),
                    new Condition.Not(condition(columns, depth - 1))));
        }
        Attribute column = pick(columns);
        Attribute other = pick(columns);
        int choice = random.nextInt(10);
        if (choice == 0) {
            return new Condition.IsNull(column);
        }
        if (!column.type().isScalar()) {
            Attribute member = column.type() == ValueType.LIST ? column.element() : column;
            return new Condition.Within(
                    column, condition(member.type().isScalar() ? List.of(member) : member.fields(), 1));
        }
        if (choice < 4
                && (column.type() == other.type()
                        || (column.type().isNumber() && other.type().isNumber()))) {
            return new Condition.CompareColumns(column, pick(OPERATORS), other);
        }
        if (choice < 6 && column.type() == ValueType.STRING) {
            return new Condition.Like(column, LikePattern.of(pick(PATTERNS), random.nextBoolean()));
        }
        if (choice > 7) {
            List<Attribute> key =
                    other.type().isScalar() && random.nextBoolean() ? List.of(column, other) : List.of(column);
            return new Condition.In(
                    key,
                    Stream.generate(() -> Tuple.of(key.stream().map(this::value).toArray()))
                            .limit(1 + random.nextInt(5))
                            .collect(Collectors.toSet()));
        }
        return new Condition.Compare(column, pick(OPERATORS), random.nextInt(3) == 0 ? finer(column) : value(column));
    }

    /** A literal that the column may be unable to hold. */
    private Object finer(Attribute column) {
        Object value = value(column);
        return switch (column.type()) {
            case INT, LONG, DECIMAL ->
                new BigDecimal(value.toString()).add(new BigDecimal(pick(List.of("0.5", "1e-40", "-1e-20", "1e30"))));
            case DATETIME -> ((LocalDateTime) value).plusNanos(pick(List.of(-1, 1)));
            default -> value;
        };
    }

    private Object maybe(Attribute column) {
        return random.nextInt(5) == 0 ? null : value(column);
    }

    private Object value(Attribute column) {
        if (column.type() == ValueType.LIST) {
            return Stream.generate(() -> value(column.element()))
                    .limit(random.nextInt(4))
                    .toList();
        }
        if (column.type() == ValueType.EMBEDDED) {
            Map<String, Object> fields = new HashMap<>();
            column.fields().forEach(field -> fields.compute(field.name(), (name, none) -> maybe(field)));
            return fields;
        }
        return column.type()
                .parse(pick(
                        switch (column.type()) {
                            case STRING ->
                                List.of(
                                        "", " ", "a", "A", "a ", "ab", "a\n", "a.c", "abc", "a*", "é", "É", "e", "😀",
                                        "\uff5e", "a\0b", "[a]", "$s", "İ", "ı", "\u212a", "a\\", ID_A, ID_B, "0", "g");
                            case INT -> List.of("0", "1", "-1", "7", "2147483647", "-2147483648");
                            case LONG ->
                                List.of(
                                        "0",
                                        "1",
                                        "-1",
                                        "7",
                                        "9007199254740993",
                                        "9007199254740992",
                                        "-9223372036854775808");
                            case DECIMAL ->
                                List.of(
                                        "0",
                                        "0.1",
                                        "0.10",
                                        "0.99",
                                        "2.5",
                                        "-0.3",
                                        "7",
                                        "1e40",
                                        "1e-400",
                                        "1e400",
                                        "0.1000000000000000000000000000000001",
                                        "9007199254740993");
                            case DOUBLE -> List.of("0", "-0", "0.1", "2.5", "7", "NaN", "Infinity", "-Infinity");
                            case BOOLEAN -> List.of("true", "false");
                            case DATE -> List.of("1969-12-31", "1970-01-01", "2024-02-29", "0001-01-01");
                            case DATETIME ->
                                List.of("2024-03-10T02:30", "1969-12-31T23:59:59.999", "2024-03-10T02:30:00.001");
                            case TIME ->
                                List.of("00:00", "13:45", "13:45:00.5", "13:45:00.050000001", "23:59:59.999999999");
                            case UUID ->
                                List.of(
                                        "00000000-0000-0000-0000-000000000001",
                                        "a0000000-0000-0000-0000-000000000000",
                                        "7fffffff-0000-0000-f000-00000000000b",
                                        "ffffffff-ffff-ffff-ffff-ffffffffffff");
                            case OBJECT_ID -> List.of(ID_A, ID_B, "0".repeat(24), "f".repeat(24));
                            default -> List.of("", "AA==", "/w==", "AAA=");
                        }));
    }

    private BsonDocument byHand(List<Attribute> columns, Function<Attribute, Object> values) {
        BsonDocument document = new BsonDocument();
        for (Attribute column : columns) {
            Object value = values.apply(column);
            if (value != null || random.nextBoolean()) {
                FieldPaths.put(
                        document, FieldPaths.steps(column), value == null ? BsonNull.VALUE : anyForm(column, value));
            }
        }
        return document;
    }

    private BsonValue anyForm(Attribute column, Object value) {
        if (value instanceof List<?> items) {
            return new BsonArray(
                    items.stream().map(item -> anyForm(column.element(), item)).toList());
        }
        if (value instanceof Map<?, ?> fields) {
            return byHand(column.fields(), field -> fields.get(field.name()));
        }
        List<BsonValue> forms = new ArrayList<>(List.of(Encoder.encode(column, value)));
        if (value.equals(ID_A) || value.equals(ID_B)) {
            forms.addAll(List.of(new BsonString((String) value), new BsonObjectId(new ObjectId((String) value))));
        } else if (value instanceof UUID) {
            forms.addAll(List.of(
                    new BsonString(value.toString()),
                    new BsonString(value.toString().toUpperCase(Locale.ROOT))));
        } else if (value instanceof Number number && Double.isFinite(number.doubleValue())) {
            BigDecimal decimal = new BigDecimal(number.toString());
            if (decimal.precision() < 12 && Math.abs(decimal.scale()) < 100) {
                forms.add(new BsonDouble(number.doubleValue()));
            }
            if (decimal.compareTo(BigDecimal.valueOf(number.intValue())) == 0) {
                forms.addAll(List.of(new BsonInt32(number.intValue()), new BsonDecimal128(new Decimal128(decimal))));
            }
        }
        return pick(forms);
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
