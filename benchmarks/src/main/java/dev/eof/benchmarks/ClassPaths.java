package dev.eof.benchmarks;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.io.File;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What an application on PostgreSQL has on its class path, so that no start pays for another's jars and services. */
final class ClassPaths {
    static final String ALL = System.getProperty("java.class.path");

    private static final String SHARED = "postgresql|checker-qual|slf4j";

    /** How the names of each contender's jars begin. */
    private static final Map<String, String> JARS = Map.of(
            "JDBC", "HikariCP",
            "EOF", "eof-(api|control|access|adaptor-jdbc)|jspecify|jackson|dd-plist|jdbi3|geantyref|HikariCP",
            "Ebean", "ebean|avaje|classpath-scanner|jspecify|jakarta.persistence",
            "Hibernate", "hibernate|jakarta.(?!annotation)|jboss|byte-buddy|jaxb|angus|txw2|istack|antlr4|HikariCP",
            "Cayenne", "cayenne|HikariCP");

    private ClassPaths() {}

    static String of(String contender) {
        Pattern needed = Pattern.compile(SHARED + "|" + requireNonNull(JARS.get(contender)));
        return Stream.of(ALL.split(File.pathSeparator))
                .map(File::new)
                .filter(entry ->
                        entry.isDirectory() || needed.matcher(entry.getName()).lookingAt())
                .map(File::getPath)
                .collect(joining(File.pathSeparator));
    }
}
