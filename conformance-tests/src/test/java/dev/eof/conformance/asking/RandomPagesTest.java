package dev.eof.conformance.asking;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.conformance.differential.HardValues;
import dev.eof.conformance.fixture.Row;
import dev.eof.conformance.support.GraphTest;
import dev.eof.control.EditingContext;
import dev.eof.control.Page;
import dev.eof.testing.TestStore;
import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Turns pages of random sorts both ways, while another process inserts and deletes, and holds each page to a sort of
 * plain maps. {@code eof.sequences} multiplies the walks, and {@code eof.seed} chooses others.
 */
class RandomPagesTest extends GraphTest {
    private static final String THINGS = """
            {"name": "things", "entities": [
              {"name": "Shelf", "primaryKey": ["id"],
               "attributes": [{"name": "id", "type": "int"}, {"name": "text", "type": "string", "width": 20}],
               "relationships": [{"name": "things", "destination": "Thing", "toMany": true, "joins": {"id": "shelfId"}}]},
              {"name": "Thing", "primaryKey": ["code", "id"],
               "attributes": [{"name": "code", "type": "string", "width": 20}, {"name": "id", "type": "int"},
                 {"name": "kind", "type": "string", "width": 9}, {"name": "shelfId", "type": "int"}, {"name": "makerId", "type": "int"},
                 {"name": "text", "type": "string", "width": 20}, {"name": "note", "type": "string"},
                 {"name": "whole", "type": "int", "required": true}, {"name": "big", "type": "long"},
                 {"name": "price", "type": "decimal", "precision": 30, "scale": 10}, {"name": "ratio", "type": "double"},
                 {"name": "flag", "type": "boolean"}, {"name": "born", "type": "date"}, {"name": "clock", "type": "time", "precision": 3},
                 {"name": "moment", "type": "datetime", "precision": 3}, {"name": "stamp", "type": "instant", "precision": 3},
                 {"name": "token", "type": "uuid"}, {"name": "content", "type": "bytes", "width": 9}, {"name": "reference", "type": "objectId"},
                 {"name": "worth", "definition": "price * whole"}, {"name": "month", "definition": "month(born)"},
                 {"name": "weekday", "type": "string", "width": 9, "valueClass": "java.time.DayOfWeek"},
                 {"name": "place", "type": "embedded", "attributes": [{"name": "city", "type": "string"}, {"name": "floor", "type": "int"}]}],
               "relationships": [{"name": "shelf", "destination": "Shelf", "joins": {"shelfId": "id"}},
                 {"name": "maker", "destination": "Maker", "joins": {"makerId": "id"}}]}%s]}""";
    private static final String TOOL = """
            , {"name": "Tool", "parent": "Thing", "inheritance": "%s", %s "attributes": [{"name": "size", "type": "int"}]}""";
    private static final String MAKERS = """
            {"name": "makers", "entities": [{"name": "Maker", "primaryKey": ["id"],
              "attributes": [{"name": "id", "type": "int"}, {"name": "text", "type": "string", "width": 20}]}]}""";
    private static final List<String> VALUES =
            List.of("text note whole big price ratio flag born clock moment stamp token content reference weekday place"
                    .split(" "));
    private static final List<String> SORTS = Stream.concat(
                    VALUES.stream().map(key -> key.equals("place") ? "place.floor" : key),
                    Stream.of(
                            "id",
                            "code",
                            "code:i",
                            "text:i",
                            "shelf.text",
                            "shelf.text:i",
                            "maker.text",
                            "worth",
                            "month"))
            .toList();
    private static final int WALKS = 6 * Integer.getInteger("eof.sequences", 1);

    private final List<Map<String, Object>> rows = new ArrayList<>();
    private final Map<String, List<Object>> choices = new HashMap<>();
    private final List<Map<String, Object>> targets = new ArrayList<>();
    private Random random;
    private String layout;
    private int made;

    static Stream<Object[]> layouts() {
        return Stream.concat(
                everyStore().map(store -> new Object[] {store, "none"}),
                Stream.of(
                        new Object[] {TestStore.MYSQL, "none"},
                        new Object[] {TestStore.H2, "singleTable"},
                        new Object[] {TestStore.POSTGRESQL, "vertical"},
                        new Object[] {TestStore.MIXED, "horizontal"}));
    }

    @ParameterizedTest
    @MethodSource("layouts")
    void eachPageIsTheNextStretchOfASortInMemory(TestStore store, String inheritance) {
        layout = inheritance;
        random = new Random(Long.getLong("eof.seed", 1) * 1000 + store.ordinal() * 20L + layout.length());
        String restriction = layout.equals("singleTable") ? "\"restrictingQualifier\": \"kind = 'Tool'\"," : "";
        openNew(store, THINGS.formatted(layout.equals("none") ? "" : TOOL.formatted(layout, restriction)), MAKERS);
        chooseValues(
                !List.of(TestStore.SQLITE, TestStore.MARIADB, TestStore.MYSQL).contains(store));
        elsewhere(other -> {
            for (int id = 0; id < 4; id++) {
                Row target = Row.of("Shelf").with("id", id).with("text", pick(choices.get("text")));
                target.insertInto(other);
                new Row("Maker", target.values()).insertInto(other);
                targets.add(target.values());
            }
            IntStream.range(0, 24).forEach(unused -> insert(other));
        });
        IntStream.range(0, WALKS).forEach(unused -> walk());
        walkShelves(SortOrdering.parse(pick(List.of("-things.@count", "things.@sum.big", "-things.@avg.price"))));
        walkShelves(SortOrdering.parse(pick(List.of("things.@min.text", "-things.@max.born", "-things.@sum.worth"))));
    }

    private void walkShelves(SortOrdering aggregate) {
        FetchSpecification<EnterpriseObject> shelves = FetchSpecification.of("Shelf");
        String cursor = null;
        for (EnterpriseObject shelf :
                SortOrdering.sorted(context.fetch(shelves), List.of(aggregate, SortOrdering.ascending("id")))) {
            Page<EnterpriseObject> page = context.page(shelves.orderBy(aggregate), 1, cursor);
            assertThat(page.objects()).as("by %s", aggregate).containsExactly(shelf);
            cursor = page.nextCursor().orElse(null);
        }
        assertThat(cursor).isNull();
    }

    /** Few values for each attribute make long ties. */
    private void chooseValues(boolean holdsNaN) {
        for (String key : VALUES) {
            List<?> all = key.equals("weekday")
                    ? Stream.of(DayOfWeek.values()).map(Enum::name).toList()
                    : HardValues.of(models.entity("Thing").attribute(key));
            List<Object> some = new ArrayList<>(List.of(pick(all), pick(all), pick(all)));
            some.addAll(key.equals("text") ? List.of("a", "A") : List.of());
            some.add(key.equals("ratio") && holdsNaN ? Double.NaN : pick(all));
            some.add(key.equals("whole") ? 0 : null);
            choices.put(key, some);
        }
    }

    private void insert(EditingContext other) {
        String entity = layout.equals("none") || random.nextBoolean() ? "Thing" : "Tool";
        Row row = Row.of(entity).with("code", pick(List.of("a", "B", "b"))).with("kind", entity);
        row.with("id", made++ * 37 % 1009);
        if (layout.equals("horizontal") && !rows.isEmpty() && random.nextBoolean()) {
            Map<String, Object> twin = pick(rows);
            if (rows.stream()
                    .noneMatch(each -> each.get("id").equals(twin.get("id"))
                            && each.get("kind").equals(entity))) {
                row.with("id", twin.get("id")).with("code", twin.get("code"));
            }
        }
        VALUES.forEach(key -> row.with(key, pick(choices.get(key))));
        Map<String, Object> plain = new HashMap<>(row.values());
        if (plain.get("price") instanceof BigDecimal price) {
            plain.put("worth", price.multiply(BigDecimal.valueOf((Integer) plain.get("whole"))));
        }
        plain.put("month", plain.get("born") instanceof LocalDate born ? born.withDayOfMonth(1) : null);
        for (String toOne : List.of("shelf", "maker")) {
            if (random.nextInt(4) > 0) {
                plain.put(toOne, pick(targets));
                row.with(toOne + "Id", ((Map<?, ?>) plain.get(toOne)).get("id"));
            }
        }
        row.insertInto(other);
        rows.add(plain);
    }

    private void walk() {
        List<SortOrdering> sort = Stream.generate(
                        () -> SortOrdering.parse((random.nextBoolean() ? "-" : "") + pick(SORTS)))
                .limit(random.nextInt(4))
                .toList();
        String entity = layout.equals("none") || random.nextInt(3) > 0 ? "Thing" : "Tool";
        Qualifier filter =
                Qualifier.parse(pick(List.of("true", "true", "id > 200", "maker.id != 1", "place.city != 'a'")));
        FetchSpecification<EnterpriseObject> specification =
                FetchSpecification.of(entity).where(filter).orderBy(sort);
        List<SortOrdering> total = Stream.concat(
                        sort.stream(), Stream.of("code", "id", "kind").map(SortOrdering::ascending))
                .toList();
        Qualifier wanted = entity.equals("Tool") ? filter.and(Qualifier.parse("kind = 'Tool'")) : filter;
        Optional<String> cursor = Optional.empty();
        Map<String, Object> edge = null;
        boolean backward = false;
        for (int turn = 0; turn < 8; turn++) {
            List<Map<String, Object>> all = wanted.filter(rows);
            if (edge != null && !all.contains(edge)) {
                all.add(edge);
            }
            all = SortOrdering.sorted(all, total);
            int at = edge == null ? -1 : all.indexOf(edge);
            int size = 1 + random.nextInt(6);
            int from = backward ? Math.max(0, at - size) : at + 1;
            int to = backward ? at : Math.min(all.size(), from + size);
            List<Map<String, Object>> expected = all.subList(from, to);

            Page<EnterpriseObject> page = newContext().page(specification, size, cursor.orElse(null));

            assertThat(page.objects())
                    .as("%s %s %s", specification, backward ? "before" : "after", edge)
                    .extracting(object -> object.entityName() + object.valueForKey("id"))
                    .isEqualTo(expected.stream()
                            .map(row -> "" + row.get("kind") + row.get("id"))
                            .toList());
            assertThat(page.nextCursor().isPresent()).isEqualTo(backward || to < all.size());
            assertThat(page.previousCursor().isPresent()).isEqualTo(backward ? from > 0 : edge != null);
            backward = page.nextCursor().isEmpty() || (page.previousCursor().isPresent() && random.nextInt(4) == 0);
            cursor = backward ? page.previousCursor() : page.nextCursor();
            if (expected.isEmpty() || cursor.isEmpty()) {
                return;
            }
            edge = expected.get(backward ? 0 : expected.size() - 1);
            if (random.nextInt(4) == 0) {
                replace(random.nextBoolean() ? edge : pick(rows));
            }
        }
    }

    private void replace(Map<String, Object> row) {
        elsewhere(other -> {
            insert(other);
            other.deleteObject(other.fetchOne(FetchSpecification.of((String) row.get("kind"))
                            .shallow()
                            .where(Qualifier.parse("id = %@", row.get("id"))))
                    .orElseThrow());
        });
        rows.remove(row);
    }

    private <T> T pick(List<T> items) {
        return items.get(random.nextInt(items.size()));
    }
}
