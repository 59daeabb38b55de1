package dev.eof.conformance.migration;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.Migration;
import dev.eof.access.ModelCheck;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.StoreException;
import dev.eof.conformance.migration.Design.Field;
import dev.eof.conformance.migration.Design.Kind;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Takes filled stores through random versions of their models, and holds them to plain maps. The system properties
 * {@code eof.sequences} and {@code eof.seed} give the number of histories and their seed.
 */
class RandomMigrationsTest {
    private static final int VERSIONS = 6;

    private Random random;
    private List<String> urls;
    private Design design;
    private int serial;
    private int migrated;
    private int refused;

    @ParameterizedTest
    @EnumSource(names = {"H2", "SQLITE", "POSTGRESQL", "MARIADB", "MYSQL", "MONGODB", "CSV", "MIXED"})
    void everyValueSurvivesOrTheRunIsRefusedUntouched(TestStore store) {
        for (int history = 0; history < Integer.getInteger("eof.sequences", 1); history++) {
            long seed = Long.getLong("eof.seed", 1) * 1_000_003 + store.ordinal() * 10_007L + history;
            random = new Random(seed);
            urls = store.newUrls(Design.MODELS);
            design = new Design();
            Redesign first = redesign();
            for (int model = 0; model < Design.MODELS; model++) {
                first.addKind(model, first.addKind(model, null));
            }
            attempt(first, history);
            for (int version = 0; version < VERSIONS; version++) {
                Redesign next = redesign();
                random.ints(1 + random.nextInt(6)).forEach(unused -> next.changeSomething());
                attempt(next, history);
            }
        }
        assertThat(migrated)
                .as("the runs that succeeded, beside %d refusals", refused)
                .isGreaterThan(refused);
    }

    private Redesign redesign() {
        return new Redesign(design, random, () -> "n" + ++serial);
    }

    private void attempt(Redesign next, int history) {
        try {
            migrateTo(next);
        } catch (AssertionError | RuntimeException e) {
            throw new AssertionError(
                    "History " + history + ": " + e.getMessage() + "\nChanges: " + next.changes + "\nFrom: " + design
                            + "\nTo: " + next.design,
                    e);
        }
    }

    private void migrateTo(Redesign next) {
        try (ObjectStoreCoordinator coordinator = ObjectStoreCoordinator.open(next.design.on(urls))) {
            try {
                Migration.of(coordinator).run();
            } catch (StoreException refusal) {
                if (!next.mustFail && !next.mayFail) {
                    throw refusal;
                }
                assertThat(refusal).hasMessageStartingWith("Nothing was migrated");
                refused++;
                try (ObjectStoreCoordinator earlier = ObjectStoreCoordinator.open(design.on(urls))) {
                    requireUpToDate(earlier, design);
                }
                return;
            }
            assertThat(next.mustFail).as("whether the data forbids the changes").isFalse();
            migrated++;
            adoptRows(coordinator, next.design);
            coordinator.transaction(context -> addRows(context, next));
            requireUpToDate(coordinator, next.design);
            design = next.design;
        }
    }

    private static void requireUpToDate(ObjectStoreCoordinator coordinator, Design expected) {
        adoptRows(coordinator, expected);
        assertThat(Migration.of(coordinator).steps())
                .as("the steps of another run")
                .isEmpty();
        List<String> notes = new ArrayList<>();
        assertThat(ModelCheck.run(coordinator, notes::add).errors()).isEmpty();
        assertThat(notes).isEmpty();
    }

    /** Compares every value, and keeps it as it was read, in its new type. */
    private static void adoptRows(ObjectStoreCoordinator coordinator, Design expected) {
        try (EditingContext context = coordinator.newEditingContext()) {
            expected.kinds.forEach((entity, kind) -> {
                List<EnterpriseObject> objects =
                        context.fetch(FetchSpecification.of(entity).refreshing());
                assertThat(objects.stream().map(object -> object.valueForKey("id")))
                        .containsExactlyInAnyOrderElementsOf(kind.rows.keySet());
                for (EnterpriseObject object : objects) {
                    Map<String, Object> row = kind.rows.get(object.valueForKey("id"));
                    kind.fields.forEach((name, field) -> {
                        Object before = row.put(name, object.valueForKey(name));
                        assertThat(field.shape.isSame(before, row.get(name)))
                                .as("%s.%s was %s, and is %s", entity, name, before, row.get(name))
                                .isTrue();
                    });
                }
            });
        }
    }

    private void addRows(EditingContext context, Redesign next) {
        Map<String, EnterpriseObject> owners = new HashMap<>();
        next.design.kinds.forEach((entity, kind) -> {
            for (int i = 0; i < 2 && (kind.owner == null || owners.containsKey(kind.owner)); i++) {
                Map<String, Object> row = new HashMap<>();
                if (kind.fields.keySet().stream().allMatch(name -> choose(row, name, kind, next))) {
                    EnterpriseObject object = context.create(entity);
                    int id = ++serial;
                    object.takeValueForKey(id, "id");
                    if (kind.owner != null) {
                        object.takeValueForKey(owners.get(kind.owner), "owner");
                    }
                    kind.fields.forEach((name, field) -> {
                        assertThat(field.shape.isSame(field.defaultValue, object.valueForKey(name)))
                                .as("whether %s.%s starts with its default", entity, name)
                                .isTrue();
                        object.takeValueForKey(row.get(name), name);
                    });
                    kind.rows.put(id, row);
                    owners.put(entity, object);
                }
            }
        });
    }

    /** Chooses a value for a new row, and tells whether the model allows it. */
    private boolean choose(Map<String, Object> row, String name, Kind kind, Redesign next) {
        Field field = kind.fields.get(name);
        List<Object> choices = field.target != null
                ? List.copyOf(next.design.kinds.get(field.target).rows.keySet())
                : random.nextInt(4) == 0 ? field.shape.values : field.shape.values.subList(0, 3);
        Object value = choices.isEmpty() || (!field.required && random.nextInt(4) == 0) ? null : next.oneOf(choices);
        boolean taken = field.unique
                && value != null
                && Redesign.valuesOf(kind, name).stream()
                        .anyMatch(other -> Shape.meaningOf(other).equals(Shape.meaningOf(value)));
        row.put(name, taken ? null : value);
        return !taken || !field.required;
    }
}
