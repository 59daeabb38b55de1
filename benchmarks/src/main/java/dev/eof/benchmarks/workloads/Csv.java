package dev.eof.benchmarks.workloads;

import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import dev.eof.benchmarks.contenders.Contender;
import dev.eof.benchmarks.contenders.Eof;
import dev.eof.benchmarks.staff.Staff;
import dev.eof.benchmarks.staff.StaffStores;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** A million employees in a CSV file. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init")
public class Csv {
    private static final int ROWS = 1_000_000;
    private static final Path FOLDER = Path.of("benchmarks", "target", "csv");

    private Contender eof;
    private long everyone;

    @Setup
    public void open() throws IOException {
        eof = new Eof(StaffStores.csv(FOLDER, ROWS));
        everyone = Staff.checksumOfFirst(ROWS);
    }

    @TearDown
    public void close() {
        eof.close();
    }

    @Benchmark
    public long fetchByHand() throws IOException {
        List<Staff.Row> employees = new ArrayList<>();
        try (CsvReader<CsvRecord> reader = CsvReader.builder().ofCsvRecord(FOLDER.resolve("employee.csv"))) {
            reader.skipLines(1);
            for (CsvRecord record : reader) {
                employees.add(new Staff.Row(
                        Long.parseLong(record.getField(0)),
                        record.getField(1),
                        record.getField(2),
                        record.getField(3),
                        new BigDecimal(record.getField(4)),
                        LocalDate.parse(record.getField(5)),
                        Boolean.parseBoolean(record.getField(6)),
                        Double.parseDouble(record.getField(7)),
                        Integer.parseInt(record.getField(8))));
            }
        }
        return Staff.checked(employees.stream().mapToLong(Staff.Row::checksum).sum(), everyone);
    }

    @Benchmark
    public long fetch() throws SQLException {
        try (Contender.Loaded loaded = eof.load()) {
            return Staff.checked(loaded.checksum(), everyone);
        }
    }
}
