package dev.eof.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.eof.access.Schema;
import dev.eof.api.FetchSpecification;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestServers;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;

/** Streams millions of rows as objects from each kind of store, following a relationship of each, in a small heap. */
public final class Streaming {
    private static final int DEPARTMENTS = 1000;
    private static final String MODEL = """
            {"name": "staff", "entities": [
              {"name": "Department", "primaryKey": ["id"], "attributes": [{"name": "id", "type": "int"}, {"name": "name", "type": "string"}]},
              {"name": "Employee", "primaryKey": ["id"],
               "attributes": [{"name": "id", "type": "int"}, {"name": "name", "type": "string"},
                 {"name": "salary", "type": "decimal", "precision": 10, "scale": 2}, {"name": "hired", "type": "date"},
                 {"name": "departmentId", "type": "int"}],
               "relationships": [{"name": "department", "destination": "Department", "joins": {"departmentId": "id"}}]}]}""";

    private Streaming() {}

    public static void main(String[] arguments) throws IOException {
        System.out.println("Largest heap: " + (Runtime.getRuntime().maxMemory() >> 20) + " MB");
        Path folder = Files.createDirectories(
                Path.of("benchmarks", "target", "streaming").toAbsolutePath());
        ModelGroup csv = ModelGroup.parse(MODEL).withUrl("staff", "csv:" + folder);
        writeCsv(folder, 1_000_000);
        stream("MongoDB", copy(csv, TestServers.mongodb().newDatabase()), 1_000_000);
        writeCsv(folder, 5_000_000);
        stream("CSV", csv, 5_000_000);
        stream("PostgreSQL", copy(csv, TestServers.postgresql().newDatabase()), 5_000_000);
        Files.delete(folder.resolve("Employee.csv"));
    }

    private static void writeCsv(Path folder, int rows) throws IOException {
        try (Writer departments = Files.newBufferedWriter(folder.resolve("Department.csv"));
                Writer employees = Files.newBufferedWriter(folder.resolve("Employee.csv"))) {
            departments.write("id,name\n");
            for (int id = 0; id < DEPARTMENTS; id++) {
                departments.write(id + ",Department " + id + "\n");
            }
            employees.write("id,name,salary,hired,departmentId\n");
            for (int id = 0; id < rows; id++) {
                employees.write(id + ",Employee " + id + "," + id % 90_000 + ".50," + LocalDate.ofEpochDay(id % 20_000)
                        + "," + id % DEPARTMENTS + "\n");
            }
        }
    }

    private static ModelGroup copy(ModelGroup source, String url) {
        try (ObjectStoreCoordinator coordinator = ObjectStoreCoordinator.open(source)) {
            Schema.of(coordinator, "staff").copyTo(ConnectionSettings.of(url), (table, rows) -> {});
        }
        return source.withUrl("staff", url);
    }

    private static void stream(String store, ModelGroup models, long rows) {
        AtomicLong requests = new AtomicLong();
        try (ObjectStoreCoordinator coordinator = ObjectStoreCoordinator.open(models);
                EditingContext context = coordinator.newEditingContext()) {
            coordinator.onRequest(request -> requests.incrementAndGet());
            long checksum = context.stream(FetchSpecification.of("Employee"))
                    .filter(employee -> String.valueOf(employee.valueForKeyPath("department.name"))
                            .startsWith("Department"))
                    .mapToLong(employee -> 1L + (Integer) requireNonNull(employee.valueForKey("id")))
                    .sum();
            if (checksum != rows * (rows + 1) / 2) {
                throw new IllegalStateException(store + " gave the checksum " + checksum + " for " + rows + " rows.");
            }
        }
        System.out.printf(Locale.ROOT, "%s: %,d objects streamed, with %,d requests%n", store, rows, requests.get());
    }
}
