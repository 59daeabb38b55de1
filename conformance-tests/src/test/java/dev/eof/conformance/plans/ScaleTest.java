package dev.eof.conformance.plans;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.Schema;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.api.StoreRequest;
import dev.eof.api.Subscription;
import dev.eof.conformance.fixture.Fixture;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestStore;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Owners in PostgreSQL, and as many items in MongoDB: item n belongs to owner n, whose boss is the next owner. The
 * system property {@code eof.plans.rows} sets how many.
 */
class ScaleTest {
    private static final int MANY_KEYS = 100_000;
    private static final int ROWS = Integer.getInteger("eof.plans.rows", MANY_KEYS);

    /** What a plan may spend on looking at a side that turns out to be large. */
    private static final int PROBES = 500;

    private static Fixture fixture;

    @BeforeAll
    static void load() {
        fixture = new Fixture(
                TestStore.POSTGRESQL.newUrl(), TestStore.MONGODB.newUrl(), Fixture::openByUrl, Schema::createAll);
        fixture.load("Owner", List.of("id", "score", "bossId"), ROWS, id -> new Object[] {id, id, id % ROWS + 1});
        fixture.load("Item", List.of("id", "whole", "ownerId"), ROWS, id -> new Object[] {id, id, (long) id});
    }

    @AfterAll
    static void close() {
        if (fixture != null) {
            fixture.close();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "Item, owner.score <= %d, 2",
        "Item, whole <= %d and owner.score > 0, 3",
        "Item, whole > 0 and owner.score <= %d, 2",
        "Owner, items.whole <= %d, 2",
        "Owner, score <= %d and items.whole > 0, 3",
        "Owner, score > 0 and items.whole <= %d, 2",
        "Item, whole <= %d and owner.boss.items.whole > 0, 7",
        "Item, owner.boss.score > 0 and owner.score <= %d, 4"
    })
    void rowsReadAreInProportionToTheResult(String entity, String format, int rowsPerObject) {
        for (int size : new int[] {10, 1000}) {
            Reading reading = read(FetchSpecification.of(entity).where(Qualifier.parse(format, size)));
            assertThat(reading.keys)
                    .containsExactlyInAnyOrderElementsOf(
                            IntStream.rangeClosed(1, size).boxed().toList());
            assertThat(reading.rows()).as("%s", reading.requests).isLessThanOrEqualTo(rowsPerObject * size + PROBES);
        }
    }

    @Test
    void aPageSortedByAFarKeyLoadsOnlyItsOwnObjects() {
        Reading reading = read(FetchSpecification.of("Item")
                .orderBy(SortOrdering.descending("owner.score"))
                .offset(1)
                .limit(3));
        assertThat(reading.keys).containsExactly(ROWS - 1, ROWS - 2, ROWS - 3);
        assertThat(reading.requests)
                .filteredOn(request -> request.statement().contains("labelCode"))
                .extracting(StoreRequest::rows)
                .containsExactly(3L);
    }

    @Test
    void aQualifierMayCarryAHundredThousandKeysEitherWay() {
        try (EditingContext context = fixture.context()) {
            assertThat(context.count(
                            FetchSpecification.of("Item").where(Qualifier.parse("owner.score <= %d", MANY_KEYS))))
                    .isEqualTo(MANY_KEYS);
            assertThat(context.count(
                            FetchSpecification.of("Owner").where(Qualifier.parse("items.whole <= %d", MANY_KEYS))))
                    .isEqualTo(MANY_KEYS);
        }
    }

    @Test
    void aPrefetchMayNeedAHundredThousandKeys() {
        try (EditingContext context = fixture.context()) {
            List<EnterpriseObject> items = context.fetch(FetchSpecification.of("Item")
                    .where(Qualifier.parse("id <= %d", MANY_KEYS))
                    .prefetch("owner"));
            List<StoreRequest> later = new ArrayList<>();
            try (Subscription listening = fixture.coordinator().onRequest(later::add)) {
                assertThat(items.stream()
                                .filter(item -> item.valueForKey("id").equals(item.valueForKeyPath("owner.score")))
                                .count())
                        .isEqualTo(MANY_KEYS);
            }
            assertThat(later).isEmpty();
        }
    }

    private record Reading(List<Object> keys, List<StoreRequest> requests) {
        long rows() {
            return requests.stream().mapToLong(StoreRequest::rows).sum();
        }
    }

    private static Reading read(FetchSpecification<EnterpriseObject> fetch) {
        List<StoreRequest> requests = new ArrayList<>();
        try (Subscription listening = fixture.coordinator().onRequest(requests::add);
                EditingContext context = fixture.context()) {
            Reading reading = new Reading(
                    context.fetch(fetch).stream()
                            .map(object -> object.valueForKey("id"))
                            .toList(),
                    requests);
            if (ROWS > MANY_KEYS) {
                System.out.printf(
                        "%s: %d objects, %d rows read in %d requests%n",
                        fetch, reading.keys.size(), reading.rows(), requests.size());
            }
            return reading;
        }
    }
}
