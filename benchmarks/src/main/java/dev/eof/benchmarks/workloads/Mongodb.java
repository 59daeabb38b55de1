package dev.eof.benchmarks.workloads;

import static java.util.Objects.requireNonNull;

import com.mongodb.ConnectionString;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.Filters;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.benchmarks.contenders.Eof;
import dev.eof.benchmarks.staff.Staff;
import dev.eof.benchmarks.staff.StaffStores;
import dev.eof.benchmarks.staff.Templates;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestServers;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import org.bson.Document;
import org.bson.types.Decimal128;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Employees in MongoDB, with their departments in PostgreSQL. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init")
public class Mongodb {
    /** Matches 11 departments, with 1% of the employees. */
    private static final String PREFIX = "Department 25";

    @Param(Templates.NONE)
    public String template;

    private MongoClient client;
    private MongoCollection<Document> employees;
    private Connection departments;
    private ObjectStoreCoordinator coordinator;
    private long everyone;
    private long some;

    @Setup
    public void open() throws SQLException {
        String sql = Templates.copyOrFill(template, Staff.EMPLOYEES);
        String mongodb = TestServers.mongodb().newDatabase();
        StaffStores.copy(sql, mongodb);
        client = MongoClients.create(mongodb);
        employees = client.getDatabase(requireNonNull(new ConnectionString(mongodb).getDatabase()))
                .getCollection("employee");
        departments = DriverManager.getConnection(sql);
        coordinator = ObjectStoreCoordinator.open(StaffStores.models(sql, mongodb));
        everyone = Staff.checksumOfFirst(Staff.EMPLOYEES);
        some = StaffStores.checksum(departments, "department_id = 25 OR department_id BETWEEN 250 AND 259");
    }

    @TearDown
    public void close() throws SQLException {
        coordinator.close();
        client.close();
        departments.close();
    }

    @Benchmark
    public long fetchByHand() {
        return Staff.checked(sum(employees.find().into(new ArrayList<>())), everyone);
    }

    @Benchmark
    public long fetch() {
        return Staff.checked(sum(Qualifier.all()), everyone);
    }

    @Benchmark
    public long crossByHand() throws SQLException {
        List<Integer> keys = new ArrayList<>();
        try (PreparedStatement statement =
                departments.prepareStatement("SELECT id FROM department WHERE name LIKE ?")) {
            statement.setString(1, PREFIX + "%");
            try (ResultSet rows = statement.executeQuery()) {
                while (rows.next()) {
                    keys.add(rows.getInt(1));
                }
            }
        }
        return Staff.checked(
                sum(employees
                        .find(Filters.in("department_id", keys))
                        .batchSize(10_000)
                        .into(new ArrayList<>())),
                some);
    }

    @Benchmark
    public long cross() {
        return Staff.checked(sum(Qualifier.parse("department.name like %@", PREFIX + "*")), some);
    }

    private long sum(Qualifier qualifier) {
        try (EditingContext context = coordinator.newEditingContext()) {
            return Eof.sum(context.fetch(FetchSpecification.of("Employee").where(qualifier)));
        }
    }

    private static long sum(List<Document> documents) {
        long sum = 0;
        for (Document document : documents) {
            sum += Staff.checksum(
                    document.getString("last_name"),
                    document.get("salary", Decimal128.class).bigDecimalValue(),
                    LocalDate.ofInstant(document.getDate("hired").toInstant(), ZoneOffset.UTC));
        }
        return sum;
    }
}
