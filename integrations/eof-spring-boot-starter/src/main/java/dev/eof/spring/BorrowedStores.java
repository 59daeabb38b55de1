package dev.eof.spring;

import dev.eof.api.ModelException;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Model;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.spi.CooperatingObjectStoreProvider;
import dev.eof.control.ObjectStoreCoordinator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.core.env.Environment;
import org.springframework.util.ClassUtils;

/** Serves the models whose URL is {@code spring:} and a bean's name from that bean. It is used at start-up only. */
final class BorrowedStores {
    private static final String SCHEME = "spring:";

    private final ListableBeanFactory beans;
    private final Environment environment;
    private final @Nullable DataSource primary;

    /** Models in one database must share a provider. The key is a pool, a Jdbi, or a client with a database's name. */
    private final Map<Object, CooperatingObjectStoreProvider> providers = new HashMap<>();

    private final Map<Object, ConnectionLender> lenders = new HashMap<>();

    private @Nullable String modelOnPrimary;

    BorrowedStores(ListableBeanFactory beans, Environment environment) {
        this.beans = beans;
        this.environment = environment;
        DataSource unique = beans.getBeanProvider(DataSource.class).getIfUnique();
        this.primary = unique == null ? null : OptionalLibraries.withoutProxy(unique);
    }

    /** Null if the application has no {@code DataSource}, or several of which none is primary. */
    @Nullable
    PrimarySource primary() {
        return primary == null
                ? null
                : new PrimarySource(
                        primary, modelOnPrimary, lenders.getOrDefault(primary, ConnectionLender.of(primary)));
    }

    void addTo(ObjectStoreCoordinator.Builder builder, ModelGroup models) {
        for (Model model : models.storedModels()) {
            ConnectionSettings settings = resolvedIfPossible(model.connection());
            if (settings.url().startsWith(SCHEME)) {
                builder.store(model.name(), providerFor(model, settings));
            }
        }
    }

    /** Opening the store reports a variable that is missing. */
    private static ConnectionSettings resolvedIfPossible(ConnectionSettings settings) {
        try {
            return settings.resolved();
        } catch (ModelException e) {
            return settings;
        }
    }

    private CooperatingObjectStoreProvider providerFor(Model model, ConnectionSettings settings) {
        String name = settings.url().substring(SCHEME.length());
        if (!name.matches("[\\w.$#-]+")) {
            throw problem(model, "its URL must be spring: and the name of a bean, as in spring:dataSource.");
        }
        if (!beans.containsBean(name)) {
            throw problem(model, "its URL names the bean '" + name + "', which does not exist." + candidates());
        }
        Object bean = beans.getBean(name);
        if (bean instanceof DataSource || isA(bean, "org.jdbi.v3.core.Jdbi")) {
            requireAdaptor(model, OptionalLibraries.SQL_ADAPTOR, "jdbc");
            Object origin = BorrowedSql.originOf(bean, primary);
            if (origin == primary && modelOnPrimary == null) {
                modelOnPrimary = model.name();
            }
            return providers.computeIfAbsent(origin, unused -> BorrowedSql.provider(bean, origin, settings, lenders));
        }
        if (isA(bean, "com.mongodb.client.MongoClient")) {
            requireAdaptor(model, OptionalLibraries.MONGODB_ADAPTOR, "mongodb");
            String database = settings.get("database")
                    .or(() -> BorrowedMongo.databaseIn(environment))
                    .orElseThrow(() -> problem(
                            model, "it names no MongoDB database. Set eof.connections." + model.name() + ".database."));
            return providers.computeIfAbsent(List.of(bean, database), unused -> BorrowedMongo.provider(bean, database));
        }
        throw problem(
                model,
                "the bean '" + name + "' is a " + bean.getClass().getName() + ", and not a DataSource, a Jdbi or a"
                        + " MongoClient." + candidates());
    }

    private String candidates() {
        List<String> names = Stream.of(
                        DataSource.class.getName(), "org.jdbi.v3.core.Jdbi", "com.mongodb.client.MongoClient")
                .flatMap(type -> classIfPresent(type).stream())
                .flatMap(type -> Stream.of(beans.getBeanNamesForType(type)))
                .toList();
        return names.isEmpty()
                ? " The application has none that EOF could borrow; spring-boot-starter-jdbc would make a DataSource."
                : " EOF could borrow " + names + ".";
    }

    private static boolean isA(Object bean, String className) {
        return classIfPresent(className).filter(type -> type.isInstance(bean)).isPresent();
    }

    private static Optional<Class<?>> classIfPresent(String name) {
        ClassLoader loader = BorrowedStores.class.getClassLoader();
        return ClassUtils.isPresent(name, loader)
                ? Optional.of(ClassUtils.resolveClassName(name, loader))
                : Optional.empty();
    }

    private static void requireAdaptor(Model model, boolean isPresent, String kind) {
        if (!isPresent) {
            throw problem(model, "its bean needs an adaptor. Add the dependency dev.eof:eof-adaptor-" + kind + ".");
        }
    }

    private static ModelException problem(Model model, String text) {
        return new ModelException("Model '" + model.name() + "': " + text);
    }
}
