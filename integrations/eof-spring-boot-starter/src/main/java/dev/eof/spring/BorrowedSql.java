package dev.eof.spring;

import dev.eof.adaptor.jdbc.JdbcAdaptorProvider;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.spi.CooperatingObjectStoreProvider;
import java.util.Map;
import javax.sql.DataSource;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.statement.SqlStatements;
import org.jspecify.annotations.Nullable;

/** Makes a store on a {@code DataSource} or {@code Jdbi} bean. */
final class BorrowedSql {
    private BorrowedSql() {}

    /**
     * Where EOF takes a bean's connections: the pool beneath it, or the {@code Jdbi} itself. EOF begins and ends its own
     * transactions, so it must get past anything that would hand it the connection of Spring's.
     */
    static Object originOf(Object bean, @Nullable DataSource primary) {
        if (!(bean instanceof Jdbi jdbi)) {
            return OptionalLibraries.withoutProxy((DataSource) bean);
        }
        JdbiSource found = JdbiSource.of(jdbi).orElse(null);
        return found != null && (found.knowsTransactions() || found.pool() == primary) ? found.pool() : jdbi;
    }

    /** Adds the lender of a pool to the others. */
    static CooperatingObjectStoreProvider provider(
            Object bean, Object origin, ConnectionSettings settings, Map<Object, ConnectionLender> lenders) {
        if (!(origin instanceof DataSource pool)) {
            return JdbcAdaptorProvider.using((Jdbi) origin);
        }
        PoolLender lender = new PoolLender(pool, settings);
        lenders.put(pool, lender);
        Jdbi own = Jdbi.create(lender);
        if (bean instanceof Jdbi application) {
            own.setSqlLogger(application.getConfig(SqlStatements.class).getSqlLogger());
        }
        return JdbcAdaptorProvider.using(own);
    }
}
