package dev.eof.cli;

import static dev.eof.cli.ModelFixtures.createSchemas;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.EnterpriseObjectsException;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Model;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.model.Property;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestServers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Each public bundle runs on a schema that is created for it on PostgreSQL. */
class PublicBundlesRunTest {
    private static final Path DATA = Path.of("../../shared/data/eomodeld");

    /** The bundles that others refer to. */
    private static final Map<String, List<String>> NEEDS = Map.of(
            "BugTracker", List.of("ERAttachment"),
            "Movies", List.of("ERAttachment"),
            "Rentals", List.of("Movies", "ERAttachment"));

    /** What cannot run, each with a piece of its message. These two entities are the rows with keys above 20 and 40, and their key is hidden and generated from 1. */
    private static final Map<String, String> EXCEPTIONS = Map.of(
            "inheritance.SingleTableConcreteEntityOne",
            "Expected size: 1 but was: 0",
            "inheritance.SingleTableConcreteEntityTwo",
            "Expected size: 1 but was: 0");

    private final Map<String, String> failures = new TreeMap<>();

    @Test
    void everyEntityIsSavedAndEveryNamedFetchRuns() throws IOException {
        assumeTrue(Files.isDirectory(DATA), "the public bundles are not in ../shared/data/eomodeld");
        List<Path> bundles;
        try (Stream<Path> files = Files.walk(DATA, 2)) {
            bundles = files.filter(file -> file.toString().endsWith(".eomodeld"))
                    .sorted()
                    .toList();
        }
        assertThat(bundles).isNotEmpty().allSatisfy(this::run);
        assertThat(failures.keySet()).as(failures.toString()).isEqualTo(EXCEPTIONS.keySet());
        EXCEPTIONS.forEach((what, why) -> assertThat(failures.get(what)).contains(why));
    }

    private void run(Path bundle) {
        String name = bundle.getFileName().toString().replace(".eomodeld", "");
        Stream<String> others = Stream.concat(NEEDS.getOrDefault(name, List.of()).stream(), Stream.of("erprototypes"));
        ModelGroup models = ModelGroup.load(Stream.concat(
                                Stream.of(bundle), others.map(other -> DATA.resolve("wonder/" + other + ".eomodeld")))
                        .distinct()
                        .toList())
                .withoutClasses();
        ConnectionSettings database =
                ConnectionSettings.of(TestServers.postgresql().newDatabase());
        for (Model model : models.models()) {
            models = models.withConnection(model.name(), database);
        }
        for (String warning : models.warnings()) {
            Pattern.compile("fetch specification '([^']*)'(?::| is left out)")
                    .matcher(warning)
                    .results()
                    .forEach(lost -> failures.put(name + ": " + lost.group(1), warning));
        }
        createSchemas(models);
        try (var coordinator = ObjectStoreCoordinator.open(models)) {
            for (Entity entity : models.model(name).entities()) {
                if (!entity.isAbstract() && !entity.isReadOnly()) {
                    attempt(name + "." + entity, () -> insertFetchAndDelete(coordinator, entity));
                } else {
                    runFetches(coordinator, entity);
                }
            }
        }
    }

    private void insertFetchAndDelete(ObjectStoreCoordinator coordinator, Entity entity) {
        try (EditingContext writer = coordinator.newEditingContext();
                EditingContext reader = coordinator.newEditingContext()) {
            SampleObjects samples = new SampleObjects(writer);
            FetchSpecification<EnterpriseObject> all =
                    FetchSpecification.of(entity.name()).shallow().refreshing();
            List<EnterpriseObject> before = reader.fetch(all);
            samples.insert(entity);
            try {
                writer.saveChanges();
            } finally {
                runFetches(coordinator, entity);
            }
            assertThat(reader.fetch(all))
                    .as("the rows of " + entity)
                    .filteredOn(found -> !before.contains(found))
                    .singleElement()
                    .satisfies(found -> entity.attributes().stream()
                            .filter(attribute -> SampleObjects.isFree(entity, attribute))
                            .forEach(attribute -> assertThat(found.valueForKey(attribute.name()))
                                    .isEqualTo(SampleObjects.valueFor(attribute))));
            samples.deleteAll();
            writer.saveChanges();
            assertThat(reader.count(all)).as("the rows of " + entity).isEqualTo(before.size());
        }
    }

    private void runFetches(ObjectStoreCoordinator coordinator, Entity entity) {
        entity.fetchSpecifications()
                .forEach((name, named) -> attempt(entity.model() + ": " + name, () -> {
                    Map<String, Object> bindings = new HashMap<>();
                    bind(entity, named.qualifier(), bindings);
                    try (EditingContext context = coordinator.newEditingContext()) {
                        if (named.rawRowKeyPaths().isPresent()) {
                            context.fetchRawRows(named.bind(bindings));
                        } else {
                            context.fetch(named.bind(bindings));
                        }
                    }
                }));
    }

    /** A variable that stands for an object is given a key. */
    private static void bind(Entity entity, Qualifier qualifier, Map<String, Object> bindings) {
        if (qualifier instanceof Qualifier.And and) {
            and.qualifiers().forEach(part -> bind(entity, part, bindings));
        } else if (qualifier instanceof Qualifier.Or or) {
            or.qualifiers().forEach(part -> bind(entity, part, bindings));
        } else if (qualifier instanceof Qualifier.Not not) {
            bind(entity, not.qualifier(), bindings);
        } else if (qualifier instanceof Qualifier.Comparison comparison
                && comparison.operand() instanceof Qualifier.Variable variable) {
            List<Property> path = entity.path(comparison.keyPath());
            bindings.put(
                    variable.name(),
                    path.get(path.size() - 1) instanceof Attribute last ? SampleObjects.valueFor(last) : 1);
        }
    }

    private void attempt(String what, Runnable work) {
        try {
            work.run();
        } catch (EnterpriseObjectsException | AssertionError e) {
            failures.put(what, e.getMessage());
        }
    }
}
