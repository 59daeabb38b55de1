package dev.eof.spring;

import java.util.Optional;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jdbi.v3.core.ConnectionFactory;
import org.jdbi.v3.core.Jdbi;
import org.springframework.util.ReflectionUtils;

/**
 * The pool that a {@code Jdbi} was made on.
 *
 * @param knowsTransactions whether the {@code Jdbi} asks Spring for the connection of the running transaction
 */
record JdbiSource(DataSource pool, boolean knowsTransactions) {
    /** JDBI does not tell, so this looks inside. Empty for a URL, or for a connection factory of the application's own. */
    static Optional<JdbiSource> of(Jdbi jdbi) {
        return fieldOf(jdbi, ConnectionFactory.class)
                .filter(factory -> factory.getClass().getName().startsWith("org.jdbi."))
                .flatMap(factory -> fieldOf(factory, DataSource.class).map(source -> {
                    DataSource pool = OptionalLibraries.withoutProxy(source);
                    return new JdbiSource(
                            pool, pool != source || factory.getClass().getName().contains(".spring"));
                }));
    }

    private static <T> Optional<T> fieldOf(Object owner, Class<T> type) {
        return Stream.of(owner.getClass().getDeclaredFields())
                .filter(field -> type.isAssignableFrom(field.getType()) && field.trySetAccessible())
                .findFirst()
                .map(field -> type.cast(ReflectionUtils.getField(field, owner)));
    }
}
