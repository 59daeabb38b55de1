package dev.eof.conformance.fetching;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.DatabaseChannel;
import dev.eof.access.DatabaseContext.Delegate;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.GlobalID;
import dev.eof.api.SortOrdering;
import dev.eof.conformance.support.AtEveryDepth;
import dev.eof.conformance.support.HarbourTest;
import dev.eof.testing.TestStore;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** However a fetch fails, each object that it made has its one {@code awakeFromFetch} before the program sees it. */
class FailingHookTest extends HarbourTest {
    private static final FetchSpecification<EnterpriseObject> BUOYS =
            FetchSpecification.of("Buoy").orderBy(SortOrdering.ascending("id"));

    public static class Buoy extends EnterpriseObject {
        int awakenings;

        @Override
        protected void awakeFromFetch() {
            awakenings++;
            switch ((String) valueForKey("name")) {
                case "bad" -> throw new IllegalStateException("bad " + valueForKey("id"));
                case "fatal" -> throw new AssertionError("fatal");
                default -> {}
            }
        }
    }

    /** Gives faults for the buoys, which keep them in the context. */
    private List<Buoy> buoys(int depth, String... names) {
        open(TestStore.H2, model("""
                {"name": "Buoy", "className": "%s", "primaryKey": ["id"], "attributes": [ID_AND_NAME]}
                """.formatted(Buoy.class.getName())));
        for (int i = 0; i < names.length; i++) {
            sql("INSERT INTO \"Buoy\" VALUES (" + i + ", '" + names[i] + "')");
        }
        closing(() -> sql("DELETE FROM \"Buoy\""));
        nest(depth);
        return IntStream.range(0, names.length)
                .mapToObj(id -> (Buoy) context.faultForGlobalID(GlobalID.of("Buoy", id)))
                .toList();
    }

    @AtEveryDepth
    void theOtherHooksRunAndTheFirstFailureIsThrown(int depth) {
        List<Buoy> buoys = buoys(depth, "good", "bad", "good", "bad", "good");
        assertThatThrownBy(() -> context.fetch(BUOYS))
                .hasMessage("bad 1")
                .satisfies(failure -> assertThat(failure.getSuppressed()[0]).hasMessage("bad 3"));
        assertThat(buoys).allMatch(buoy -> buoy.awakenings == 1);
        assertThat(context.fetch(BUOYS)).hasSize(5);
        assertThat(buoys).allMatch(buoy -> buoy.awakenings == 1);
    }

    @Test
    void afterAnErrorTheRestWakeWhenTheyAreRead() {
        List<Buoy> buoys = buoys(0, "fatal", "good");
        assertThatThrownBy(() -> context.fetch(BUOYS)).hasMessage("fatal");
        assertThat(context.find(Buoy.class, 1).orElseThrow().awakenings).isEqualTo(1);
        assertThat(buoys.get(0).awakenings).isEqualTo(1);
    }

    @Test
    void soDoThoseOfAFetchThatFailedBeforeItsHooks() {
        List<Buoy> buoys = buoys(0, "good", "good");
        EnterpriseObject known = newContext().find("Buoy", 1).orElseThrow();
        database().setDelegate(new Delegate() {
            @Override
            public Map<String, Object> shouldUpdateCurrentSnapshot(
                    Map<String, Object> current, Map<String, Object> fetched, GlobalID id, DatabaseChannel channel) {
                throw new IllegalStateException("refused " + known);
            }
        });
        assertThatThrownBy(() -> context.fetch(BUOYS)).hasMessage("refused Buoy[1]");
        buoys.get(0).valueForKey("name");
        assertThat(buoys.get(0).awakenings).isEqualTo(1);
    }
}
