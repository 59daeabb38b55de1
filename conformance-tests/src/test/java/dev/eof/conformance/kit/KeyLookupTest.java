package dev.eof.conformance.kit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.Schema;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.GlobalID;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Query;
import dev.eof.conformance.fixture.Fixture;
import dev.eof.conformance.fixture.Row;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestStore;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class KeyLookupTest {
    private final List<Query> queries = new ArrayList<>();

    @Test
    void anAdaptorThatAcceptsOnlySetsOfKeysNeverScansForOneObject() {
        String url = TestStore.H2.newUrl();
        try (Fixture fixture = new Fixture(
                url,
                url,
                settings -> Tampered.adaptor(
                        Fixture.openByUrl(settings),
                        Tampered.queries(this::noted),
                        Set.of(),
                        100,
                        KeyLookupTest::isSetOfKeys),
                Schema::createAll)) {
            fixture.save(
                    Row.owner(1, "Ann"),
                    Row.item(1).with("ownerId", 1L),
                    Row.item(2),
                    Row.part(1, "a", 1),
                    Row.part(1, "b", 2),
                    Row.part(2, "b", 3));
            queries.clear();
            EditingContext context = fixture.context();

            EnterpriseObject part = context.find("Part", 1, "b").orElseThrow();
            assertThat(part.valueForKeyPath("item.owner.name")).isEqualTo("Ann");
            assertThat(part.valueForKeyPath("item.parts.@count")).isEqualTo(2);
            assertThat(context.find("Item", 3)).isEmpty();
            assertThat(context.faultForGlobalID(GlobalID.of("Part", 2, "b")).valueForKey("quantity"))
                    .isEqualTo(3);
            context.refreshObject(part);

            assertThat(queries).hasSize(7).extracting(Query::condition).allMatch(KeyLookupTest::isSetOfKeys);
            fixture.fetch("Part").where("itemId = 1 and quantity = 2").gives("1/b");
        }
    }

    private Query noted(Query query) {
        queries.add(query);
        return query;
    }

    private static boolean isSetOfKeys(Condition condition) {
        return condition instanceof Condition.In in
                && List.of("[id]", "[itemId]", "[itemId, code]")
                        .contains(in.attributes().stream()
                                .map(each -> each.name())
                                .toList()
                                .toString());
    }
}
