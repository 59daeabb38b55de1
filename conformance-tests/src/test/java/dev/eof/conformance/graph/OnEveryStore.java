package dev.eof.conformance.graph;

import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.ParameterizedTest;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;

/** Runs a test once for each {@link Store}. */
@Retention(RetentionPolicy.RUNTIME)
@ParameterizedTest
@EnumSource(Store.class)
@interface OnEveryStore {}
