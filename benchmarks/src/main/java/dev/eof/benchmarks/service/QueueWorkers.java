package dev.eof.benchmarks.service;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Eight workers drain a queue, a job to a transaction, against {@code FOR UPDATE SKIP LOCKED} by hand. */
final class QueueWorkers {
    private static final int WORKERS = 8;
    private static final int JOBS = Math.min(2000, ServiceReport.ROWS);
    private static final String MODEL = """
            {"name": "jobs", "entities": [{"name": "Job", "externalName": "job", "primaryKey": ["id"],
              "attributes": [{"name": "id", "type": "int"}, {"name": "runs", "type": "int", "required": true}]}]}""";
    private static final FetchSpecification<EnterpriseObject> NEXT = FetchSpecification.of("Job")
            .where(Qualifier.parse("runs = 0"))
            .orderBy(SortOrdering.ascending("id"))
            .limit(1)
            .locking()
            .skipLocked();

    private QueueWorkers() {}

    static void run() throws Exception {
        // The workers leave the compiler little of the processors, so a fetch and a save settle only after many jobs.
        measure("PostgreSQL", TestStore.POSTGRESQL.newUrl(), 50);
        measure("MySQL", TestStore.MYSQL.newUrl(), 6);
    }

    private static void measure(String store, String url, int warmUps) throws Exception {
        ExecutorService threads = Executors.newFixedThreadPool(WORKERS);
        List<Connection> connections = new ArrayList<>();
        try (Connection connection = DriverManager.getConnection(url);
                Statement statement = connection.createStatement();
                ObjectStoreCoordinator coordinator =
                        ObjectStoreCoordinator.open(ModelGroup.parse(MODEL).withUrl("jobs", url))) {
            statement.execute("CREATE TABLE job (id INTEGER PRIMARY KEY, runs INTEGER NOT NULL)");
            statement.execute("CREATE INDEX job_waiting ON job (runs, id)");
            List<Callable<List<Integer>>> byHand = new ArrayList<>();
            for (int i = 0; i < WORKERS; i++) {
                Connection own = DriverManager.getConnection(url);
                connections.add(own);
                own.setAutoCommit(false);
                own.setTransactionIsolation(Connection.TRANSACTION_READ_COMMITTED);
                byHand.add(() -> work(own));
            }
            new Duel("%d workers drain a queue of %,d jobs".formatted(WORKERS, JOBS), store, warmUps, 4)
                    .run(
                            () -> refill(statement),
                            () -> drain(threads, Collections.nCopies(WORKERS, () -> work(coordinator))),
                            () -> drain(threads, byHand));
        } finally {
            threads.shutdown();
            for (Connection own : connections) {
                own.close();
            }
        }
    }

    private static boolean refill(Statement statement) throws SQLException {
        statement.execute("TRUNCATE TABLE job");
        return statement.execute("INSERT INTO job VALUES "
                + IntStream.range(0, JOBS).mapToObj(id -> "(" + id + ", 0)").collect(Collectors.joining(", ")));
    }

    private static int drain(ExecutorService threads, List<Callable<List<Integer>>> workers) throws Exception {
        List<Integer> ran = new ArrayList<>();
        for (Future<List<Integer>> worker : threads.invokeAll(workers)) {
            ran.addAll(worker.get());
        }
        Collections.sort(ran);
        if (!ran.equals(IntStream.range(0, JOBS).boxed().toList())) {
            throw new IllegalStateException("Not every job ran once: there were " + ran.size() + " runs of " + JOBS);
        }
        return ran.size();
    }

    private static List<Integer> work(ObjectStoreCoordinator coordinator) {
        List<Integer> ran = new ArrayList<>();
        while (true) {
            try (EditingContext context = coordinator.newEditingContext()) {
                Optional<EnterpriseObject> job = context.fetchOne(NEXT);
                if (job.isEmpty()) {
                    return ran;
                }
                ran.add((Integer) job.get().valueForKey("id"));
                job.get().takeValueForKey(1, "runs");
                context.saveChanges();
            }
        }
    }

    private static List<Integer> work(Connection connection) throws SQLException {
        List<Integer> ran = new ArrayList<>();
        try (PreparedStatement next = connection.prepareStatement(
                        "SELECT id, runs FROM job WHERE runs = 0 ORDER BY id LIMIT 1 FOR UPDATE SKIP LOCKED");
                PreparedStatement finish = connection.prepareStatement("UPDATE job SET runs = 1 WHERE id = ?")) {
            while (true) {
                try (ResultSet job = next.executeQuery()) {
                    if (!job.next()) {
                        connection.commit();
                        return ran;
                    }
                    ran.add(job.getInt(1));
                    finish.setInt(1, job.getInt(1));
                }
                finish.executeUpdate();
                connection.commit();
            }
        }
    }
}
