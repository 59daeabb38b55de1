package dev.eof.spring;

import java.sql.Connection;
import java.sql.SQLException;
import javax.sql.DataSource;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.spi.JdbiPlugin;
import org.springframework.beans.factory.config.BeanPostProcessor;

/** Has each {@code Jdbi} bean that was made on the primary {@code DataSource} use the running transaction's connection. */
final class JdbiInTransactions implements BeanPostProcessor {
    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        if (bean instanceof Jdbi jdbi) {
            JdbiSource.of(jdbi)
                    .filter(source -> !source.knowsTransactions())
                    .ifPresent(source -> jdbi.installPlugin(new Exchange(source.pool())));
        }
        return bean;
    }

    private record Exchange(DataSource pool) implements JdbiPlugin {
        @Override
        public Connection customizeConnection(Connection pooled) throws SQLException {
            Connection shared = ApplicationConnection.boundTo(pool);
            if (shared == null) {
                return pooled;
            }
            pooled.close();
            return shared;
        }
    }
}
