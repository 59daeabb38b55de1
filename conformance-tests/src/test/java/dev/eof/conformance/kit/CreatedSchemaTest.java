package dev.eof.conformance.kit;

import dev.eof.testing.TestStore;
import org.junit.jupiter.api.Nested;

/** The kit on every store, with the tables that EOF creates. */
class CreatedSchemaTest {
    abstract static class On extends KitOnStore {
        On(TestStore store) {
            super(store, store.name());
        }
    }

    @Nested
    class H2 extends On {
        H2() {
            super(TestStore.H2);
        }
    }

    @Nested
    class Sqlite extends On {
        Sqlite() {
            super(TestStore.SQLITE);
        }
    }

    @Nested
    class Postgresql extends On {
        Postgresql() {
            super(TestStore.POSTGRESQL);
        }
    }

    @Nested
    class Mariadb extends On {
        Mariadb() {
            super(TestStore.MARIADB);
        }
    }

    @Nested
    class Mysql extends On {
        Mysql() {
            super(TestStore.MYSQL);
        }
    }

    @Nested
    class Hsqldb extends On {
        Hsqldb() {
            super(TestStore.HSQLDB);
        }
    }

    @Nested
    class Derby extends On {
        Derby() {
            super(TestStore.DERBY);
        }
    }

    @Nested
    class Mongodb extends On {
        Mongodb() {
            super(TestStore.MONGODB);
        }
    }

    @Nested
    class MongodbStandalone extends On {
        MongodbStandalone() {
            super(TestStore.MONGODB_STANDALONE);
        }
    }

    @Nested
    class Csv extends On {
        Csv() {
            super(TestStore.CSV);
        }
    }
}
