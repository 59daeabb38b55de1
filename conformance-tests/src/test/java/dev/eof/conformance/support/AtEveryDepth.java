package dev.eof.conformance.support;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs a test in a root context, a child and a grandchild. The test passes its argument to {@link HarbourTest#nest}. */
@Retention(RetentionPolicy.RUNTIME)
@ParameterizedTest(name = "depth {0}")
@ValueSource(ints = {0, 1, 2})
public @interface AtEveryDepth {}
