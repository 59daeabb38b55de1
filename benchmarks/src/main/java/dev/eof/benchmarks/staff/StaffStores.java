package dev.eof.benchmarks.staff;

import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.LocalDate;
import java.util.Objects;
import java.util.stream.Stream;

/** Puts the staff into each kind of store. */
public final class StaffStores {
    public static final String COLUMNS =
            "id, first_name, last_name, email, salary, hired, active, rating, department_id";
    public static final String INSERT = "INSERT INTO employee (" + COLUMNS + ") VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)";

    private StaffStores() {}

    /** Departments and employees in two models, which share a store if they have the same URL. */
    public static ModelGroup models(String departmentsUrl, String employeesUrl, String... more) {
        return ModelGroup.parse(Stream.concat(
                                Stream.of(resource("departments.json"), resource("employees.json")), Stream.of(more))
                        .toArray(String[]::new))
                .withUrl("departments", departmentsUrl)
                .withUrl("employees", employeesUrl);
    }

    private static String resource(String name) {
        try (InputStream in = Objects.requireNonNull(StaffStores.class.getResourceAsStream(name))) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Fills an empty SQL database, with a schema written by hand, and returns its URL. */
    public static String sql(String url, int employees) throws SQLException {
        try (Connection connection = DriverManager.getConnection(url);
                Statement statement = connection.createStatement()) {
            statement.execute("CREATE TABLE department (id INTEGER PRIMARY KEY, name VARCHAR(40) NOT NULL)");
            statement.execute("""
                    CREATE TABLE employee (id BIGINT PRIMARY KEY, first_name VARCHAR(40) NOT NULL,
                        last_name VARCHAR(40) NOT NULL, email VARCHAR(80), salary DECIMAL(10, 2) NOT NULL,
                        hired DATE NOT NULL, active BOOLEAN NOT NULL, rating DOUBLE PRECISION NOT NULL,
                        department_id INTEGER NOT NULL)""");
            connection.setAutoCommit(false);
            try (PreparedStatement insert = connection.prepareStatement("INSERT INTO department VALUES (?, ?)")) {
                for (int id = 1; id <= Staff.DEPARTMENTS; id++) {
                    insert.setInt(1, id);
                    insert.setString(2, Staff.departmentName(id));
                    insert.executeUpdate();
                }
            }
            insert(connection, 1, employees);
            connection.setAutoCommit(true);
            statement.execute("CREATE INDEX employee_department ON employee (department_id)");
            statement.execute("ALTER TABLE employee ADD FOREIGN KEY (department_id) REFERENCES department (id)");
            statement.execute(url.startsWith("jdbc:postgresql:") ? "VACUUM ANALYZE" : "ANALYZE");
        }
        return url;
    }

    /** Inserts employees in JDBC batches. */
    public static void insert(Connection connection, long first, int count) throws SQLException {
        try (PreparedStatement insert = connection.prepareStatement(INSERT)) {
            for (int i = 1; i <= count; i++) {
                Staff.Row row = Staff.employee(first + i - 1);
                insert.setLong(1, row.id());
                insert.setString(2, row.firstName());
                insert.setString(3, row.lastName());
                insert.setString(4, row.email());
                insert.setBigDecimal(5, row.salary());
                insert.setObject(6, row.hired());
                insert.setBoolean(7, row.active());
                insert.setDouble(8, row.rating());
                insert.setInt(9, row.departmentId());
                insert.addBatch();
                if (i % 1000 == 0 || i == count) {
                    insert.executeBatch();
                }
            }
        }
    }

    /** The checksum of the employees that a condition selects, read past every contender. */
    public static long checksum(Connection connection, String condition) throws SQLException {
        try (Statement statement = connection.createStatement();
                ResultSet rows =
                        statement.executeQuery("SELECT last_name, salary, hired FROM employee WHERE " + condition)) {
            long sum = 0;
            while (rows.next()) {
                sum += Staff.checksum(rows.getString(1), rows.getBigDecimal(2), rows.getObject(3, LocalDate.class));
            }
            return sum;
        }
    }

    /** Writes the CSV files, and returns the URL of their folder. */
    public static String csv(Path folder, int employees) throws IOException {
        Files.createDirectories(folder);
        try (Writer out = Files.newBufferedWriter(folder.resolve("department.csv"))) {
            out.write("id,name\n");
            for (int id = 1; id <= Staff.DEPARTMENTS; id++) {
                out.write(id + "," + Staff.departmentName(id) + "\n");
            }
        }
        try (Writer out = Files.newBufferedWriter(folder.resolve("employee.csv"))) {
            out.write(COLUMNS.replace(" ", "") + "\n");
            for (int id = 1; id <= employees; id++) {
                Staff.Row row = Staff.employee(id);
                out.write(id + "," + row.firstName() + "," + row.lastName() + "," + row.email() + "," + row.salary()
                        + "," + row.hired() + "," + row.active() + "," + row.rating() + "," + row.departmentId()
                        + "\n");
            }
        }
        return "csv:" + folder.toAbsolutePath();
    }

    /** Copies both models from one store into an empty one, and returns the number of rows. */
    public static long copy(String from, String to) {
        try (ObjectStoreCoordinator coordinator = ObjectStoreCoordinator.open(models(from, from))) {
            return Stream.of("departments", "employees")
                    .mapToLong(model -> dev.eof.access.Schema.of(coordinator, model)
                            .copyTo(ConnectionSettings.of(to), (table, rows) -> {}))
                    .sum();
        }
    }
}
