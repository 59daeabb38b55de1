package dev.eof.benchmarks.workloads;

import dev.eof.benchmarks.contenders.Contender;
import dev.eof.benchmarks.contenders.Eof;
import dev.eof.benchmarks.staff.Staff;
import dev.eof.benchmarks.staff.StaffStores;
import dev.eof.testing.TestServers;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** EOF on PostgreSQL at two sizes. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init")
public class Growth {
    @Param({"10000", "100000"})
    public int rows;

    private String url;
    private Contender eof;
    private long everyone;

    /** An empty table for each copy. */
    @State(Scope.Benchmark)
    public static class Target {
        final String url = TestServers.postgresql().newDatabase();

        @TearDown(Level.Invocation)
        public void empty(Growth growth) throws SQLException {
            try (Connection connection = DriverManager.getConnection(url);
                    Statement statement = connection.createStatement()) {
                Staff.checked(StaffStores.checksum(connection, "1 = 1"), growth.everyone);
                statement.execute("DROP TABLE employee, department");
            }
        }
    }

    @Setup
    public void open() throws SQLException {
        url = StaffStores.sql(TestServers.postgresql().newDatabase(), rows);
        eof = new Eof(url);
        everyone = Staff.checksumOfFirst(rows);
    }

    @TearDown
    public void close() {
        eof.close();
    }

    @Benchmark
    public long fetch() throws SQLException {
        try (Contender.Loaded loaded = eof.load()) {
            return Staff.checked(loaded.checksum(), everyone);
        }
    }

    @Benchmark
    public long copy(Target target) {
        return StaffStores.copy(url, target.url);
    }
}
