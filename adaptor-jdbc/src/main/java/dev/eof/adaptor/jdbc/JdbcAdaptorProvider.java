package dev.eof.adaptor.jdbc;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorProvider;
import dev.eof.api.model.ConnectionSettings;
import java.util.List;

/** Opens the adaptor for {@code jdbc:} URLs. It connects at once, to learn which database it is talking to. */
public final class JdbcAdaptorProvider implements AdaptorProvider {
    /** For {@link java.util.ServiceLoader}. */
    public JdbcAdaptorProvider() {}

    @Override
    public List<String> urlPrefixes() {
        return List.of("jdbc:");
    }

    @Override
    public Adaptor open(ConnectionSettings settings) {
        return new JdbcAdaptor(PooledConnections.open(settings), settings);
    }

    @Override
    public String locate(ConnectionSettings settings) {
        return FileUrls.locate(settings.url());
    }
}
