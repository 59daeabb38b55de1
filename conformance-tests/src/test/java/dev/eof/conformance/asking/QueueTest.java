package dev.eof.conformance.asking;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.QueryException;
import dev.eof.api.SortOrdering;
import dev.eof.api.StoreCommand;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.spi.Cursor;
import dev.eof.conformance.support.GraphTest;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class QueueTest extends GraphTest {
    private static final String JOBS = """
            {"name": "jobs", "entities": [
              {"name": "Job", "primaryKey": ["id"],
               "attributes": [{"name": "id", "type": "int"}, {"name": "name", "type": "string", "width": 9},
                 {"name": "done", "type": "boolean"}, {"name": "rank", "type": "int"}, {"name": "laneId", "type": "int"},
                 {"name": "tags", "type": "list", "elementType": "string"}],
               "relationships": [{"name": "lane", "destination": "Lane", "joins": {"laneId": "id"}}]},
              {"name": "Mail", "primaryKey": ["id"], "attributes": [{"name": "id", "type": "int"},
                 {"name": "name", "type": "string", "width": 9}, {"name": "done", "type": "boolean"}, {"name": "rank", "type": "int"}]},
              {"name": "Parcel", "parent": "Mail", "inheritance": "vertical", "attributes": [{"name": "weight", "type": "int"}]},
              {"name": "Card", "parent": "Mail", "inheritance": "horizontal"}]}""";
    private static final String LANES = """
            {"name": "lanes", "entities": [{"name": "Lane", "primaryKey": ["id"],
              "attributes": [{"name": "id", "type": "int"}, {"name": "name", "type": "string", "width": 9}]}]}""";

    /** {@code MIXED} has the jobs in PostgreSQL, and their lanes in MongoDB. */
    @ParameterizedTest
    @EnumSource(names = {"POSTGRESQL", "MYSQL", "MARIADB", "H2", "MIXED"})
    void eachWorkerGetsTheFirstFreeRowsAndLocksNoOthers(TestStore store) {
        fill(store, 8);

        takeInTurn(waiting("Job"), "j7 j6", "j5 j4", "j3 j2");
        takeInTurn(waiting("Job").orderBy(), "j0 j1", "j2 j3");
        takeInTurn(waiting("Job").where(Qualifier.parse("tags = 'odd'")), "j7 j5", "j3 j1", "");
        takeInTurn(waiting("Job").where(Qualifier.parse("lane.name = 'even'")), "j6 j4", "j2 j0", "");
        takeInTurn(waiting("Job").orderBy(SortOrdering.descending("lane.name")), "j1 j3", "j5 j7", "j0 j2");
        takeInTurn(waiting("Mail"), "m7 m6", "m5 m4", "m3 m2");
        takeInTurn(waiting("Parcel"), "m7 m4", "m1", "");

        context.fetch(waiting("Job").where(Qualifier.parse("tags = 'odd'")).limit(1));
        assertThat(names(newContext().fetch(waiting("Job").where(Qualifier.parse("tags = 'odd'")))))
                .containsExactly("j5", "j3", "j1");
        assertThat(newContext().fetchRawRows(waiting("Job").rawRows("name").limit(1)))
                .containsExactly(Map.of("name", "j6"));
        assertThat(names(newContext().fetch(waiting("Job")))).containsExactly("j4", "j2", "j0");
    }

    @Test
    void theSearchGoesOnBehindManyLockedRows() {
        fill(TestStore.H2, 60);
        context.fetch(waiting("Job").limit(58));

        assertThat(names(newContext().fetch(waiting("Job").limit(1)))).containsExactly("j1");
    }

    @Test
    void theJobsOfOtherWorkersInTheProcessCostNoRequest() {
        fill(TestStore.H2, 8);
        FetchSpecification<EnterpriseObject> next = waiting("Job").limit(1);
        EditingContext stranger = closing(another().newEditingContext());
        stranger.fetch(next);
        List<EditingContext> workers = List.of(newContext(), newContext(), newContext());
        workers.forEach(worker -> worker.fetch(next));
        stranger.revert();
        assertThat(names(newContext().fetch(next))).containsExactly("j7");

        requests.clear();
        assertThat(names(context.fetch(next))).containsExactly("j3");
        assertThat(requests).hasSize(2);
        assertThat(names(context.fetch(next))).as("its own").containsExactly("j3");

        workers.get(0).revert();
        workers.get(1).saveChanges();
        workers.get(2).close();
        assertThat(names(newContext().fetch(next.limit(3)))).containsExactly("j6", "j5", "j4");
    }

    @ParameterizedTest
    @CsvSource({"POSTGRESQL, Job", "MYSQL, Job", "MARIADB, Job", "H2, Job", "POSTGRESQL, Mail"})
    void eightWorkersRunEachJobOnce(TestStore store, String entity) throws Exception {
        fill(store, 60);
        Queue<Object> ran = new ConcurrentLinkedQueue<>();
        Callable<Boolean> worker = () -> {
            while (true) {
                try (EditingContext own = coordinator.newEditingContext()) {
                    Optional<EnterpriseObject> job =
                            own.fetchOne(waiting(entity).limit(1));
                    if (job.isEmpty()) {
                        return true;
                    }
                    ran.add(job.get().valueForKey("id"));
                    job.get().takeValueForKey(true, "done");
                    own.saveChanges();
                }
            }
        };
        ExecutorService threads = Executors.newFixedThreadPool(8);
        try {
            for (Future<Boolean> ended : threads.invokeAll(Collections.nCopies(8, worker))) {
                ended.get();
            }
        } finally {
            threads.shutdown();
        }
        assertThat(ran)
                .containsExactlyInAnyOrderElementsOf(
                        IntStream.range(0, 60).boxed().toList());
    }

    @ParameterizedTest
    @EnumSource(names = {"SQLITE", "MONGODB", "CSV"})
    void otherStoresRefuse(TestStore store) {
        openNew(store, LANES);
        requireRefusal(context);
    }

    @Test
    void aStoreOfOnesOwnRefuses() {
        ObjectStoreCoordinator custom =
                closing(ObjectStoreCoordinator.builder(ModelGroup.parse(LANES).withUrl("lanes", "none:"))
                        .store("lanes", environment -> (query, asker) -> Cursor.of(List.<Object[]>of()))
                        .open());
        requireRefusal(closing(custom.newEditingContext()));
    }

    @Test
    void anOffsetOrACommandIsRefused() {
        assertThatThrownBy(() -> waiting("Job").offset(1))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining("offset");
        assertThatThrownBy(() -> FetchSpecification.of("Job")
                        .using(StoreCommand.sql("SELECT 1"))
                        .skipLocked())
                .isInstanceOf(QueryException.class)
                .hasMessageContaining("command");
    }

    private static void requireRefusal(EditingContext asker) {
        FetchSpecification<EnterpriseObject> lanes =
                FetchSpecification.of("Lane").locking().skipLocked();
        for (Runnable fetch : List.<Runnable>of(
                () -> asker.fetch(lanes),
                () -> asker.fetchRawRows(lanes.rawRows()),
                () -> asker.page(lanes, 1, null))) {
            assertThatThrownBy(fetch::run)
                    .isInstanceOf(UnsupportedByStoreException.class)
                    .hasMessageContainingAll("Lane", "skipLocked");
        }
    }

    /** Each context takes two objects, and keeps them while the next ones take theirs. */
    private void takeInTurn(FetchSpecification<EnterpriseObject> specification, String... expected) {
        List<EditingContext> workers = IntStream.range(0, expected.length)
                .mapToObj(unused -> newContext())
                .toList();
        assertThat(workers)
                .as("%s", specification)
                .map(worker -> String.join(" ", names(worker.fetch(specification.limit(2)))))
                .containsExactly(expected);
        workers.forEach(EditingContext::close);
    }

    private static FetchSpecification<EnterpriseObject> waiting(String entity) {
        return FetchSpecification.of(entity)
                .where(Qualifier.parse("done = false"))
                .orderBy(SortOrdering.descending("rank"))
                .locking()
                .skipLocked();
    }

    private void fill(TestStore store, int jobs) {
        open(store, JOBS, LANES);
        elsewhere(other -> {
            List<EnterpriseObject> lanes = List.of(create(other, "Lane", "even"), create(other, "Lane", "odd"));
            for (int id = 0; id < jobs; id++) {
                List<Object> tags = List.of(lanes.get(id % 2).valueForKey("name"));
                create(
                        other,
                        "Job",
                        "j" + id,
                        "id",
                        id,
                        "rank",
                        id,
                        "done",
                        false,
                        "lane",
                        lanes.get(id % 2),
                        "tags",
                        tags);
                create(
                        other,
                        List.of("Mail", "Parcel", "Card").get(id % 3),
                        "m" + id,
                        "id",
                        id,
                        "rank",
                        id,
                        "done",
                        false);
            }
        });
    }
}
