package dev.eof.conformance.fetching;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.DatabaseChannel;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.EnterpriseObjectsException;
import dev.eof.api.FetchSpecification;
import dev.eof.api.GlobalID;
import dev.eof.api.SortOrdering;
import dev.eof.conformance.support.AtEveryDepth;
import dev.eof.conformance.support.HarbourTest;
import dev.eof.testing.TestStore;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class BatchingTest extends HarbourTest {
    private static final int SHIPS = 120;
    private static final FetchSpecification<EnterpriseObject> BY_CARGO =
            FetchSpecification.of("Ship").orderBy(SortOrdering.ascending("cargo"));

    /** Notes when it is woken, and objects to one name. */
    public static class Beacon extends EnterpriseObject {
        static final List<Object> WOKEN = new ArrayList<>();

        public Beacon() {}

        @Override
        protected void awakeFromFetch() {
            WOKEN.add(valueForKey("name"));
            if (valueForKey("name").equals("Dark")) {
                throw new UnsupportedOperationException("Dark");
            }
        }
    }

    private void openFleet(int depth) {
        open(TestStore.H2, HARBOUR);
        elsewhere(other -> {
            for (int i = 0; i < SHIPS; i++) {
                EnterpriseObject port = create(other, "Port", "Port " + i);
                EnterpriseObject ship = create(other, "Ship", "Ship " + i, "id", i, "cargo", i, "port", port);
                create(other, "Cabin", "Cabin " + i, "ship", ship);
            }
        });
        nest(depth);
    }

    private void assertWalksInFewRequests(Stream<EnterpriseObject> ships) {
        requests.clear();
        assertThat(ships.map(ship -> ship.valueForKeyPath("port.name") + ", " + names(many(ship, "cabins")))
                        .toList())
                .isEqualTo(IntStream.range(0, SHIPS)
                        .mapToObj(i -> "Port " + i + ", [Cabin " + i + "]")
                        .toList());
        assertThat(requests).hasSizeLessThan(SHIPS / 5);
    }

    @AtEveryDepth
    void faultsOfObjectsFoundByKeyFireTogether(int depth) {
        openFleet(depth);
        assertWalksInFewRequests(
                IntStream.range(0, SHIPS)
                        .mapToObj(id -> context.find("Ship", id).orElseThrow())
                        .toList()
                        .stream());
    }

    @AtEveryDepth
    void faultsMadeFromGlobalIdsFireTogether(int depth) {
        openFleet(depth);
        assertWalksInFewRequests(
                IntStream.range(0, SHIPS)
                        .mapToObj(id -> context.faultForGlobalID(GlobalID.of("Ship", id)))
                        .toList()
                        .stream());
    }

    @AtEveryDepth
    void faultsInAStreamFireTogether(int depth) {
        openFleet(depth);
        try (Stream<EnterpriseObject> ships = context.stream(BY_CARGO)) {
            assertWalksInFewRequests(ships);
        }
    }

    @AtEveryDepth
    void faultsInAChannelLoopFireTogether(int depth) {
        openFleet(depth);
        onChannel(
                BY_CARGO,
                channel -> assertWalksInFewRequests(
                        Stream.generate(channel::fetchObject).limit(SHIPS)));
    }

    @AtEveryDepth
    void manyLinksAreAddedFromTheFarSideInFewRequests(int depth) {
        openFleet(depth);
        elsewhere(other -> create(other, "Route", "Tramp"));
        EnterpriseObject route = named("Route", "Tramp");
        List<EnterpriseObject> ships = context.fetch(BY_CARGO);
        requests.clear();
        ships.forEach(ship -> many(ship, "routes").add(route));
        saveToStore();
        assertThat(requests).hasSizeLessThan(SHIPS / 5);
        assertThat(context.count(FetchSpecification.of("Licence"))).isEqualTo(SHIPS);
    }

    @AtEveryDepth
    void manyOwnersAreDeletedInFewRequests(int depth) {
        openFleet(depth);
        List<EnterpriseObject> ships = context.fetch(BY_CARGO);
        requests.clear();
        ships.forEach(context::deleteObject);
        saveToStore();
        assertThat(requests.size()).isLessThan(SHIPS / 5);
        assertThat(storedNames("Cabin")).isEmpty();
    }

    private void onChannel(FetchSpecification<?> specification, Consumer<DatabaseChannel> loop) {
        database().beginTransaction();
        try (DatabaseChannel channel = new DatabaseChannel(database())) {
            channel.selectObjectsWithFetchSpecification(specification, context);
            loop.accept(channel);
        } finally {
            database().rollbackTransaction();
        }
    }

    private FetchSpecification<?> openBeacons(String... names) {
        openNew(TestStore.H2, model("""
                {"name": "Beacon", "externalName": "BEACON", "className": "%s", "primaryKey": ["id"], "attributes": [ID_AND_NAME,
                  {"name": "lit", "externalName": "LIT", "type": "int"}]}""".formatted(Beacon.class.getName())));
        sql("ALTER TABLE BEACON ALTER COLUMN LIT SET DATA TYPE BIGINT");
        nextDoor(other -> Stream.of(names).forEach(name -> create(other, "Beacon", name)));
        context = newContext();
        Beacon.WOKEN.clear();
        return FetchSpecification.of("Beacon").orderBy(SortOrdering.ascending("name"));
    }

    @Test
    void aChannelWakesEachObjectInItsTurnAndFailsInTurn() {
        onChannel(openBeacons("Amber", "Blue", "Cyan", "Dark", "Ember"), channel -> {
            List<Object> delivered = new ArrayList<>();
            for (int i = 0; i < 3; i++) {
                delivered.add(channel.fetchObject().valueForKey("name"));
                assertThat(Beacon.WOKEN).isEqualTo(delivered);
            }
            assertThatThrownBy(channel::fetchObject).hasMessageContaining("Dark");
        });
    }

    @Test
    void anObjectThatWasReadAheadOfACancelledFetchIsStillWokenOnce() {
        FetchSpecification<?> beacons = openBeacons("Amber", "Blue", "Cyan", "Ember", "Flame");
        onChannel(beacons, channel -> {
            List<EnterpriseObject> first = List.of(channel.fetchObject(), channel.fetchObject());
            channel.cancelFetch();
            assertThat(Beacon.WOKEN).isEqualTo(names(first));
            assertThat(names(context.fetch(beacons))).hasSize(5).isEqualTo(Beacon.WOKEN);
        });
    }

    @Test
    void aRowThatCannotBeReadFailsOnlyInItsTurn() {
        FetchSpecification<?> beacons = openBeacons("Amber", "Blue", "Cyan", "Ember");
        sql("UPDATE BEACON SET LIT = 5000000000 WHERE \"name\" = 'Ember'");
        onChannel(beacons, channel -> {
            assertThat(names(Stream.generate(channel::fetchObject).limit(3).toList()))
                    .containsExactly("Amber", "Blue", "Cyan");
            assertThatThrownBy(channel::fetchObject)
                    .isInstanceOf(EnterpriseObjectsException.class)
                    .hasMessageContaining("Beacon.lit");
        });
    }
}
