package dev.eof.benchmarks.workloads;

import dev.eof.benchmarks.contenders.Contender;
import dev.eof.benchmarks.staff.Staff;
import java.sql.SQLException;
import org.openjdk.jmh.annotations.Benchmark;

/** The workloads that only read. */
public class Reading {
    private static final int FINDS = 2000;
    private static final long FOUND = Staff.checksumOfFirst(FINDS);

    @Benchmark
    public long fetch(Arena arena) throws SQLException {
        try (Contender.Loaded loaded = arena.subject.load()) {
            return Staff.checked(loaded.checksum(), arena.everyone);
        }
    }

    @Benchmark
    public long prefetch(Arena arena) throws SQLException {
        return Staff.checked(arena.subject.walk(true), arena.everyone);
    }

    @Benchmark
    public long loop(Arena arena) throws SQLException {
        return Staff.checked(arena.subject.walk(false), arena.everyone);
    }

    @Benchmark
    public long find(Arena arena) throws SQLException {
        long sum = 0;
        for (int id = 1; id <= FINDS; id++) {
            sum += arena.subject.find(id);
        }
        return Staff.checked(sum, FOUND);
    }
}
