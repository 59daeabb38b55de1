package dev.eof.conformance;

import dev.eof.access.Schema;
import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorProvider;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.conformance.fixture.Fixture;
import dev.eof.conformance.rules.Rules;
import dev.eof.control.ObjectStoreCoordinator;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicContainer;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;

/**
 * Holds an adaptor to the numbered rules that give every query one meaning. Extend it in a test class and implement
 * {@link #newStore}.
 *
 * <p>A rule that needs a capability which the adaptor disclaims checks that EOF emulates or refuses the feature, and
 * is then skipped with the reason. The rules run one at a time, and one of them changes the JVM's time zone and locale
 * while it runs. The system properties {@code eof.conformance.queries} and {@code eof.conformance.seed} set the number
 * of random queries and their seed.
 */
@Isolated
public abstract class AdaptorConformance {
    protected AdaptorConformance() {}

    /**
     * Makes a store that holds no rows, and gives its URL. Called at the start, and again after each rule that fails.
     * The kit deletes every row of its own tables there, so never give it a store that is in use.
     *
     * @param folder a new, empty folder, which is deleted at the end
     */
    protected abstract String newStore(Path folder);

    /**
     * Opens an adaptor, which the kit closes. Some rules open a second one on the same URL, as another process would.
     * By default the {@link AdaptorProvider} that claims the URL does it.
     */
    protected Adaptor open(ConnectionSettings settings) {
        return Fixture.openByUrl(settings);
    }

    /** Gives a new store its tables. Override it with nothing if {@link #newStore} has made them by hand. */
    protected void createTables(ObjectStoreCoordinator coordinator) {
        Schema.createAll(coordinator);
    }

    /** One container for each topic, with one test for each rule. Close the stream, as JUnit does. */
    @TestFactory
    public final Stream<DynamicContainer> rules(@TempDir Path folder) {
        RuleRunner runner = new RuleRunner(() -> {
            String url = newStore(newFolder(folder));
            return new Fixture(url, url, this::open, this::createTables);
        });
        return Rules.topics().stream()
                .map(topic -> DynamicContainer.dynamicContainer(
                        topic.name(),
                        topic.rules().stream()
                                .map(rule -> DynamicTest.dynamicTest(rule.name(), () -> runner.run(rule)))))
                .onClose(runner::close);
    }

    private static Path newFolder(Path parent) {
        try {
            return Files.createTempDirectory(parent, "store");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
