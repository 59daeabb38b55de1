package dev.eof.benchmarks.contenders.ebean;

import dev.eof.benchmarks.staff.Staff;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.math.BigDecimal;
import java.time.LocalDate;

/** An employee as an Ebean entity. Enhancement intercepts the fields only where this class itself uses them. */
@Entity
@SuppressWarnings("UnusedVariable")
public class Employee {
    @Id
    private long id;

    private String firstName;
    private String lastName;
    private String email;
    private BigDecimal salary;
    private LocalDate hired;
    private boolean active;
    private double rating;

    @ManyToOne(optional = false)
    private Department department;

    Employee(Staff.Row row, Department department) {
        this.id = row.id();
        this.firstName = row.firstName();
        this.lastName = row.lastName();
        this.email = row.email();
        this.salary = row.salary();
        this.hired = row.hired();
        this.active = row.active();
        this.rating = row.rating();
        this.department = department;
    }

    long checksum() {
        return Staff.checksum(lastName, salary, hired);
    }

    void raise() {
        salary = salary.add(BigDecimal.ONE);
    }
}
