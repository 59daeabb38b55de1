package dev.eof.conformance.reports;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.ConflictException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.ModelException;
import dev.eof.api.Qualifier;
import dev.eof.api.QueryException;
import dev.eof.api.StoreCommand;
import dev.eof.api.ValidationException;
import dev.eof.api.model.Entity;
import dev.eof.api.model.FlattenedAttribute;
import dev.eof.api.model.ModelGroup;
import dev.eof.conformance.support.OnEveryStore;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestStore;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DerivedAttributeTest extends Shop {
    private static final String MODEL = """
            {"name": "m", "entities": [{"name": "E", "primaryKey": ["id"], "attributes": [
              {"name": "id", "type": "int"}, {"name": "a", "type": "int"}, {"name": "b", "type": "int"}, {"name": "big", "type": "long"},
              {"name": "a-b", "type": "string"}, {"name": "unit price", "type": "decimal"}, {"name": "real", "type": "double"},
              {"name": "born", "type": "date"}, %s],
              "relationships": [{"name": "others", "destination": "E", "toMany": true, "joins": {"id": "a"}}]}]}""";

    @OnEveryStore
    void worksWhereverAnAttributeDoes(TestStore store) {
        openShop(store);
        assertThat(names(context.fetch(
                        all("Line", "-amount", "name").where(Qualifier.parse("amount between 2.5 and 5")))))
                .containsExactly("a1", "b1", "a2");
        assertThat(names(context.fetch(
                        all("Line", "name").where(Qualifier.parse("amount = nil or amount > order.gross")))))
                .containsExactly("b2");
        assertThat(names(context.fetch(all("Line", "name").where(Qualifier.parse("month = '2026-02-01'")))))
                .containsExactly("b1", "b2");
        assertThat(names(context.fetch(all("Order", "gross").where(Qualifier.parse("lines.amount > 3")))))
                .containsExactly("B", "A");
        assertThat(rows(all("Order", "name"), "month", "total", "gross"))
                .containsExactly("[2026-01-01, 23.50, 28.200]", "[2026-02-01, 4.00, 4.800]", "[null, 0, 0.0]");
        assertThat(rows(all("Product", "area"), "name", "area")).containsExactly("[Jam, null]", "[Tea, 9]");
        String cursor =
                context.page(all("Line", "-amount"), 2, null).nextCursor().orElseThrow();
        assertThat(names(context.page(all("Line", "-amount"), 3, cursor).objects()))
                .containsExactly("b1", "a2", "b2");
    }

    @Test
    void followsUnsavedEditsAndUndo() {
        openShop(TestStore.MIXED);
        EnterpriseObject order = named("Order", "B");
        EditingContext child = closing(context.newChildContext());
        named("Product", "Jam").takeValueForKey("5", "price");
        assertThat(child.localInstanceOf(order).valueForKey("total")).isEqualTo(new BigDecimal("5.00"));
        create(context, "Line", "b3", "order", order, "quantity", 2)
                .takeValueForKey(named("Product", "Tea"), "product");
        assertThat(order.valueForKey("gross")).isEqualTo(new BigDecimal("12.000"));
        assertThat(Qualifier.parse("total = 10 and month < '2026-02-02'").evaluateWithObject(order))
                .isTrue();
        context.undo();
        assertThat(order.valueForKey("total")).isEqualTo(new BigDecimal("5.00"));
        assertThat(named("Line", "b2").valueForKey("amount")).isNull();
        assertThat(named("Line", "b2").valueForKey("month")).isEqualTo(LocalDate.of(2026, 2, 1));
    }

    @Test
    void isReadOnlyAndReadsHiddenAttributes() {
        openShop(TestStore.H2);
        context.updateAll(all("Product"), Map.of("cost", 1.5));
        context.saveChanges();
        assertThat(stored("Product", "Tea", "doubleCost")).isEqualTo(3.0);
        assertThatThrownBy(() -> named("Line", "a1").takeValueForKey(1, "amount"))
                .isInstanceOf(ValidationException.class)
                .hasMessageContaining("derived");
        assertThatThrownBy(() -> newContext().restrict("Line", Qualifier.parse("amount > 1")))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining("Line.amount");
    }

    @Test
    void readingItReadsWhatItIsMadeOf() {
        openShop(TestStore.H2);
        EnterpriseObject line = named("Line", "a1");
        Object amount = line.valueForKey("amount");
        coordinator.transaction(other -> named(other, "Line", "a1").takeValueForKey(9, "quantity"));
        line.takeValueForKey(amount.toString(), "name");
        assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a - b                  | long
            a-b                    | string
            -a * (b + 2)           | long
            a * b * a              | decimal
            big + 1                | decimal
            a * `unit price`       | decimal
            a * .5                 | decimal
            a + real               | double
            YEAR(month(born))      | date
            others.@count          | int
            others.others.@count   | int
            others.@max.born       | date
            """)
    void hasATypeThatNoValueOverflows(String definition, String type) {
        Entity entity =
                ModelGroup.parse(MODEL.formatted(derived("x", definition))).entity("E");
        assertThat(((FlattenedAttribute) entity.property("x")).attribute().type())
                .hasToString(type);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a / b            | at column 3, expected +, - or *
            a *              | expected a key path, a number or a parenthesis
            (a + b           | expected ')'
            a + bb           | E has no key 'bb'
            a + born         | need numbers, not the type date
            week(born)       | no function 'week'
            month(a)         | needs a date
            others.a + 1     | must lead through to-ones
            x + 1            | uses itself
            others.@sum.born | needs numbers
            @count           | must follow a to-many
            """)
    void aDefinitionThatDoesNotFitIsAModelError(String definition, String message) {
        assertThatThrownBy(() -> ModelGroup.parse(MODEL.formatted(derived("x", definition))))
                .isInstanceOf(ModelException.class)
                .hasMessageContainingAll("E.x", message);
    }

    @Test
    void aTypeThatIsStatedMustAgree() {
        String typed = MODEL.formatted("{\"name\": \"x\", \"type\": \"%s\", \"definition\": \"a * b\"}");
        assertThat(ModelGroup.parse(typed.formatted("long")).warnings()).isEmpty();
        assertThatThrownBy(() -> ModelGroup.parse(typed.formatted("int")))
                .isInstanceOf(ModelException.class)
                .hasMessageContainingAll("E.x", "gives the type long");
    }

    @Test
    void anOpenEndLiesInTheLastPeriod() {
        openShop(TestStore.POSTGRESQL);
        context.fetchRawRows(
                all("Order").using(StoreCommand.sql("UPDATE orders SET placed = 'infinity' WHERE name = 'C'")));
        LocalDate last = LocalDate.MAX.withDayOfMonth(1);
        assertThat(stored("Order", "C", "month")).isEqualTo(last);
        assertThat(rows(all("Order", "-month").limit(1), "month", "@count")).containsExactly("[" + last + ", 1]");
    }

    @Test
    void definitionsCannotGrowWithoutBound() {
        String doubling = IntStream.range(0, 40)
                .mapToObj(i -> derived("x" + i, i == 39 ? "a + a" : "x" + (i + 1) + " + x" + (i + 1)))
                .collect(Collectors.joining(", "));
        for (String attributes : List.of(doubling, derived("x", "(".repeat(100_000) + "a"))) {
            assertThatThrownBy(() -> ModelGroup.parse(MODEL.formatted(attributes)))
                    .isInstanceOf(ModelException.class)
                    .hasMessageContaining("more than 200 parts");
        }
    }

    private static String derived(String name, String definition) {
        return "{\"name\": \"" + name + "\", \"definition\": \"" + definition + "\"}";
    }
}
