package dev.eof.conformance.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Key;
import dev.eof.api.ObjectNotFoundException;
import dev.eof.api.Qualifier;
import dev.eof.conformance.support.OnEveryStore;
import dev.eof.control.EditingContext;
import dev.eof.control.Page;
import dev.eof.testing.TestStore;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ReadingLinesTest extends BasketTest {
    private static final FetchSpecification<EnterpriseObject> LINES = FetchSpecification.of("Line");

    @OnEveryStore
    void linesComeWithTheirOwnerInOrder(TestStore store) {
        openBaskets(store);
        EnterpriseObject first = named("Basket", "first");
        assertThat(spelled(many(first, "lines"))).isEqualTo("abc");
        assertThat(one(many(first, "lines").get(1), "basket")).isSameAs(first);
        assertThat(first.valueForKeyPath("lines.@sum.quantity")).hasToString("6");
        assertThat(one(first, "label")).isNull();
        assertThat(requests).hasSize(1);
    }

    @Test
    void aThousandOwnersWithLinesAndTheirDestinationsTakeAtMostThreeRequests() {
        openNew(TestStore.MIXED, resource("wares"), resource("baskets"));
        elsewhere(other -> {
            for (int i = 0; i < 1000; i++) {
                EnterpriseObject basket = create(other, "Basket", "b" + i);
                for (int j = 0; j < 4; j++) {
                    create(other, "Line", i + "/" + j, "basket", basket, "ware", create(other, "Ware", i + "/" + j));
                }
            }
        });
        newContext().count(LINES.where(Key.of("ware.name").eq("none")));
        requests.clear();
        int matching = 0;
        for (EnterpriseObject basket : context.fetch(FetchSpecification.of("Basket"))) {
            for (EnterpriseObject line : many(basket, "lines")) {
                matching += line.valueForKey("name").equals(line.valueForKeyPath("ware.name")) ? 1 : 0;
            }
        }
        assertThat(matching).isEqualTo(4000);
        assertThat(requests).hasSizeLessThanOrEqualTo(3);
    }

    @OnEveryStore
    void everyWayLeadsToTheSameInstance(TestStore store) {
        openBaskets(store);
        List<EnterpriseObject> fetched =
                context.fetch(LINES.where(Qualifier.parse("ware.name = 'tea' and quantity > 1"))
                        .orderBy(Key.of("quantity").descending()));
        assertThat(spelled(fetched)).isEqualTo("db");
        EnterpriseObject b = fetched.get(1);
        assertThat(lines("first").get(1)).isSameAs(b);
        assertThat(many(named("Ware", "tea"), "lines")).hasSize(3).contains(b);
        assertThat(context.faultForGlobalID(b.globalID())).isSameAs(b);
        assertThat(context.objectForGlobalID(b.globalID())).isSameAs(b);
        assertThat(context.find("Line", b.globalID().keyValues().toArray())).containsSame(b);
        try (Stream<EnterpriseObject> all = context.stream(LINES)) {
            assertThat(all).hasSize(4).contains(b);
        }
        assertThat(newContext().faultForGlobalID(b.globalID()).valueForKey("name"))
                .isEqualTo("b");
        assertThat(context.newChildContext().localInstanceOf(b).valueForKey("name"))
                .isEqualTo("b");
        assertThat(another().newEditingContext().localInstanceOf(b).valueForKey("name"))
                .isEqualTo("b");
    }

    @OnEveryStore
    void pagesGoThroughAllLines(TestStore store) {
        openBaskets(store);
        FetchSpecification<EnterpriseObject> byName =
                LINES.orderBy(Key.of("name").ascending());
        Page<EnterpriseObject> page = context.page(byName, 3, null);
        assertThat(spelled(page.objects())).isEqualTo("abc");
        assertThat(spelled(
                        context.page(byName, 3, page.nextCursor().orElseThrow()).objects()))
                .isEqualTo("d");
    }

    @OnEveryStore
    void anObjectKeepsItsIdentityWhileItsNeighboursComeAndGo(TestStore store) {
        openBaskets(store);
        List<EnterpriseObject> lines = lines("first");
        EnterpriseObject a = lines.get(0);
        EnterpriseObject c = lines.get(2);
        List<EnterpriseObject> forRum = many(named("Ware", "rum"), "lines");
        assertThat(forRum).isEmpty();
        coordinator.transaction(other -> {
            List<EnterpriseObject> theirs = lines(other, "first");
            theirs.remove(0);
            theirs.get(1).takeValueForKey(30, "quantity");
            theirs.add(create(other, "Line", "e", "ware", named(other, "Ware", "rum")));
        });
        assertThat(c.valueForKey("quantity")).isEqualTo(30);
        assertThat(spelled(lines)).isEqualTo("bce");
        assertThat(lines.get(1)).isSameAs(c);
        assertThat(forRum).containsExactly(lines.get(2));
        assertThatThrownBy(() -> context.refreshObject(a)).isInstanceOf(ObjectNotFoundException.class);
    }

    @OnEveryStore
    void aFetchOfLinesBringsTheirOwnersUpToDate(TestStore store) {
        openBaskets(store);
        List<EnterpriseObject> lines = lines("first");
        EnterpriseObject b = lines.get(1);
        elsewhere(other -> lines(other, "first").add(0, create(other, "Line", "e")));
        assertThat(spelled(lines)).isEqualTo("abc");
        assertThat(named("Line", "b")).isSameAs(b);
        assertThat(spelled(lines)).isEqualTo("eabc");
    }

    @Test
    void anotherContextsInstanceIsFoundAlthoughItsPositionDiffers() {
        openBaskets(TestStore.H2);
        EnterpriseObject c = lines("first").get(2);
        elsewhere(other -> lines(other, "first").remove(0));
        EditingContext other = another().newEditingContext();
        assertThat(other.localInstanceOf(c)).isSameAs(lines(other, "first").get(1));
    }

    @Test
    void invalidatingAnObjectReadsItsOwnerAgain() {
        openBaskets(TestStore.H2);
        List<EnterpriseObject> lines = lines("first");
        EnterpriseObject b = lines.get(1);
        elsewhere(other -> lines(other, "first").get(1).takeValueForKey(20, "quantity"));
        context.invalidateObject(b);
        assertThat(b.valueForKey("quantity")).isEqualTo(20);
        context.refaultAllObjects();
        assertThat(lines).hasSize(3).contains(b);
    }
}
