package dev.eof.adaptor.mongodb;

import com.mongodb.ConnectionString;
import com.mongodb.MongoClientSettings;
import com.mongodb.MongoException;
import com.mongodb.MongoNamespace;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import dev.eof.access.DatabaseContext;
import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorProvider;
import dev.eof.adaptor.mongodb.server.Deployment;
import dev.eof.api.ModelException;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.spi.CooperatingObjectStoreProvider;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Opens MongoDB adaptors. Opening one does not wait for the server. */
public final class MongoAdaptorProvider implements AdaptorProvider {
    /** For {@link java.util.ServiceLoader}. */
    public MongoAdaptorProvider() {}

    @Override
    public List<String> urlPrefixes() {
        return List.of("mongodb:", "mongodb+srv:");
    }

    @Override
    public Adaptor open(ConnectionSettings settings) {
        ConnectionString url = parse(settings);
        String database = databaseName(settings, url.getDatabase());
        MongoClient client = connect(url, settings);
        try {
            return new MongoAdaptor(
                    new Deployment(client, database, settings), url.getMaxConnectionPoolSize(), client::close);
        } catch (RuntimeException e) {
            client.close();
            throw e;
        }
    }

    /**
     * A store in one database of an application's own client, for {@code ObjectStoreCoordinator.Builder.store}. EOF never
     * closes the client.
     *
     * @throws ModelException if MongoDB allows no such name
     */
    public static CooperatingObjectStoreProvider using(MongoClient client, String database) {
        Objects.requireNonNull(client);
        String name = checked(database);
        return DatabaseContext.provider(
                settings -> new MongoAdaptor(new Deployment(client, name, settings), null, () -> {}));
    }

    /** The driver's complaints quote pieces of the URL, which may be pieces of a password, so none is passed on. */
    private static ConnectionString parse(ConnectionSettings settings) {
        String url = settings.url();
        if (Pattern.compile("^[^/]*//[^/?]*[/?].*@", Pattern.DOTALL)
                .matcher(url)
                .find()) {
            throw malformed();
        }
        try {
            return new ConnectionString(UrlCredentials.added(settings));
        } catch (IllegalArgumentException | MongoException e) {
            throw malformed();
        }
    }

    private static ModelException malformed() {
        return new ModelException("The MongoDB URL cannot be read. Its form is"
                + " mongodb://[user:password@]host[:port]/database[?options], with any of @ : / ? % in a name,"
                + " password or option percent-encoded. A mongodb+srv: host must be found in DNS.");
    }

    private static String databaseName(ConnectionSettings settings, @Nullable String inUrl) {
        String name = settings.get("database").orElse(inUrl);
        if (name == null) {
            throw new ModelException("The MongoDB connection names no database. Put it after the host, as in"
                    + " mongodb://localhost/shop, or in the setting \"database\".");
        }
        return checked(name);
    }

    private static String checked(String name) {
        try {
            MongoNamespace.checkDatabaseNameValidity(name);
        } catch (IllegalArgumentException e) {
            throw new ModelException("The name of a MongoDB database cannot be empty or hold / \\ . \" or a space.");
        }
        return name;
    }

    private static MongoClient connect(ConnectionString url, ConnectionSettings settings) {
        long wait = Math.min(Integer.MAX_VALUE, settings.connectTimeout().toMillis());
        // The URL is applied last, so that its own options win.
        MongoClientSettings.Builder client = MongoClientSettings.builder()
                .applyToClusterSettings(cluster -> cluster.serverSelectionTimeout(wait, TimeUnit.MILLISECONDS))
                .applyToSocketSettings(socket -> socket.connectTimeout(wait, TimeUnit.MILLISECONDS))
                .applyToConnectionPoolSettings(pool -> pool.maxWaitTime(wait, TimeUnit.MILLISECONDS))
                .applyConnectionString(url);
        try {
            return MongoClients.create(client.build());
        } catch (IllegalArgumentException | IllegalStateException | MongoException e) {
            throw new ModelException(
                    "The options of the MongoDB URL cannot be used: " + settings.redact(e.getMessage()));
        }
    }
}
