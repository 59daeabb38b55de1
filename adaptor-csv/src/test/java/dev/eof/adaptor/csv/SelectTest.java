package dev.eof.adaptor.csv;

import static dev.eof.adaptor.csv.Store.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.Qualifier;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SelectTest {
    private static final Table ITEM = Store.table("Item", "id:int", "text:string", "price:decimal:2");
    private static final List<Object> TEXTS =
            row(null, "", " ", "a", "A", "Aa", "BB", "é", "😀", "a,b", "\"", "x\ny", "x\r\n", "\r", "\0");
    private static final int KEYS = 900;

    @TempDir
    Path folder;

    private static Object value(Random random, int column) {
        return switch (column) {
            case 0 -> random.nextInt(KEYS);
            case 1 -> TEXTS.get(random.nextInt(TEXTS.size()));
            default -> random.nextInt(9) == 0 ? null : BigDecimal.valueOf(random.nextInt(40) * 12_525L - 99_999, 2);
        };
    }

    private static Condition condition(Random random, int depth) {
        int column = random.nextInt(3);
        Attribute attribute = ITEM.columns().get(column);
        List<Object> values = Stream.generate(() -> value(random, column))
                .filter(Objects::nonNull)
                .limit(1 + random.nextInt(12))
                .toList();
        return switch (random.nextInt(depth == 0 ? 4 : 8)) {
            case 0 ->
                new Condition.In(
                        List.of(attribute), values.stream().map(Tuple::of).collect(Collectors.toSet()));
            case 1 -> new Condition.Compare(attribute, Qualifier.Operator.EQUAL, attribute.literal(values.get(0)));
            case 2 -> new Condition.Compare(attribute, Qualifier.Operator.LESS, values.get(0));
            case 3 -> new Condition.IsNull(attribute);
            case 4 -> condition(random, depth - 1).not();
            case 5 -> Condition.or(List.of(condition(random, depth - 1), condition(random, depth - 1)));
            default -> Condition.and(List.of(condition(random, depth - 1), condition(random, depth - 1)));
        };
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"id,text,price|UTF-8|LF", "id;text;price|UTF-16LE|CRLF", "id, text, price|UTF-8|CR"})
    void agreesWithTheEvaluatorThroughWritesAndRollbacks(String header, String charset, String end) throws IOException {
        Files.write(
                folder.resolve("Item.csv"), (header + end.replace("CR", "\r").replace("LF", "\n")).getBytes(charset));
        Random random = new Random(header.hashCode());
        Map<Integer, Object[]> committed = new TreeMap<>();
        try (Store store = new Store(folder)) {
            for (int round = 0; round < 8; round++) {
                Map<Integer, Object[]> expected = new TreeMap<>(committed);
                store.channel.begin();
                for (int i = 0; i < (round == 0 ? KEYS : 60); i++) {
                    change(store, expected, random);
                    if (i % 10 == 0) {
                        compare(store, expected, random);
                    }
                }
                if (round % 3 == 2) {
                    store.channel.rollback();
                } else {
                    store.channel.commit();
                    committed = expected;
                }
                for (int i = 0; i < 25; i++) {
                    compare(store, committed, random);
                }
            }
        }
    }

    private static void change(Store store, Map<Integer, Object[]> rows, Random random) {
        int key = random.nextInt(KEYS);
        Object[] old = rows.get(key);
        if (random.nextInt(6) == 0) {
            assertThat(store.delete(ITEM, key)).isEqualTo(rows.remove(key) == null ? 0 : 1);
        } else if (old == null) {
            rows.put(key, new Object[] {key, value(random, 1), value(random, 2)});
            store.insert(ITEM, rows.get(key));
        } else {
            int column = 1 + random.nextInt(2);
            rows.put(key, old.clone());
            rows.get(key)[column] = value(random, column);
            assertThat(store.update(ITEM, key, column, rows.get(key)[column])).isOne();
        }
    }

    private static void compare(Store store, Map<Integer, Object[]> rows, Random random) {
        Condition condition = condition(random, 2);
        assertThat(store.adaptor.canFilter(ITEM, condition)).isTrue();
        List<List<Object>> actual = store.rows(ITEM, condition);
        actual.sort(Comparator.comparing(row -> (Integer) row.get(0)));
        Query query = Query.of(ITEM, ITEM.columns(), condition);
        assertThat(actual)
                .as("%s", condition)
                .isEqualTo(query.evaluate(Cursor.of(rows.values()), ITEM.columns())
                        .map(Arrays::asList)
                        .toList());
    }

    private static String numbered(int rows) {
        return "id,text,price\n"
                + IntStream.range(0, rows).mapToObj(i -> i + ",t" + i + ",1\n").collect(Collectors.joining());
    }

    /** Spoils a row without a trace in the file's stamp, so that only a lookup which reads that row can notice. */
    private void spoilUnseenAfterALookup(Store store, int rows) throws IOException {
        FileTime old = FileTime.from(Instant.parse("2020-01-01T00:00:00Z"));
        Path file = Files.setLastModifiedTime(Files.writeString(folder.resolve("Item.csv"), numbered(rows)), old);
        assertThat(store.rows(ITEM, Store.keyIn(ITEM, 1, 2))).hasSize(2);
        Files.setLastModifiedTime(Files.writeString(file, numbered(rows).replace("\n500,", "\nbad,")), old);
    }

    @Test
    void laterLookupsReadOnlyTheirOwnRows() throws IOException {
        try (Store store = new Store(folder)) {
            spoilUnseenAfterALookup(store, 2000);
            assertThat(store.rows(ITEM, Store.keyIn(ITEM, 7, 1999, -1)))
                    .map(row -> row.get(1))
                    .containsExactly("t7", "t1999");
            assertThatThrownBy(() -> store.rows(ITEM, Store.keyIn(ITEM, 500))).hasMessageContaining("line 502");
        }
    }

    @Test
    void aFileBeyondTheIndexBudgetIsScanned() throws IOException {
        try (Store store = new Store(folder, "indexMegabytes=1")) {
            spoilUnseenAfterALookup(store, 110_000);
            assertThatThrownBy(() -> store.rows(ITEM, Store.keyIn(ITEM, 7, 8))).hasMessageContaining("line 502");
        }
    }

    @Test
    void anEditDropsTheIndex() throws IOException {
        try (Store store = new Store(folder)) {
            for (int i = 0; i < 10; i++) {
                Files.writeString(folder.resolve("Item.csv"), numbered(1000).replace("\n500,", "\n-1" + i + ","));
                assertThat(store.rows(ITEM, Store.keyIn(ITEM, -10 - i, 500)))
                        .map(row -> row.get(0))
                        .containsExactly(-10 - i);
            }
        }
    }

    @Test
    void anOpenCursorIsNotDisturbedByASave() throws IOException {
        Files.writeString(folder.resolve("Item.csv"), numbered(20_000));
        try (Store store = new Store(folder)) {
            Cursor<Object[]> rows = store.channel.select(Query.of(ITEM, ITEM.columns(), Condition.and(List.of())));
            store.save(() -> store.delete(ITEM, 19_999));
            assertThat(rows.toList()).hasSize(20_000);
            assertThat(store.rows(ITEM)).hasSize(19_999);
        }
    }

    @Test
    void aLongSearchEndsAtTheQueryTimeout() throws IOException {
        Files.writeString(folder.resolve("Item.csv"), numbered(300_000));
        try (Store store = new Store(folder, "queryTimeout=1ms")) {
            assertThatThrownBy(() -> store.rows(ITEM, Store.keyIn(ITEM, -1))).hasMessageContaining("queryTimeout");
        }
    }
}
