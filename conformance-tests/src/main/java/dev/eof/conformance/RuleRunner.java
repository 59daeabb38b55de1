package dev.eof.conformance;

import dev.eof.conformance.fixture.Fixture;
import dev.eof.conformance.rules.Topic;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.opentest4j.TestAbortedException;

/** Runs rules on one store, emptied in between. A failure may leave anything behind, so a new store follows it. */
final class RuleRunner implements AutoCloseable {
    private final Supplier<Fixture> newFixture;
    private @Nullable Fixture fixture;

    RuleRunner(Supplier<Fixture> newFixture) {
        this.newFixture = newFixture;
    }

    void run(Topic.Rule rule) {
        Fixture current = fixture == null ? newFixture.get() : fixture;
        fixture = current;
        try {
            current.empty();
            rule.check().accept(current);
        } catch (TestAbortedException e) {
            throw e;
        } catch (AssertionError | RuntimeException e) {
            AssertionError failure = new AssertionError(
                    "Broken rule " + rule.name() + ": " + (e instanceof AssertionError ? e.getMessage() : e), e);
            try {
                close();
            } catch (RuntimeException alsoFailed) {
                failure.addSuppressed(alsoFailed);
            }
            throw failure;
        }
    }

    @Override
    public void close() {
        Fixture last = fixture;
        fixture = null;
        if (last != null) {
            last.close();
        }
    }
}
