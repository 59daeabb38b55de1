package dev.eof.benchmarks.contenders;

import static java.util.Objects.requireNonNull;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.benchmarks.staff.Staff;
import dev.eof.benchmarks.staff.StaffStores;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** EOF with its default settings and generic records. The URL may name any store. */
public final class Eof implements Contender {
    private static final FetchSpecification<EnterpriseObject> DEPARTMENTS = FetchSpecification.of("Department");

    private final ObjectStoreCoordinator coordinator;

    public Eof(String url) {
        this.coordinator = ObjectStoreCoordinator.open(StaffStores.models(url, url));
    }

    public static long checksum(EnterpriseObject employee) {
        return Staff.checksum(
                (String) requireNonNull(employee.valueForKey("lastName")),
                (BigDecimal) requireNonNull(employee.valueForKey("salary")),
                (LocalDate) requireNonNull(employee.valueForKey("hired")));
    }

    public static long sum(List<?> employees) {
        long sum = 0;
        for (Object employee : employees) {
            sum += checksum((EnterpriseObject) employee);
        }
        return sum;
    }

    @Override
    public Loaded load() {
        EditingContext context = coordinator.newEditingContext();
        List<EnterpriseObject> employees = context.fetch(FetchSpecification.of("Employee"));
        return new Loaded() {
            @Override
            public long checksum() {
                return sum(employees);
            }

            @Override
            public void raiseEvery(int step) {
                for (int i = 0; i < employees.size(); i += step) {
                    EnterpriseObject employee = employees.get(i);
                    BigDecimal salary = (BigDecimal) requireNonNull(employee.valueForKey("salary"));
                    employee.takeValueForKey(salary.add(BigDecimal.ONE), "salary");
                }
                context.saveChanges();
            }

            @Override
            public void close() {
                context.close();
            }
        };
    }

    @Override
    public long walk(boolean prefetch) {
        try (EditingContext context = coordinator.newEditingContext()) {
            long sum = 0;
            for (EnterpriseObject department :
                    context.fetch(prefetch ? DEPARTMENTS.prefetch("employees") : DEPARTMENTS)) {
                sum += sum((List<?>) requireNonNull(department.valueForKey("employees")));
            }
            return sum;
        }
    }

    @Override
    public long find(long id) {
        try (EditingContext context = coordinator.newEditingContext()) {
            return checksum(context.find("Employee", id).orElseThrow());
        }
    }

    @Override
    public void insert(int count) {
        try (EditingContext context = coordinator.newEditingContext()) {
            Map<Object, EnterpriseObject> departments = new HashMap<>();
            context.fetch(DEPARTMENTS).forEach(department -> departments.put(department.valueForKey("id"), department));
            for (int i = 0; i < count; i++) {
                Staff.Row row = Staff.employee(Staff.FIRST_NEW + i);
                EnterpriseObject employee = context.create("Employee");
                employee.takeValueForKey(row.id(), "id");
                employee.takeValueForKey(row.firstName(), "firstName");
                employee.takeValueForKey(row.lastName(), "lastName");
                employee.takeValueForKey(row.email(), "email");
                employee.takeValueForKey(row.salary(), "salary");
                employee.takeValueForKey(row.hired(), "hired");
                employee.takeValueForKey(row.active(), "active");
                employee.takeValueForKey(row.rating(), "rating");
                employee.takeValueForKey(departments.get(row.departmentId()), "department");
            }
            context.saveChanges();
        }
    }

    @Override
    public void close() {
        coordinator.close();
    }
}
