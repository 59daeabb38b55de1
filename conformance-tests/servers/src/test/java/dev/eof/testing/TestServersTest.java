package dev.eof.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.sql.SQLException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.opentest4j.TestAbortedException;

class TestServersTest {
    private static final String NOT_A_URL = "nonsense?password=hunter2";

    @Test
    void postgresqlDatabasesAreSeparate() throws SQLException {
        assertSeparate(TestServers.postgresql());
    }

    @Test
    void mariadbDatabasesAreSeparate() throws SQLException {
        assertSeparate(TestServers.mariadb());
    }

    private static void assertSeparate(Server server) throws SQLException {
        for (String text : new String[] {"é", "😀"}) {
            String url = server.newDatabase();
            SqlEngine.execute(url, "CREATE TABLE t (c VARCHAR(9))");
            SqlEngine.execute(url, "INSERT INTO t VALUES ('" + text + "')");
            assertThat(SqlEngine.column(url, "SELECT c FROM t")).containsExactly(text);
        }
    }

    @Test
    void standaloneDoesNotPassForAReplicaSet() {
        String url = TestServers.mongodbStandalone().newDatabase();
        assertThatThrownBy(() -> Mongodb.REPLICA_SET.check(url)).hasMessageContaining("neither a replica set");
    }

    @Test
    void missingServerSkipsTheTestWithoutShowingItsUrl() {
        var server = new LazyServer(new Postgresql(), Map.of("EOF_POSTGRESQL_URL", NOT_A_URL));
        assertThatThrownBy(server::newDatabase)
                .isInstanceOf(TestAbortedException.class)
                .hasMessageContaining("EOF_POSTGRESQL_URL")
                .hasMessageNotContaining("hunter2");
    }

    @Test
    void imitationStandsInUnlessServersAreRequired() {
        var imitation = new LazyServer(Mongodb.IMITATION, Map.of());
        var optional = new LazyServer(Mongodb.REPLICA_SET, Map.of("EOF_MONGODB_URI", NOT_A_URL));
        var required = new LazyServer(
                Mongodb.REPLICA_SET, Map.of("EOF_MONGODB_URI", NOT_A_URL, "EOF_REQUIRE_SERVERS", "true"));

        assertThat(new FallbackServer(optional, imitation).isImitation()).isTrue();
        assertThatThrownBy(new FallbackServer(required, imitation)::newDatabase)
                .isInstanceOf(IllegalStateException.class);
    }

    @Test
    void mongodbUserKeepsItsAuthenticationDatabase() {
        assertThat(Mongodb.REPLICA_SET.create("mongodb://u:p@127.0.0.1/home?w=1", "fresh"))
                .isEqualTo("mongodb://u:p@127.0.0.1/fresh?w=1&authSource=home");
    }
}
