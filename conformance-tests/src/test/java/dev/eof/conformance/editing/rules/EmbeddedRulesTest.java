package dev.eof.conformance.editing.rules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.DatabaseContext;
import dev.eof.access.Schema;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Holds embedded objects to plain trees, as {@link EditingRulesTest} holds rows to plain maps, and with the same settings.
 * Only the other process has the attribute {@code memo} in its model.
 */
class EmbeddedRulesTest {
    @Test
    void embeddedObjectsAgreeWithPlainTreesInMemory() throws IOException {
        MemoryAdaptor adaptor = new MemoryAdaptor();
        check(
                models -> ObjectStoreCoordinator.builder(models)
                        .store("shop", DatabaseContext.provider(settings -> adaptor)),
                200);
    }

    @ParameterizedTest
    @EnumSource(names = {"POSTGRESQL", "MONGODB", "CSV"})
    void embeddedObjectsAgreeWithPlainTreesOnARealStore(TestStore store) throws IOException {
        String url = store.newUrl();
        check(models -> ObjectStoreCoordinator.builder(models.withUrl("shop", url)), 3);
    }

    private static void check(Function<ModelGroup, ObjectStoreCoordinator.Builder> builder, int sequences)
            throws IOException {
        String wide;
        try (InputStream in = EmbeddedRulesTest.class.getResourceAsStream("shop.json")) {
            wide = new String(in.readAllBytes(), StandardCharsets.UTF_8);
        }
        String narrow = wide.replace("{\"name\": \"memo\", \"type\": \"string\"},", "");
        try (ObjectStoreCoordinator coordinator =
                        builder.apply(ModelGroup.parse(narrow)).open();
                ObjectStoreCoordinator outside =
                        builder.apply(ModelGroup.parse(wide)).open()) {
            Schema.createAll(outside);
            outside.transaction(context -> {
                for (String name : List.of(Tree.SHELF, "W1", "W2")) {
                    EnterpriseObject object = context.create(Tree.entityOf(name));
                    object.takeValueForKey(Tree.numberOf(name), "id");
                    object.takeValueForKey(name, "name");
                }
            });
            AtomicInteger ambiguous = new AtomicInteger();
            RandomSequences.check(
                    sequences,
                    ShopStep::random,
                    steps -> ShopSequence.run(steps, coordinator, outside, ambiguous::incrementAndGet));
            assertThat(ambiguous.get())
                    .as("the sequences that ended early")
                    .isLessThan(5 + sequences * Integer.getInteger("eof.sequences", 1) / 2);
        }
    }
}
