package dev.eof.conformance.support;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.GlobalID;
import dev.eof.api.Key;
import dev.eof.api.Violation;
import dev.eof.api.model.ClassDescription;
import dev.eof.control.EditingContext;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** A custom class, with an enum, a value class and every hook. */
public class Employee extends EnterpriseObject {
    public static final Key<String> NAME = Key.of("name");
    public static final Key<BigDecimal> SALARY = Key.of("salary");
    public static final Key<Level> LEVEL = Key.of("level");
    public static final Key<Email> EMAIL = Key.of("email");
    public static final Key<EnterpriseObject> DEPARTMENT = Key.of("department");

    /** Declared against the order of their names, which is the order that stores give them. */
    public enum Level {
        TRAINEE,
        SENIOR
    }

    public record Email(String address) {}

    public final EditingContext constructedIn;
    public final ClassDescription constructedFrom;
    public final GlobalID constructedFor;
    public final List<String> events = new ArrayList<>();

    public Employee(EditingContext context, ClassDescription description, GlobalID globalID) {
        constructedIn = context;
        constructedFrom = description;
        constructedFor = globalID;
    }

    public static FetchSpecification<Employee> all() {
        return FetchSpecification.of("Employee", Employee.class).orderBy(NAME.ascending());
    }

    public String initial() {
        return get(NAME).substring(0, 1);
    }

    @Override
    public void takeValueForKey(Object value, String key) {
        events.add("set " + key);
        super.takeValueForKey(value, key);
    }

    @Override
    protected void awakeFromFetch() {
        events.add("fetched " + get(NAME));
    }

    @Override
    protected void awakeFromInsertion() {
        events.add("inserted");
        takeStoredValueForKey(Level.TRAINEE, "level");
    }

    @Override
    protected void validateForSave(Consumer<Violation> violations) {
        if (get(SALARY) != null && get(SALARY).signum() < 0) {
            violations.accept(new Violation(this, "salary", "cannot be negative"));
        }
    }

    @Override
    protected void validateForDelete(Consumer<Violation> violations) {
        if (get(LEVEL) == Level.SENIOR) {
            violations.accept(new Violation(this, null, "seniors stay"));
        }
    }
}
