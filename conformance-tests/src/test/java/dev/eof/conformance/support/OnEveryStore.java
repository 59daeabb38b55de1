package dev.eof.conformance.support;

import dev.eof.testing.TestStore;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Runs a test once for each {@link TestStore} except MySQL, those of standard SQL and the standalone MongoDB, which the kit covers. */
@Retention(RetentionPolicy.RUNTIME)
@ParameterizedTest
@EnumSource(names = {"H2", "SQLITE", "POSTGRESQL", "MARIADB", "MONGODB", "CSV", "MIXED"})
public @interface OnEveryStore {}
