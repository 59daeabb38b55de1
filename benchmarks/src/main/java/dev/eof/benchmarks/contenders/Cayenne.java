package dev.eof.benchmarks.contenders;

import com.zaxxer.hikari.HikariDataSource;
import dev.eof.benchmarks.staff.Staff;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.cayenne.DataObject;
import org.apache.cayenne.ObjectContext;
import org.apache.cayenne.access.DataContext;
import org.apache.cayenne.configuration.server.ServerRuntime;
import org.apache.cayenne.exp.ExpressionFactory;
import org.apache.cayenne.query.ObjectSelect;
import org.apache.cayenne.query.PrefetchTreeNode;

/** Cayenne with generic objects, as EOF has here, and a disjoint prefetch. */
final class Cayenne implements Contender {
    private final HikariDataSource pool;
    private final ServerRuntime runtime;

    Cayenne(String url) {
        this.pool = Pools.of(url);
        this.runtime = ServerRuntime.builder()
                .addConfig("dev/eof/benchmarks/contenders/cayenne-staff.xml")
                .dataSource(pool)
                .build();
    }

    @Override
    public Loaded load() {
        ObjectContext context = runtime.newContext();
        List<DataObject> employees = all("Employee").select(context);
        return new Loaded() {
            @Override
            public long checksum() {
                return sum(employees);
            }

            @Override
            public void raiseEvery(int step) {
                for (int i = 0; i < employees.size(); i += step) {
                    DataObject employee = employees.get(i);
                    employee.writeProperty(
                            "salary", ((BigDecimal) employee.readProperty("salary")).add(BigDecimal.ONE));
                }
                context.commitChanges();
            }

            @Override
            public void close() {}
        };
    }

    @Override
    public long walk(boolean prefetch) {
        ObjectSelect<DataObject> query = all("Department");
        if (prefetch) {
            query.prefetch("employees", PrefetchTreeNode.DISJOINT_PREFETCH_SEMANTICS);
        }
        return query.select(runtime.newContext()).stream()
                .mapToLong(department -> sum((List<?>) department.readProperty("employees")))
                .sum();
    }

    @Override
    public long find(long id) {
        return sum(all("Employee").where(ExpressionFactory.matchDbExp("id", id)).select(runtime.newContext()));
    }

    @Override
    public void insert(int count) {
        ObjectContext context = runtime.newContext();
        Map<Object, DataObject> departments = new HashMap<>();
        all("Department")
                .select(context)
                .forEach(department -> departments.put(department.readProperty("id"), department));
        for (int i = 0; i < count; i++) {
            Staff.Row row = Staff.employee(Staff.FIRST_NEW + i);
            DataObject employee = (DataObject) ((DataContext) context).newObject("Employee");
            employee.writeProperty("id", row.id());
            employee.writeProperty("firstName", row.firstName());
            employee.writeProperty("lastName", row.lastName());
            employee.writeProperty("email", row.email());
            employee.writeProperty("salary", row.salary());
            employee.writeProperty("hired", row.hired());
            employee.writeProperty("active", row.active());
            employee.writeProperty("rating", row.rating());
            employee.setToOneTarget("department", departments.get(row.departmentId()), true);
        }
        context.commitChanges();
    }

    private static ObjectSelect<DataObject> all(String entity) {
        return ObjectSelect.query(DataObject.class, entity);
    }

    private static long sum(List<?> employees) {
        long sum = 0;
        for (Object each : employees) {
            DataObject employee = (DataObject) each;
            sum += Staff.checksum(
                    (String) employee.readProperty("lastName"),
                    (BigDecimal) employee.readProperty("salary"),
                    (LocalDate) employee.readProperty("hired"));
        }
        return sum;
    }

    @Override
    public void close() {
        runtime.shutdown();
        pool.close();
    }
}
