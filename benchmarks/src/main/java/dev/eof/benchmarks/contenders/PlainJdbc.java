package dev.eof.benchmarks.contenders;

import com.zaxxer.hikari.HikariDataSource;
import dev.eof.benchmarks.staff.Staff;
import dev.eof.benchmarks.staff.StaffStores;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Hand-written JDBC into plain objects: no identity, no snapshots, and no check for conflicts. */
final class PlainJdbc implements Contender {
    private static final String SELECT = "SELECT " + StaffStores.COLUMNS + " FROM employee";

    private final HikariDataSource pool;

    private record Department(int id, String name, List<Staff.Row> employees) {}

    PlainJdbc(String url) {
        this.pool = Pools.of(url);
    }

    @Override
    public Loaded load() throws SQLException {
        List<Staff.Row> employees;
        try (Connection connection = pool.getConnection()) {
            employees = select(connection, SELECT);
        }
        return new Loaded() {
            @Override
            public long checksum() {
                return sum(employees);
            }

            @Override
            public void raiseEvery(int step) throws SQLException {
                try (Connection connection = pool.getConnection();
                        PreparedStatement update =
                                connection.prepareStatement("UPDATE employee SET salary = ? WHERE id = ?")) {
                    connection.setAutoCommit(false);
                    for (int i = 0; i < employees.size(); i += step) {
                        Staff.Row old = employees.get(i);
                        BigDecimal salary = old.salary().add(BigDecimal.ONE);
                        employees.set(
                                i,
                                new Staff.Row(
                                        old.id(),
                                        old.firstName(),
                                        old.lastName(),
                                        old.email(),
                                        salary,
                                        old.hired(),
                                        old.active(),
                                        old.rating(),
                                        old.departmentId()));
                        update.setBigDecimal(1, salary);
                        update.setLong(2, old.id());
                        update.addBatch();
                    }
                    update.executeBatch();
                    connection.commit();
                }
            }

            @Override
            public void close() {}
        };
    }

    @Override
    public long walk(boolean prefetch) throws SQLException {
        Map<Integer, Department> departments = new LinkedHashMap<>();
        try (Connection connection = pool.getConnection();
                PreparedStatement statement = connection.prepareStatement("SELECT id, name FROM department");
                ResultSet rows = statement.executeQuery()) {
            while (rows.next()) {
                departments.put(rows.getInt(1), new Department(rows.getInt(1), rows.getString(2), new ArrayList<>()));
            }
            if (prefetch) {
                for (Staff.Row employee : select(connection, SELECT)) {
                    Objects.requireNonNull(departments.get(employee.departmentId()))
                            .employees()
                            .add(employee);
                }
            } else {
                for (Department department : departments.values()) {
                    department
                            .employees()
                            .addAll(select(connection, SELECT + " WHERE department_id = ?", department.id()));
                }
            }
        }
        return departments.values().stream()
                .mapToLong(department -> sum(department.employees()))
                .sum();
    }

    @Override
    public long find(long id) throws SQLException {
        try (Connection connection = pool.getConnection()) {
            return sum(select(connection, SELECT + " WHERE id = ?", id));
        }
    }

    @Override
    public void insert(int count) throws SQLException {
        try (Connection connection = pool.getConnection()) {
            connection.setAutoCommit(false);
            StaffStores.insert(connection, Staff.FIRST_NEW, count);
            connection.commit();
        }
    }

    private static List<Staff.Row> select(Connection connection, String sql, Object... values) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(sql)) {
            for (int i = 0; i < values.length; i++) {
                statement.setObject(i + 1, values[i]);
            }
            try (ResultSet rows = statement.executeQuery()) {
                List<Staff.Row> employees = new ArrayList<>();
                while (rows.next()) {
                    employees.add(new Staff.Row(
                            rows.getLong(1),
                            rows.getString(2),
                            rows.getString(3),
                            rows.getString(4),
                            rows.getBigDecimal(5),
                            rows.getObject(6, LocalDate.class),
                            rows.getBoolean(7),
                            rows.getDouble(8),
                            rows.getInt(9)));
                }
                return employees;
            }
        }
    }

    private static long sum(List<Staff.Row> employees) {
        long sum = 0;
        for (Staff.Row employee : employees) {
            sum += employee.checksum();
        }
        return sum;
    }

    @Override
    public void close() {
        pool.close();
    }
}
