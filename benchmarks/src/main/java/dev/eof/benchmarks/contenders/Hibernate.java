package dev.eof.benchmarks.contenders;

import com.zaxxer.hikari.HikariDataSource;
import dev.eof.benchmarks.staff.Staff;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.List;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.Transaction;
import org.hibernate.jpa.HibernatePersistenceConfiguration;

/** Hibernate ORM with lazy associations, a fetch join for the prefetch, and batched, ordered writes. */
final class Hibernate implements Contender {
    private static final int BATCH = 50;

    /** Held so that its level lasts. Hibernate would otherwise log the URL, and pay for that at its start. */
    private static final Logger LOG = Logger.getLogger("org.hibernate");

    private final HikariDataSource pool;
    private final SessionFactory factory;

    @Entity(name = "Department")
    @SuppressWarnings("NullAway.Init")
    static class Department {
        @Id
        int id;

        String name;

        @OneToMany(mappedBy = "department")
        List<Employee> employees;
    }

    @Entity(name = "Employee")
    @SuppressWarnings("NullAway.Init")
    static class Employee {
        @Id
        long id;

        @Column(name = "first_name")
        String firstName;

        @Column(name = "last_name")
        String lastName;

        String email;
        BigDecimal salary;
        LocalDate hired;
        boolean active;
        double rating;

        @ManyToOne(fetch = FetchType.LAZY)
        @JoinColumn(name = "department_id")
        Department department;
    }

    Hibernate(String url) {
        LOG.setLevel(Level.WARNING);
        this.pool = Pools.of(url);
        this.factory = new HibernatePersistenceConfiguration("staff")
                .managedClasses(Department.class, Employee.class)
                .property("jakarta.persistence.nonJtaDataSource", pool)
                .property("hibernate.jdbc.batch_size", BATCH)
                .property("hibernate.order_inserts", true)
                .property("hibernate.order_updates", true)
                .property("hibernate.type.java_time_use_direct_jdbc", true)
                .createEntityManagerFactory();
    }

    @Override
    public Loaded load() {
        Session session = factory.openSession();
        List<Employee> employees =
                session.createSelectionQuery("from Employee", Employee.class).getResultList();
        return new Loaded() {
            @Override
            public long checksum() {
                return sum(employees);
            }

            @Override
            public void raiseEvery(int step) {
                Transaction transaction = session.beginTransaction();
                for (int i = 0; i < employees.size(); i += step) {
                    employees.get(i).salary = employees.get(i).salary.add(BigDecimal.ONE);
                }
                transaction.commit();
            }

            @Override
            public void close() {
                session.close();
            }
        };
    }

    @Override
    public long walk(boolean prefetch) {
        try (Session session = factory.openSession()) {
            String query = prefetch ? "from Department d left join fetch d.employees" : "from Department";
            return session.createSelectionQuery(query, Department.class).getResultList().stream()
                    .mapToLong(department -> sum(department.employees))
                    .sum();
        }
    }

    @Override
    public long find(long id) {
        try (Session session = factory.openSession()) {
            return sum(List.of(session.find(Employee.class, id)));
        }
    }

    @Override
    public void insert(int count) {
        factory.inTransaction(session -> {
            for (int i = 0; i < count; i++) {
                Staff.Row row = Staff.employee(Staff.FIRST_NEW + i);
                Employee employee = new Employee();
                employee.id = row.id();
                employee.firstName = row.firstName();
                employee.lastName = row.lastName();
                employee.email = row.email();
                employee.salary = row.salary();
                employee.hired = row.hired();
                employee.active = row.active();
                employee.rating = row.rating();
                employee.department = session.getReference(Department.class, row.departmentId());
                session.persist(employee);
            }
        });
    }

    private static long sum(List<Employee> employees) {
        long sum = 0;
        for (Employee employee : employees) {
            sum += Staff.checksum(employee.lastName, employee.salary, employee.hired);
        }
        return sum;
    }

    @Override
    public void close() {
        factory.close();
        pool.close();
    }
}
