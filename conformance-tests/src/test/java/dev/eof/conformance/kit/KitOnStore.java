package dev.eof.conformance.kit;

import dev.eof.conformance.AdaptorConformance;
import dev.eof.testing.TestStore;
import java.nio.file.Path;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The kit on one of the project's stores, which may skip only the rules that {@link PinnedSkips} allows it. */
abstract class KitOnStore extends AdaptorConformance {
    final TestStore store;

    @RegisterExtension
    final PinnedSkips skips;

    KitOnStore(TestStore store, String listedAs) {
        this.store = store;
        this.skips = new PinnedSkips(store, listedAs);
    }

    @Override
    protected String newStore(Path folder) {
        return store.newUrl();
    }
}
