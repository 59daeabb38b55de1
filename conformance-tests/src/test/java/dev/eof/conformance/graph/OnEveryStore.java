package dev.eof.conformance.graph;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Runs a test once for each {@link Store}. */
@Retention(RetentionPolicy.RUNTIME)
@ParameterizedTest
@EnumSource(Store.class)
@interface OnEveryStore {}
