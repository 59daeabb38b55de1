package dev.eof.benchmarks.probes;

import static java.util.Objects.requireNonNull;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.model.ModelGroup;
import dev.eof.benchmarks.contenders.Eof;
import dev.eof.benchmarks.staff.Staff;
import dev.eof.benchmarks.staff.StaffStores;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.LongStream;

/** Measures how much of a CSV file is read when relationships lead into it. It needs Linux, which counts the bytes. */
public final class CsvReads {
    private static final int ROWS = 1_000_000;
    private static final int BADGES = 10_000;
    private static final Path COUNTERS = Path.of("/proc/self/io");
    private static final String MODEL = """
            {"name": "badges", "connection": {"url": "jdbc:h2:mem:"}, "entities": [
              {"name": "Badge", "primaryKey": ["id"], "attributes": [{"name": "id", "type": "long"}],
               "relationships": [{"name": "employee", "destination": "Employee", "joins": {"id": "id"}, "deleteRule": "noAction"}]}]}""";

    private CsvReads() {}

    /** The bytes read while following 10,000 relationships in a plain loop, as a multiple of the file's size. */
    public static OptionalDouble passes() throws IOException {
        if (!Files.exists(COUNTERS)) {
            return OptionalDouble.empty();
        }
        Path folder = Path.of("benchmarks", "target", "csv");
        String url = StaffStores.csv(folder, ROWS);
        ModelGroup models = StaffStores.models(url, url, MODEL);
        try (ObjectStoreCoordinator coordinator = ObjectStoreCoordinator.open(models);
                EditingContext context = coordinator.newEditingContext()) {
            dev.eof.access.Schema.of(coordinator, "badges").create();
            long[] keys =
                    LongStream.range(0, BADGES).map(i -> 1 + i * 7919 % ROWS).toArray();
            coordinator.transaction(other ->
                    Arrays.stream(keys).forEach(key -> other.create("Badge").takeValueForKey(key, "id")));
            List<EnterpriseObject> badges = context.fetch(FetchSpecification.of("Badge"));
            long before = bytesRead();
            long sum = badges.stream()
                    .mapToLong(badge -> Eof.checksum((EnterpriseObject) requireNonNull(badge.valueForKey("employee"))))
                    .sum();
            long read = bytesRead() - before;
            Staff.checked(
                    sum,
                    Arrays.stream(keys)
                            .map(key -> Staff.employee(key).checksum())
                            .sum());
            return OptionalDouble.of((double) read / Files.size(folder.resolve("employee.csv")));
        }
    }

    private static long bytesRead() throws IOException {
        return Long.parseLong(Files.readAllLines(COUNTERS).get(0).substring("rchar: ".length()));
    }
}
