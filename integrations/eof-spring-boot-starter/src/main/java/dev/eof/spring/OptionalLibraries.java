package dev.eof.spring;

import javax.sql.DataSource;
import org.springframework.util.ClassUtils;

/** Tells which of the libraries that the starter can do without are on the class path. */
final class OptionalLibraries {
    static final boolean SPRING_JDBC = has("org.springframework.jdbc.datasource.ConnectionHolder");
    static final boolean SQL_ADAPTOR = has("dev.eof.adaptor.jdbc.JdbcAdaptorProvider");
    static final boolean MONGODB_ADAPTOR = has("dev.eof.adaptor.mongodb.MongoAdaptorProvider");

    private OptionalLibraries() {}

    private static boolean has(String className) {
        return ClassUtils.isPresent(className, OptionalLibraries.class.getClassLoader());
    }

    /** The source beneath Spring's proxy for transactions, or else the same one. */
    static DataSource withoutProxy(DataSource source) {
        return SPRING_JDBC ? SpringJdbc.withoutProxy(source) : source;
    }
}
