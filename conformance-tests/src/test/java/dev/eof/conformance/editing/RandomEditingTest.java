package dev.eof.conformance.editing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.conformance.support.GraphTest;
import dev.eof.conformance.support.NeedsStore;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestStore;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Provide;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.lifecycle.AfterTry;

/** Random edits, undos, nested saves, reverts and saves must leave the same graph as they do in plain maps. */
class RandomEditingTest extends GraphTest {
    private static final List<String> ENTITIES = List.of("Department", "Employee", "Project");

    /** One context of the nest, and what it should show. */
    private static final class Level {
        final EditingContext context;
        final Map<String, EnterpriseObject> objects = new HashMap<>();
        final Deque<PlainGraph> undo = new ArrayDeque<>();
        final Deque<PlainGraph> redo = new ArrayDeque<>();
        PlainGraph saved;
        PlainGraph now;

        Level(EditingContext context, PlainGraph start) {
            this.context = context;
            this.saved = start;
            this.now = start;
        }
    }

    private final Deque<Level> nest = new ArrayDeque<>();
    private final List<String> trace = new ArrayList<>();
    private Random random;
    private int serial;

    @Provide
    Arbitrary<Long> seeds() {
        return Arbitraries.longs().withoutEdgeCases();
    }

    @net.jqwik.api.Property(tries = 60, seed = "1", shrinking = ShrinkingMode.OFF)
    void onH2(@ForAll("seeds") long seed) {
        play(TestStore.H2, seed);
    }

    @net.jqwik.api.Property(tries = 8, seed = "2", shrinking = ShrinkingMode.OFF)
    @NeedsStore(TestStore.POSTGRESQL)
    void onPostgresql(@ForAll("seeds") long seed) {
        play(TestStore.POSTGRESQL, seed);
    }

    @net.jqwik.api.Property(tries = 8, seed = "3", shrinking = ShrinkingMode.OFF)
    @NeedsStore(TestStore.MONGODB)
    void onMongodb(@ForAll("seeds") long seed) {
        play(TestStore.MONGODB, seed);
    }

    @net.jqwik.api.Property(tries = 8, seed = "4", shrinking = ShrinkingMode.OFF)
    void onCsv(@ForAll("seeds") long seed) {
        play(TestStore.CSV, seed);
    }

    @net.jqwik.api.Property(tries = 8, seed = "5", shrinking = ShrinkingMode.OFF)
    @NeedsStore(TestStore.MIXED)
    void acrossStores(@ForAll("seeds") long seed) {
        play(TestStore.MIXED, seed);
    }

    @AfterTry
    void closeStores() throws Exception {
        closeAll();
        closeRivals();
    }

    private void play(TestStore store, long seed) {
        open(store);
        random = new Random(seed);
        trace.clear();
        nest.clear();
        nest.push(new Level(context, new PlainGraph()));
        try {
            for (int step = 0; step < 120; step++) {
                act(nest.peek());
            }
            while (nest.size() > 1) {
                save();
                nest.pop();
            }
            save();
        } catch (RuntimeException e) {
            throw new AssertionError(String.join("; ", trace), e);
        }
        EditingContext reopened = another().newEditingContext();
        assertThat(ENTITIES.stream()
                        .flatMap(entity -> reopened.fetch(FetchSpecification.of(entity)).stream())
                        .map(PlainGraph::describe))
                .as(String.join("; ", trace))
                .containsExactlyInAnyOrderElementsOf(nest.peek().now.describeAll());
    }

    private void act(Level level) {
        int choice = random.nextInt(100);
        if (choice < 55) {
            edit(level);
        } else if (choice < 72) {
            String name = pick(level.now.names());
            trace.add("read " + name);
            if (name != null) {
                assertThat(PlainGraph.describe(object(level, name)))
                        .as(String.join("; ", trace))
                        .isEqualTo(level.now.describe(name));
            }
        } else if (choice < 84) {
            boolean back = choice < 80;
            trace.add(back ? "undo" : "redo");
            Deque<PlainGraph> from = back ? level.undo : level.redo;
            if (!from.isEmpty()) {
                assertThat(back ? level.context.undo() : level.context.redo()).isTrue();
                (back ? level.redo : level.undo).push(level.now);
                level.now = from.pop();
            }
        } else if (choice < 91) {
            save();
        } else if (choice < 93) {
            trace.add("revert");
            level.context.revert();
            level.now = level.saved;
            level.undo.clear();
            level.redo.clear();
        } else if (choice < 96 && nest.size() < 3) {
            trace.add("nest");
            nest.push(new Level(level.context.newChildContext(), level.now));
        } else if (nest.size() > 1) {
            trace.add("leave");
            nest.pop().context.close();
        } else {
            save();
            trace.add("new context");
            nest.push(new Level(newContext(), nest.pop().now));
        }
    }

    private void edit(Level level) {
        PlainGraph next = level.now.copy();
        String employee = pick(next.salaries.keySet());
        String department = pick(next.departments);
        String project = pick(next.projects);
        int choice = employee == null ? 0 : random.nextInt(12);
        Runnable edit;
        if (choice < 3) {
            String entity = employee == null ? "Employee" : pick(ENTITIES);
            String name = entity.substring(0, 1) + ++serial;
            trace.add("create " + name);
            switch (entity) {
                case "Department" -> next.departments.add(name);
                case "Project" -> next.projects.add(name);
                default -> next.salaries.put(name, 0);
            }
            edit = () -> level.objects.put(
                    name,
                    create(
                            level.context,
                            entity,
                            name,
                            entity.equals("Employee") ? new Object[] {"salary", 0} : new Object[0]));
        } else if (choice < 4) {
            String name = pick(next.names());
            trace.add("delete " + name);
            next.delete(name);
            edit = () -> level.context.deleteObject(object(level, name));
        } else if (choice < 7 && department != null) {
            boolean joins = !department.equals(next.departmentOf.put(employee, department))
                    || next.departmentOf.remove(employee) == null;
            trace.add(employee + (joins ? " joins " : " leaves ") + department);
            edit = choice == 4
                    ? () -> object(level, employee)
                            .takeValueForKey(joins ? object(level, department) : null, "department")
                    : () -> relate(object(level, department), "employees", object(level, employee), joins);
        } else if (choice < 8 && department != null) {
            boolean manages = !employee.equals(next.managerOf.put(department, employee))
                    || next.managerOf.remove(department) == null;
            trace.add(employee + (manages ? " manages " : " stops managing ") + department);
            edit = () -> relate(object(level, employee), "managed", object(level, department), manages);
        } else if (choice < 11 && project != null) {
            boolean works = next.assignments.add(employee + " " + project)
                    || !next.assignments.remove(employee + " " + project);
            trace.add(employee + (works ? " on " : " off ") + project);
            edit = choice == 8
                    ? () -> relate(object(level, project), "employees", object(level, employee), works)
                    : () -> relate(object(level, employee), "projects", object(level, project), works);
        } else {
            int salary = ++serial;
            trace.add("pay " + employee);
            next.salaries.put(employee, salary);
            edit = () -> object(level, employee).takeValueForKey(salary, "salary");
        }
        level.context.group(edit);
        changed(level, next);
    }

    private static void relate(EnterpriseObject source, String key, EnterpriseObject other, boolean related) {
        if (related) {
            source.addObjectToBothSidesOfRelationshipWithKey(other, key);
        } else {
            source.removeObjectFromBothSidesOfRelationshipWithKey(other, key);
        }
    }

    private static void changed(Level level, PlainGraph next) {
        level.undo.push(level.now);
        level.redo.clear();
        level.now = next;
    }

    private void save() {
        trace.add("save");
        Level level = nest.pop();
        Level parent = nest.peek();
        nest.push(level);
        boolean hadChanges = level.context.hasChanges();
        level.context.saveChanges();
        level.saved = level.now;
        if (parent != null && hadChanges) {
            changed(parent, level.now);
            level.objects.forEach((name, object) -> {
                if (level.now.names().contains(name)) {
                    parent.objects.put(name, parent.context.faultForGlobalID(object.globalID()));
                }
            });
        }
    }

    private EnterpriseObject object(Level level, String name) {
        EnterpriseObject known = level.objects.get(name);
        if (known == null) {
            Level parent = nest.stream()
                    .dropWhile(each -> each != level)
                    .skip(1)
                    .findFirst()
                    .orElse(null);
            String entity = ENTITIES.stream()
                    .filter(each -> each.charAt(0) == name.charAt(0))
                    .findFirst()
                    .orElseThrow();
            known = parent != null
                    ? level.context.localInstanceOf(object(parent, name))
                    : named(level.context, entity, name);
            level.objects.put(name, known);
        }
        return known;
    }

    private String pick(Collection<String> names) {
        return names.isEmpty() ? null : List.copyOf(names).get(random.nextInt(names.size()));
    }
}
