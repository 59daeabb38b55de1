package dev.eof.testing;

/**
 * The servers of this JVM, each started on first use.
 *
 * <p>A server is the one that its environment variable names; else a container, if Docker answers; else a local
 * process. A {@code mongod} or {@code mysqld} on the PATH comes before a container. Those started here listen on loopback only.
 */
public final class TestServers {
    static final LazyServer POSTGRESQL = new LazyServer(new Postgresql());
    static final LazyServer MARIADB = new LazyServer(new Mariadb());
    static final LazyServer MONGODB = new LazyServer(Mongodb.REPLICA_SET);
    private static final LazyServer MYSQL = new LazyServer(new Mysql());
    private static final LazyServer STANDALONE = new LazyServer(Mongodb.STANDALONE);
    private static final LazyServer IMITATION = new LazyServer(Mongodb.IMITATION);

    private TestServers() {}

    /** PostgreSQL, or {@code EOF_POSTGRESQL_URL}. From version 15 on, databases sort by ICU's en-US. */
    public static Server postgresql() {
        return POSTGRESQL;
    }

    /** MariaDB, or {@code EOF_MARIADB_URL}. Databases use utf8mb4 and its default, case-blind collation. */
    public static Server mariadb() {
        return MARIADB;
    }

    /** MySQL, or {@code EOF_MYSQL_URL}. Databases use utf8mb4 and its default, case-blind collation. */
    public static Server mysql() {
        return MYSQL;
    }

    /** A real MongoDB with transactions: {@code EOF_MONGODB_URI}, or a replica set of one with fail points on. */
    public static Server mongodb() {
        return MONGODB;
    }

    /** A real MongoDB without transactions. Always started here; no variable names it. */
    public static Server mongodbStandalone() {
        return STANDALONE;
    }

    /** {@link #mongodb()}, or an imitation where that would skip the test. */
    public static Server mongodbOrImitation() {
        return new FallbackServer(MONGODB, IMITATION);
    }
}
