package dev.eof.conformance.kit;

import dev.eof.conformance.AdaptorConformance;
import java.nio.file.Path;
import org.junit.jupiter.api.Nested;

/** The kit on every store, with the tables that EOF creates. */
class CreatedSchemaTest {
    abstract static class On extends AdaptorConformance {
        private final Store store;

        On(Store store) {
            this.store = store;
        }

        @Override
        protected String newStore(Path folder) {
            return store.create(folder);
        }
    }

    @Nested
    class H2 extends On {
        H2() {
            super(Store.H2);
        }
    }

    @Nested
    class Sqlite extends On {
        Sqlite() {
            super(Store.SQLITE);
        }
    }

    @Nested
    class Postgresql extends On {
        Postgresql() {
            super(Store.POSTGRESQL);
        }
    }

    @Nested
    class Mariadb extends On {
        Mariadb() {
            super(Store.MARIADB);
        }
    }

    @Nested
    class Hsqldb extends On {
        Hsqldb() {
            super(Store.HSQLDB);
        }
    }

    @Nested
    class Mongodb extends On {
        Mongodb() {
            super(Store.MONGODB);
        }
    }

    @Nested
    class MongodbStandalone extends On {
        MongodbStandalone() {
            super(Store.MONGODB_STANDALONE);
        }
    }

    @Nested
    class Csv extends On {
        Csv() {
            super(Store.CSV);
        }
    }
}
