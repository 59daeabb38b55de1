package dev.eof.conformance.editing.rules;

import dev.eof.access.DatabaseContext;
import dev.eof.access.Schema;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Holds the editing core to a model of plain maps, over random steps of four contexts, both kinds of transaction,
 * another process and the collector. The system property {@code eof.sequences} multiplies the number of sequences, and
 * {@code eof.seed} gives other ones.
 */
class EditingRulesTest {
    @Test
    void theCoreAgreesWithThePlainModelInMemory() throws IOException {
        MemoryAdaptor adaptor = new MemoryAdaptor();
        check(
                ObjectStoreCoordinator.builder(club()).store("club", DatabaseContext.provider(settings -> adaptor)),
                1000);
    }

    @ParameterizedTest
    @EnumSource(names = {"POSTGRESQL", "MONGODB", "CSV"})
    void theCoreAgreesWithThePlainModelOnARealStore(TestStore store) throws IOException {
        check(ObjectStoreCoordinator.builder(club().withUrl("club", store.newUrl())), 10);
    }

    private static void check(ObjectStoreCoordinator.Builder builder, int sequences) {
        try (ObjectStoreCoordinator coordinator = builder.open();
                ObjectStoreCoordinator outside = builder.open()) {
            Schema.createAll(outside);
            RandomSequences.check(sequences, Step::random, steps -> Sequence.run(steps, coordinator, outside));
        }
    }

    private static ModelGroup club() throws IOException {
        try (InputStream in = EditingRulesTest.class.getResourceAsStream("club.json")) {
            return ModelGroup.parse(new String(in.readAllBytes(), StandardCharsets.UTF_8));
        }
    }
}
