package dev.eof.conformance.editing;

import dev.eof.api.EnterpriseObject;
import dev.eof.conformance.support.Employee;
import dev.eof.conformance.support.GraphTest;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/** The company as plain maps, by name: what the editing context is compared with. Copies are cheap, so undo is a stack of them. */
final class PlainGraph {
    final Set<String> departments = new TreeSet<>();
    final Set<String> projects = new TreeSet<>();
    final Map<String, Integer> salaries = new TreeMap<>();
    final Map<String, String> departmentOf = new TreeMap<>();
    final Map<String, String> managerOf = new TreeMap<>();

    /** An employee, a space and a project. */
    final Set<String> assignments = new TreeSet<>();

    PlainGraph copy() {
        PlainGraph copy = new PlainGraph();
        copy.departments.addAll(departments);
        copy.projects.addAll(projects);
        copy.salaries.putAll(salaries);
        copy.departmentOf.putAll(departmentOf);
        copy.managerOf.putAll(managerOf);
        copy.assignments.addAll(assignments);
        return copy;
    }

    void delete(String name) {
        departments.remove(name);
        projects.remove(name);
        salaries.remove(name);
        for (Map<String, String> references : List.of(departmentOf, managerOf)) {
            references.remove(name);
            references.values().removeIf(name::equals);
        }
        assignments.removeIf(pair -> List.of(pair.split(" ")).contains(name));
    }

    List<String> names() {
        return Stream.of(departments, projects, salaries.keySet())
                .flatMap(Set::stream)
                .toList();
    }

    /** Every attribute, and every relationship from both sides. */
    String describe(String name) {
        if (departments.contains(name)) {
            return name + " " + managerOf.get(name) + " " + referring(departmentOf, name);
        }
        List<String> partners = assignments.stream()
                .map(pair -> List.of(pair.split(" ")))
                .filter(pair -> pair.contains(name))
                .map(pair -> pair.get(1 - pair.indexOf(name)))
                .sorted()
                .toList();
        return projects.contains(name)
                ? name + " " + partners
                : name + " " + salaries.get(name) + " " + departmentOf.get(name) + " " + referring(managerOf, name)
                        + " " + partners;
    }

    static String describe(EnterpriseObject object) {
        Object name = object.valueForKey("name");
        return switch (object.entityName()) {
            case "Department" ->
                name + " " + object.valueForKeyPath("manager.name") + " "
                        + GraphTest.sortedNames(object.valueForKey("employees"));
            case "Project" -> name + " " + GraphTest.sortedNames(object.valueForKey("employees"));
            default ->
                name + " " + object.get(Employee.SALARY).intValue() + " " + object.valueForKeyPath("department.name")
                        + " " + GraphTest.sortedNames(object.valueForKey("managed")) + " "
                        + GraphTest.sortedNames(object.valueForKey("projects"));
        };
    }

    List<String> describeAll() {
        return names().stream().map(this::describe).toList();
    }

    private static List<String> referring(Map<String, String> references, String name) {
        return references.keySet().stream()
                .filter(holder -> references.get(holder).equals(name))
                .toList();
    }
}
