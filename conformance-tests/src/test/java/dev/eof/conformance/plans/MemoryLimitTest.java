package dev.eof.conformance.plans;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.Schema;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.QueryException;
import dev.eof.api.SortOrdering;
import dev.eof.conformance.fixture.Fixture;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A plan that would hold too many keys is refused; one that can go round the large side is not. */
class MemoryLimitTest {
    private static final int ROWS = 600;

    private Fixture fixture;
    private ObjectStoreCoordinator limited;
    private EditingContext context;

    @BeforeEach
    void load() {
        fixture = new Fixture(TestStore.H2.newUrl(), TestStore.CSV.newUrl(), Fixture::openByUrl, Schema::createAll);
        fixture.load("Owner", List.of("id", "score", "bossId"), ROWS, id -> new Object[] {id, id, id});
        fixture.load("Item", List.of("id", "whole", "ownerId"), ROWS, id -> new Object[] {id, id % 2, (long) id});
        limited = ObjectStoreCoordinator.builder(fixture.coordinator().modelGroup())
                .maxPlanKeys(50)
                .open();
        context = limited.newEditingContext();
    }

    @AfterEach
    void close() {
        context.close();
        limited.close();
        fixture.close();
    }

    @ParameterizedTest
    @CsvSource({
        "Item, owner.score > 0, Item.owner",
        "Item, id <= 51 and owner.score > 0, Item.owner",
        "Owner, boss.items.whole = 1, Owner.items"
    })
    void theRefusalNamesThePathAndTheSetting(String entity, String qualifier, String path) {
        assertThatThrownBy(() -> context.fetch(FetchSpecification.of(entity).where(Qualifier.parse(qualifier))))
                .isInstanceOf(QueryException.class)
                .hasMessageContainingAll(path, "50 keys", "maxPlanKeys");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "owner.score <= 50",
                "id <= 50 and owner.score > 0",
                "id <= 50 and owner.boss.items.whole >= 0",
                "owner.score > 0 and owner.boss.score <= 50",
                "not (owner.score < 0) and owner.score > 0 and owner.score <= 50"
            })
    void oneSmallSideIsEnough(String qualifier) {
        assertThat(context.count(FetchSpecification.of("Item").where(Qualifier.parse(qualifier))))
                .isEqualTo(50);
    }

    @Test
    void aSortByAFarKeyNeedsRoomForItsPageAlone() {
        FetchSpecification<EnterpriseObject> sorted =
                FetchSpecification.of("Item").orderBy(SortOrdering.descending("owner.score"));
        assertThat(context.fetch(sorted.limit(2)))
                .extracting(item -> item.valueForKey("id"))
                .containsExactly(ROWS, ROWS - 1);
        assertThatThrownBy(() -> context.fetch(sorted))
                .isInstanceOf(QueryException.class)
                .hasMessageContainingAll("owner.score", "maxPlanKeys");
    }
}
