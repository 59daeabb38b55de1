package dev.eof.conformance.kit;

import dev.eof.access.Schema;
import dev.eof.access.adaptor.Adaptor;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.conformance.differential.Differential;
import dev.eof.conformance.differential.EmbeddedDifferential;
import dev.eof.conformance.fixture.Fixture;
import dev.eof.testing.TestStore;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Random queries on a graph whose owners and labels are in one store, and whose items and parts are in another. */
class PairingTest {
    @ParameterizedTest(name = "{0} and {1}")
    @CsvSource({
        "POSTGRESQL, MARIADB",
        "POSTGRESQL, MONGODB",
        "H2, CSV",
        "MONGODB, SQLITE",
        "MONGODB, MONGODB",
        "MONGODB, CSV",
        "CSV, H2",
        "CSV, MONGODB",
        "CSV, CSV"
    })
    void agreesWithTheEvaluator(TestStore owners, TestStore items) {
        try (Fixture fixture = new Fixture(owners.newUrl(), items.newUrl(), Fixture::openByUrl, Schema::createAll)) {
            Differential.check(fixture);
        }
    }

    @ParameterizedTest(name = "{0} and {1}")
    @CsvSource({"POSTGRESQL, MONGODB", "MONGODB, H2"})
    void agreesAboutEmbeddedObjects(TestStore products, TestStore orders) {
        try (Fixture fixture = new Fixture(products.newUrl(), orders.newUrl(), Fixture::openByUrl, Schema::createAll)) {
            EmbeddedDifferential.check(fixture);
        }
    }

    /** Sides too large for a plan's first round, and key sets that must be split. */
    @ParameterizedTest(name = "in one store: {0}")
    @ValueSource(booleans = {false, true})
    void agreesOnALargerGraphWithFewValuesPerQuery(boolean shared) {
        String url = TestStore.SQLITE.newUrl();
        Function<ConnectionSettings, Adaptor> opener =
                settings -> Tampered.adaptor(Fixture.openByUrl(settings), UnaryOperator.identity(), Set.of(), 64);
        try (Fixture fixture = new Fixture(url, shared ? url : TestStore.H2.newUrl(), opener, Schema::createAll)) {
            Differential.check(fixture, 250);
        }
    }
}
