package dev.eof.benchmarks.staff;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.SplittableRandom;
import java.util.stream.LongStream;

/** The data of every benchmark, computed from a row's number so that each result can be checked. */
public final class Staff {
    public static final int DEPARTMENTS = 1000;
    public static final int EMPLOYEES = 100_000;

    /** The first key of inserted employees. */
    public static final int FIRST_NEW = 10_000_001;

    private Staff() {}

    /** An employee as a plain object. */
    public record Row(
            long id,
            String firstName,
            String lastName,
            String email,
            BigDecimal salary,
            LocalDate hired,
            boolean active,
            double rating,
            int departmentId) {
        public long checksum() {
            return Staff.checksum(lastName, salary, hired);
        }
    }

    /** Employees count from 1. They draw on 2,000 first names, 20,000 last names and 7,300 dates. */
    public static Row employee(long id) {
        SplittableRandom random = new SplittableRandom(id);
        return new Row(
                id,
                "First" + random.nextInt(2000),
                "Last" + random.nextInt(20_000),
                "e" + id + "@example.org",
                BigDecimal.valueOf(3_000_000 + random.nextInt(9_000_000), 2),
                LocalDate.ofEpochDay(11_000 + random.nextInt(7300)),
                random.nextInt(10) > 0,
                random.nextDouble() * 5,
                1 + random.nextInt(DEPARTMENTS));
    }

    public static String departmentName(int id) {
        return "Department " + id;
    }

    /** What a workload computes from the three values that it reads. */
    public static long checksum(String lastName, BigDecimal salary, LocalDate hired) {
        return lastName.hashCode() + (long) salary.hashCode() + hired.getDayOfMonth();
    }

    /** The sum over the first so many employees. */
    public static long checksumOfFirst(int employees) {
        return LongStream.rangeClosed(1, employees)
                .map(id -> employee(id).checksum())
                .sum();
    }

    public static long checked(long actual, long expected) {
        if (actual != expected) {
            throw new IllegalStateException("The checksum is " + actual + ", and should be " + expected + ".");
        }
        return actual;
    }
}
