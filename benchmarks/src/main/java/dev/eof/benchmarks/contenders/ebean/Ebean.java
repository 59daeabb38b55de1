package dev.eof.benchmarks.contenders.ebean;

import static java.util.Objects.requireNonNull;

import dev.eof.benchmarks.contenders.Contender;
import dev.eof.benchmarks.staff.Staff;
import io.ebean.Database;
import io.ebean.FetchConfig;
import io.ebean.Query;
import io.ebean.Transaction;
import io.ebean.bean.EntityBean;
import io.ebean.datasource.DataSourceBuilder;
import io.ebean.platform.h2.H2Platform;
import io.ebean.platform.postgres.PostgresPlatform;
import java.util.ArrayList;
import java.util.List;

/**
 * Ebean with entities that the build has enhanced, its own pools, and batched writes and lazy loads. Queries use a
 * second, read-only pool, which spares them a commit.
 */
public final class Ebean implements Contender {
    private static final int BATCH = 1000;
    private static final int CONNECTIONS = 10;

    private final Database database;

    public Ebean(String url) {
        if (!EntityBean.class.isAssignableFrom(Employee.class)) {
            throw new IllegalStateException("Ebean's entities are not enhanced. Build the benchmarks with Maven.");
        }
        this.database = Database.builder()
                .register(false)
                .defaultDatabase(false)
                .databasePlatform(url.startsWith("jdbc:h2:") ? new H2Platform() : new PostgresPlatform())
                .dataSourceBuilder(pool(url))
                .readOnlyDataSourceBuilder(pool(url).readOnly(true).autoCommit(true))
                .skipDataSourceCheck(true)
                .disableClasspathSearch(true)
                .addClass(Department.class)
                .addClass(Employee.class)
                .persistBatchSize(BATCH)
                .lazyLoadBatchSize(BATCH)
                .build();
    }

    /** Ebean asks for a user and a password, and the driver prefers those in the URL. */
    private static DataSourceBuilder pool(String url) {
        return DataSourceBuilder.create()
                .url(url)
                .username("")
                .password("")
                .minConnections(0)
                .maxConnections(CONNECTIONS);
    }

    @Override
    public Loaded load() {
        List<Employee> employees = database.find(Employee.class).findList();
        return new Loaded() {
            @Override
            public long checksum() {
                return sum(employees);
            }

            @Override
            public void raiseEvery(int step) {
                List<Employee> changed = new ArrayList<>();
                for (int i = 0; i < employees.size(); i += step) {
                    employees.get(i).raise();
                    changed.add(employees.get(i));
                }
                try (Transaction transaction = batching()) {
                    database.updateAll(changed);
                    transaction.commit();
                }
            }

            @Override
            public void close() {}
        };
    }

    @Override
    public long walk(boolean prefetch) {
        Query<Department> query = database.find(Department.class);
        if (prefetch) {
            query.fetch("employees", FetchConfig.ofQuery(BATCH));
        }
        return query.findList().stream()
                .mapToLong(department -> sum(department.employees()))
                .sum();
    }

    @Override
    public long find(long id) {
        return requireNonNull(database.find(Employee.class, id)).checksum();
    }

    @Override
    public void insert(int count) {
        try (Transaction transaction = batching()) {
            transaction.setGetGeneratedKeys(false);
            for (int i = 0; i < count; i++) {
                Staff.Row row = Staff.employee(Staff.FIRST_NEW + i);
                database.insert(new Employee(row, database.reference(Department.class, row.departmentId())));
            }
            transaction.commit();
        }
    }

    private Transaction batching() {
        Transaction transaction = database.beginTransaction();
        transaction.setBatchMode(true);
        return transaction;
    }

    private static long sum(List<Employee> employees) {
        long sum = 0;
        for (Employee employee : employees) {
            sum += employee.checksum();
        }
        return sum;
    }

    @Override
    public void close() {
        database.shutdown();
    }
}
