package dev.eof.conformance.reliability;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.FetchSpecification;
import dev.eof.api.UnknownOutcomeException;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.ReplicaSet;
import dev.eof.testing.RestartablePostgresql;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Servers are killed under a load of saves to two stores, and of saves to the dying one alone. */
class FailoverTest {
    private static final int SAVES_BETWEEN_KILLS = 10;

    @TempDir
    Path folder;

    private final Set<String> acknowledged = ConcurrentHashMap.newKeySet();
    private final Map<String, RuntimeException> failed = new ConcurrentHashMap<>();

    @Test
    void aMongodbPrimaryIsKilled() throws Exception {
        try (ReplicaSet set = ReplicaSet.start()) {
            survive(set.url("bank"), set::failOver);
        }
    }

    @Test
    void postgresqlIsKilledAndRestarted() throws Exception {
        try (RestartablePostgresql server = RestartablePostgresql.start()) {
            survive(server.url(), server::crashAndRestart);
        }
    }

    private interface Outage {
        void happen() throws Exception;
    }

    private void survive(String url, Outage outage) throws Exception {
        int kills = Integer.getInteger("kills", 1);
        Bank bank = Bank.create(List.of(url, "csv:" + folder));
        try (ObjectStoreCoordinator coordinator = bank.open()) {
            try (Tellers tellers = new Tellers(coordinator, this::record)) {
                tellers.add("across", 2, bank::transfer);
                tellers.add("within", 2, (context, id, random) -> Bank.visit(context, 0, id));
                for (int kill = 0; kill < kills; kill++) {
                    awaitMoreSaves();
                    outage.happen();
                }
                awaitMoreSaves();
            }
            assertThat(coordinator.recover().unfinished()).isEmpty();
            Set<String> stored = new HashSet<>(bank.audit(coordinator));
            coordinator.transaction(context -> context.fetchRawRows(FetchSpecification.of("Visit0"))
                    .forEach(row -> assertThat(stored.add((String) row.get("name")))
                            .as("%s is there once", row)
                            .isTrue()));
            assertThat(acknowledged)
                    .filteredOn(id -> !stored.contains(id))
                    .as("lost saves")
                    .isEmpty();
            failed.forEach((id, failure) -> {
                if (!(failure instanceof UnknownOutcomeException) && stored.contains(id)) {
                    throw new AssertionError(id + " was reported as failed, but is there", failure);
                }
            });
            System.out.printf(
                    "%d kills: %d saves acknowledged, %d failed, of which %d with an unknown outcome%n",
                    kills,
                    acknowledged.size(),
                    failed.size(),
                    failed.values().stream()
                            .filter(UnknownOutcomeException.class::isInstance)
                            .count());
        }
    }

    private void record(String transfer, RuntimeException failure) {
        if (failure == null) {
            acknowledged.add(transfer);
        } else {
            failed.put(transfer, failure);
        }
    }

    private void awaitMoreSaves() throws Exception {
        for (String kind : List.of("across", "within")) {
            long goal = count(kind) + SAVES_BETWEEN_KILLS;
            Await.until("more saves " + kind + " stores are acknowledged", () -> count(kind) >= goal);
        }
    }

    private long count(String kind) {
        return acknowledged.stream().filter(id -> id.startsWith(kind)).count();
    }
}
