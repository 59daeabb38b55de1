package dev.eof.adaptor.jdbc;

import dev.eof.access.DatabaseContext;
import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorProvider;
import dev.eof.adaptor.jdbc.connection.BorrowedConnections;
import dev.eof.adaptor.jdbc.connection.PooledConnections;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.spi.CooperatingObjectStoreProvider;
import java.util.List;
import java.util.Objects;
import javax.sql.DataSource;
import org.jdbi.v3.core.Jdbi;

/** Opens the adaptor for {@code jdbc:} URLs. It connects at once, to learn which database it is talking to. */
public final class JdbcAdaptorProvider implements AdaptorProvider {
    /** For {@link java.util.ServiceLoader}. */
    public JdbcAdaptorProvider() {}

    /**
     * A store on an application's own connections, for {@code ObjectStoreCoordinator.Builder.store}. EOF never closes
     * the source, and gives each connection back with the settings that it came with. It runs its own transactions: on
     * a connection that comes with work of the application's that is not committed, it only reads. A connection on
     * which a table's name means another table than before is refused, so open a coordinator for each tenant.
     */
    public static CooperatingObjectStoreProvider using(DataSource source) {
        return using(Jdbi.create(source));
    }

    /**
     * A store on the connections of an application's own {@code Jdbi}, on the terms of {@link #using(DataSource)}. The
     * {@code Jdbi}'s {@code SqlLogger} sees the text of each statement, without the bound values. Its other settings
     * for statements and transactions do not apply.
     */
    public static CooperatingObjectStoreProvider using(Jdbi jdbi) {
        Objects.requireNonNull(jdbi);
        return DatabaseContext.provider(given -> {
            // Messages name a store by its URL, and the model's is not in use.
            ConnectionSettings settings = given.with("url", "the application's data source");
            return new JdbcAdaptor(new BorrowedConnections(jdbi, settings, Dialects.PROVIDERS), settings);
        });
    }

    @Override
    public List<String> urlPrefixes() {
        return List.of("jdbc:");
    }

    @Override
    public Adaptor open(ConnectionSettings settings) {
        PooledConnections connections = PooledConnections.open(settings, Dialects.PROVIDERS);
        try {
            return new JdbcAdaptor(connections, settings);
        } catch (RuntimeException e) {
            connections.close();
            throw e;
        }
    }

    @Override
    public String locate(ConnectionSettings settings) {
        return Dialects.PROVIDERS.forUrl(settings.url()).locate(settings.url());
    }
}
