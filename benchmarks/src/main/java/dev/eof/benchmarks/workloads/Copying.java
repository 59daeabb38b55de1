package dev.eof.benchmarks.workloads;

import dev.eof.benchmarks.staff.Staff;
import dev.eof.benchmarks.staff.StaffStores;
import dev.eof.testing.TestServers;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** EOF copies the staff into PostgreSQL. */
public class Copying {
    /** An empty database for each copy. */
    @State(Scope.Benchmark)
    public static class Target {
        final String url = TestServers.postgresql().newDatabase();

        @TearDown(Level.Invocation)
        public void empty(Arena arena) throws SQLException {
            try (Connection connection = DriverManager.getConnection(url);
                    Statement statement = connection.createStatement()) {
                Staff.checked(StaffStores.checksum(connection, "1 = 1"), arena.everyone);
                statement.execute("DROP TABLE employee, department");
            }
        }
    }

    @Benchmark
    public long copy(Arena arena, Target target) {
        return StaffStores.copy(arena.url, target.url);
    }
}
