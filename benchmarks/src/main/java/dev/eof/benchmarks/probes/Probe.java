package dev.eof.benchmarks.probes;

import dev.eof.benchmarks.contenders.Contender;
import dev.eof.benchmarks.staff.Staff;
import dev.eof.benchmarks.staff.StaffStores;
import java.lang.management.ManagementFactory;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;

/** What JMH cannot measure. Each probe runs in a process of its own, and prints one number. */
public final class Probe {
    private Probe() {}

    /** Takes the probe's name, the contender and the URL of a filled database. */
    public static void main(String[] arguments) throws SQLException {
        String url = arguments[0].equals("statements") ? StaffStores.sql(arguments[2], Staff.EMPLOYEES) : arguments[2];
        try (Contender contender = Contender.open(arguments[1], url)) {
            System.out.println(
                    switch (arguments[0]) {
                        case "start" -> Staff.checked(contender.find(1), Staff.checksumOfFirst(1));
                        case "heap" -> heap(contender);
                        case "heapAfterSave" -> heapAfterSave(contender);
                        case "statements" -> statements(contender, url);
                        default -> throw new IllegalArgumentException("There is no probe " + arguments[0] + ".");
                    });
        }
    }

    /** The bytes that stay on the heap for each employee in an open context. */
    private static long heap(Contender contender) throws SQLException {
        contender.find(1);
        long before = usedHeap();
        try (Contender.Loaded loaded = contender.load()) {
            long after = usedHeap();
            Staff.checked(loaded.checksum(), Staff.checksumOfFirst(Staff.EMPLOYEES));
            return (after - before) / Staff.EMPLOYEES;
        }
    }

    /** The same, once the context has changed and saved a hundred of them. */
    private static long heapAfterSave(Contender contender) throws SQLException {
        contender.find(1);
        long before = usedHeap();
        try (Contender.Loaded loaded = contender.load()) {
            loaded.raiseEvery(Staff.EMPLOYEES / 100);
            return (usedHeap() - before) / Staff.EMPLOYEES;
        }
    }

    private static long usedHeap() {
        for (int i = 0; i < 3; i++) {
            ManagementFactory.getMemoryMXBean().gc();
        }
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    }

    /** The queries of a plain loop, as H2 counts them. */
    private static long statements(Contender contender, String url) throws SQLException {
        contender.find(1);
        try (Connection connection = DriverManager.getConnection(url);
                Statement statement = connection.createStatement()) {
            statement.execute("SET QUERY_STATISTICS TRUE");
            Staff.checked(contender.walk(false), Staff.checksumOfFirst(Staff.EMPLOYEES));
            try (ResultSet count = statement.executeQuery("""
                    SELECT SUM(EXECUTION_COUNT) FROM INFORMATION_SCHEMA.QUERY_STATISTICS
                    WHERE UPPER(SQL_STATEMENT) LIKE 'SELECT%DEPARTMENT%'""")) {
                count.next();
                return count.getLong(1);
            }
        }
    }
}
