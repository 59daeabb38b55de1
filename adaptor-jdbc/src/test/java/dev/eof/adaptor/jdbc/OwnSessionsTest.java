package dev.eof.adaptor.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.ModelException;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.testing.TestStore;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jdbi.v3.core.Jdbi;
import org.junit.jupiter.api.Test;

/** The sessions on connections that the adaptor has opened itself. */
class OwnSessionsTest {
    private final List<String> events = new ArrayList<>();

    private SqlSession pooled(Connection connection) {
        return SqlSession.pooled(
                connection,
                same -> {
                    events.add("handle");
                    return Jdbi.create(same).open();
                },
                new SqlSession.Place() {
                    @Override
                    public void claim() {}

                    @Override
                    public void giveUp() {
                        events.add("given up");
                    }
                });
    }

    @Test
    void onlyATransactionOpensAHandle() throws SQLException {
        try (Connection connection = DriverManager.getConnection(TestStore.H2.newUrl())) {
            try (SqlSession session = pooled(connection)) {
                session.execute("CREATE TABLE herb (id INT)");
            }
            assertThat(events).containsExactly("given up");

            try (SqlSession session = pooled(connection)) {
                session.begin();
                session.execute("INSERT INTO herb VALUES (1)");
                session.rollback();
                session.begin();
                session.execute("INSERT INTO herb VALUES (2)");
                session.commit();
                assertThat(session.value("SELECT SUM(id) FROM herb")).isEqualTo("2");
            }
            assertThat(events).containsExactly("given up", "handle", "given up");
            assertThat(connection.getAutoCommit()).isTrue();
        }
    }

    @Test
    void aFaultySettingLeavesNoConnectionOpen() throws SQLException {
        String url = TestStore.H2.newUrl();
        try (Connection connection = DriverManager.getConnection(url);
                SqlSession session = SqlSession.on(connection)) {
            String count = "SELECT COUNT(*) FROM INFORMATION_SCHEMA.SESSIONS";
            String before = session.value(count);
            ConnectionSettings faulty = ConnectionSettings.of(url).with("watchChanges", "sometimes");

            assertThatThrownBy(() -> new JdbcAdaptorProvider().open(faulty)).isInstanceOf(ModelException.class);
            assertThat(session.value(count)).isEqualTo(before);
        }
    }
}
