package dev.eof.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.Schema;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Models for the tests of bundles and generated classes, and ways to use them. */
final class ModelFixtures {
    static final Path BUNDLES = Path.of("src/test/resources/bundles");
    static final Path LIBRARY = BUNDLES.resolve("Library.eomodeld");
    static final Path COMMON = BUNDLES.resolve("Common.eomodeld");

    record Outcome(int status, String out, String err) {
        Outcome succeeded() {
            assertThat(status).as(err + out).isZero();
            return this;
        }
    }

    private ModelFixtures() {}

    static Outcome eof(Object... arguments) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int status = Main.run(
                new PrintWriter(out),
                new PrintWriter(err),
                Stream.of(arguments).map(Object::toString).toArray(String[]::new));
        return new Outcome(status, out.toString(), err.toString());
    }

    /** Writes a bundle with one entity, named Thing. */
    static Path bundle(Path folder, String indexKeys, String entityKeys) throws IOException {
        Path bundle = Files.createDirectories(folder.resolve("Small.eomodeld"));
        Files.writeString(bundle.resolve("index.eomodeld"), "{entities = ({name = Thing;}); " + indexKeys + "}");
        Files.writeString(bundle.resolve("Thing.plist"), "{name = Thing; " + entityKeys + "}");
        return bundle;
    }

    static EnterpriseObject create(EditingContext context, String entity, Object... keysAndValues) {
        EnterpriseObject object = context.create(entity);
        for (int i = 0; i < keysAndValues.length; i += 2) {
            object.takeValueForKey(keysAndValues[i + 1], (String) keysAndValues[i]);
        }
        return object;
    }

    static EnterpriseObject only(EditingContext context, String entity, String qualifier) {
        List<EnterpriseObject> found =
                context.fetch(FetchSpecification.of(entity).where(Qualifier.parse(qualifier)));
        assertThat(found).hasSize(1);
        return found.get(0);
    }

    /** Each step has a coordinator of its own, so what it reads comes from the stores. */
    static void step(ModelGroup models, Consumer<EditingContext> work) {
        try (var coordinator = ObjectStoreCoordinator.open(models);
                var context = coordinator.newEditingContext()) {
            work.accept(context);
            context.saveChanges();
        }
    }

    static void createSchemas(ModelGroup models) {
        try (var coordinator = ObjectStoreCoordinator.open(models)) {
            Schema.createAll(coordinator);
        }
    }

    /** Starts the tool in a process of its own, whose errors come with its output. */
    static Process startInHeapOf(int megabytes, String... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx" + megabytes + "m",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("jdk.module.path", "") + File.pathSeparator + System.getProperty("java.class.path"),
                Main.class.getName()));
        command.addAll(List.of(arguments));
        return new ProcessBuilder(command).redirectErrorStream(true).start();
    }
}
