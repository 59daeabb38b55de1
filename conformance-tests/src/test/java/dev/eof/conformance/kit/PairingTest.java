package dev.eof.conformance.kit;

import dev.eof.access.Schema;
import dev.eof.access.adaptor.Adaptor;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.conformance.bench.Bench;
import dev.eof.conformance.differential.Differential;
import java.nio.file.Path;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.io.TempDir;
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
    void agreesWithTheEvaluator(Store owners, Store items, @TempDir Path folder) {
        try (Bench bench =
                new Bench(owners.create(folder), items.create(folder), Bench::openByUrl, Schema::createAll)) {
            Differential.check(bench);
        }
    }

    /** Sides too large for a plan's first round, and key sets that must be split. */
    @ParameterizedTest(name = "in one store: {0}")
    @ValueSource(booleans = {false, true})
    void agreesOnALargerGraphWithFewValuesPerQuery(boolean shared, @TempDir Path folder) {
        String url = Store.SQLITE.create(folder);
        Function<ConnectionSettings, Adaptor> opener =
                settings -> Tampered.adaptor(Bench.openByUrl(settings), UnaryOperator.identity(), Set.of(), 64);
        try (Bench bench = new Bench(url, shared ? url : Store.H2.create(folder), opener, Schema::createAll)) {
            Differential.check(bench, 250);
        }
    }
}
