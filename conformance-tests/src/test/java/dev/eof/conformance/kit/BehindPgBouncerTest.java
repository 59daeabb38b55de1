package dev.eof.conformance.kit;

import dev.eof.testing.PgBouncer;
import dev.eof.testing.TestStore;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** The kit on a PostgreSQL whose sessions a pooler hands out for one transaction at a time. */
class BehindPgBouncerTest extends KitOnStore {
    private PgBouncer pooler;

    BehindPgBouncerTest() {
        super(TestStore.POSTGRESQL, "POSTGRESQL");
    }

    @BeforeEach
    void startPooler() {
        pooler = PgBouncer.before(store.newUrl(), "transaction", 10);
    }

    @AfterEach
    void stopPooler() {
        if (pooler != null) {
            pooler.close();
        }
    }

    @Override
    protected String newStore(Path folder) {
        return pooler.urlOf(store.newUrl());
    }
}
