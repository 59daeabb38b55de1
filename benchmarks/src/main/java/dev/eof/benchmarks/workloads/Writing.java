package dev.eof.benchmarks.workloads;

import dev.eof.benchmarks.contenders.Contender;
import dev.eof.benchmarks.staff.Staff;
import dev.eof.benchmarks.staff.StaffStores;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.stream.LongStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** The workloads that save. What they wrote is checked through a connection of its own, outside the measured time. */
public class Writing {
    private static final int CHANGES = 100;

    /** Checks and removes the rows of each insert. */
    @State(Scope.Benchmark)
    public static class Inserted {
        @Param("10000")
        public int rows;

        @TearDown(Level.Invocation)
        public void remove(Arena arena) throws SQLException {
            Staff.checked(
                    StaffStores.checksum(arena.referee, "id >= " + Staff.FIRST_NEW),
                    LongStream.range(0, rows)
                            .map(i -> Staff.employee(Staff.FIRST_NEW + i).checksum())
                            .sum());
            try (Statement statement = arena.referee.createStatement()) {
                statement.execute("DELETE FROM employee WHERE id >= " + Staff.FIRST_NEW);
                if (arena.store.equals("PostgreSQL")) {
                    statement.execute("VACUUM employee");
                }
            }
        }
    }

    /** A context that holds every employee. */
    @State(Scope.Benchmark)
    @SuppressWarnings("NullAway.Init")
    public static class Held {
        /** One in so many employees is changed. */
        @Param("1000")
        public int step;

        Contender.Loaded loaded;

        @Setup
        public void load(Arena arena) throws SQLException {
            loaded = arena.subject.load();
        }

        @TearDown(Level.Iteration)
        public void check(Arena arena) throws SQLException {
            requireRaised(arena, loaded);
        }
    }

    /** A context that has only just fetched every employee, so that its save pays for whatever the fetch put off. */
    @State(Scope.Benchmark)
    @SuppressWarnings("NullAway.Init")
    public static class JustLoaded {
        Contender.Loaded loaded;

        @Setup(Level.Invocation)
        public void load(Arena arena) throws SQLException {
            loaded = arena.subject.load();
        }

        @TearDown(Level.Invocation)
        public void check(Arena arena) throws SQLException {
            try (Contender.Loaded saved = loaded) {
                requireRaised(arena, saved);
            }
        }
    }

    private static void requireRaised(Arena arena, Contender.Loaded loaded) throws SQLException {
        long stored = Staff.checked(StaffStores.checksum(arena.referee, "1 = 1"), loaded.checksum());
        if (stored == arena.everyone) {
            throw new IllegalStateException("No salary was raised.");
        }
    }

    @Benchmark
    public void insert(Arena arena, Inserted inserted) throws SQLException {
        arena.subject.insert(inserted.rows);
    }

    @Benchmark
    public void change(Held held) throws SQLException {
        held.loaded.raiseEvery(held.step);
    }

    @Benchmark
    public void changeFirst(Arena arena, JustLoaded fresh) throws SQLException {
        fresh.loaded.raiseEvery(arena.employees / CHANGES);
    }
}
