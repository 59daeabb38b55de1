package dev.eof.spring;

import com.mongodb.client.MongoClient;
import dev.eof.adaptor.mongodb.MongoAdaptorProvider;
import dev.eof.api.spi.CooperatingObjectStoreProvider;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.core.env.Environment;

/** Makes a store on a {@code MongoClient} bean. No other class needs the driver or its adaptor. */
final class BorrowedMongo {
    private static final Pattern DATABASE = Pattern.compile("[^/]*//[^/]*/([^?/]+).*");

    private BorrowedMongo() {}

    /** The database that Spring Boot's own settings name. */
    static Optional<String> databaseIn(Environment environment) {
        return Optional.ofNullable(environment.getProperty("spring.mongodb.database"))
                .or(() -> Optional.ofNullable(environment.getProperty("spring.mongodb.uri"))
                        .map(DATABASE::matcher)
                        .filter(Matcher::matches)
                        .map(uri -> uri.group(1)));
    }

    static CooperatingObjectStoreProvider provider(Object client, String database) {
        return MongoAdaptorProvider.using((MongoClient) client, database);
    }
}
