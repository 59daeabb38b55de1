package dev.eof.conformance.reliability;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Counts on the wire what a warm save sends. Its share in each store is one update and one batch of inserts. */
class RoundTripsTest {
    /** Heartbeats and checks of the catalog come now and then, so the count is the median of several. */
    private static final int SAVES = 9;

    private final List<Relay> relays = new ArrayList<>();

    @AfterEach
    void close() throws IOException {
        for (Relay relay : relays) {
            relay.close();
        }
    }

    /** MariaDB's driver takes one request each to turn auto-commit off and on. */
    @ParameterizedTest
    @CsvSource({"POSTGRESQL, 3", "MONGODB, 3", "MARIADB, 5"})
    void aSaveToOneStoreIsItsWritesAndACommit(TestStore store, int expected) throws IOException {
        assertThat(roundTrips(Bank.create(urlsOf(store)))).containsExactly(expected);
    }

    /**
     * Each store adds a look for what others owe, the insert of its entry or marker, and the delete of that. PostgreSQL
     * also checks its deferred constraints if it follows, and announces the two writes to those who watch.
     */
    @ParameterizedTest
    @CsvSource({
        "POSTGRESQL, MONGODB, false, 6, 6",
        "MONGODB, POSTGRESQL, false, 6, 7",
        "POSTGRESQL, POSTGRESQL, true, 8, 9",
        "MARIADB, MARIADB, false, 8, 8"
    })
    void aSaveToTwoStoresAddsOnlyTheStepsOfTheJournal(
            TestStore leader, TestStore follower, boolean watching, int toLeader, int toFollower) throws IOException {
        Bank bank = Bank.create(urlsOf(leader, follower)).with("watchChanges", String.valueOf(watching));

        assertThat(roundTrips(bank)).containsExactly(toLeader, toFollower);
        try (Tables tables = new Tables(bank)) {
            assertThat(tables.entries()).isEmpty();
            assertThat(tables.markers()).isEmpty();
        }
    }

    private List<String> urlsOf(TestStore... stores) throws IOException {
        for (TestStore store : stores) {
            relays.add(new Relay(store.newUrl()));
        }
        return relays.stream().map(Relay::url).toList();
    }

    /** By store, the median over some saves. */
    private List<Integer> roundTrips(Bank bank) {
        List<List<Integer>> counts =
                relays.stream().<List<Integer>>map(relay -> new ArrayList<>()).toList();
        try (ObjectStoreCoordinator coordinator = bank.open()) {
            for (int save = 0; save < SAVES; save++) {
                try (EditingContext context = coordinator.newEditingContext()) {
                    String id = "payment " + save;
                    bank.places().forEach(place -> Bank.book(context, id, place, 0, 1));
                    // The second receipt makes the first store lead.
                    Bank.book(context, id + "/fee", 0, 0, 0);
                    List<Integer> before =
                            relays.stream().map(Relay::roundTrips).toList();
                    context.saveChanges();
                    for (int place : bank.places()) {
                        counts.get(place).add(relays.get(place).roundTrips() - before.get(place));
                    }
                }
            }
        }
        return counts.stream()
                .map(some -> some.stream().sorted().toList().get(SAVES / 2))
                .toList();
    }
}
