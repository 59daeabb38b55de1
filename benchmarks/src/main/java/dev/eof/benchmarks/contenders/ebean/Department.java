package dev.eof.benchmarks.contenders.ebean;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.OneToMany;
import java.util.List;

/** A department as an Ebean entity. */
@Entity
@SuppressWarnings({"NullAway.Init", "UnusedVariable"})
public class Department {
    @Id
    private int id;

    private String name;

    @OneToMany(mappedBy = "department")
    private List<Employee> employees;

    List<Employee> employees() {
        return employees;
    }
}
