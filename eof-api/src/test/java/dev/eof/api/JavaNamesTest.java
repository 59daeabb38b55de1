package dev.eof.api;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.internal.JavaNames;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JavaNamesTest {
    /** A space at the end adds no word, and sends the name the way of those that need Unicode's tables. */
    @ParameterizedTest
    @ValueSource(strings = {"", "_", "a", "7", "OrderLine", "ORDER_LINE_2", "_a", "a_", "a__b", "a-b", "é_a", "a\n"})
    void aPlainNameHasTheWordsThatAnyOtherWould(String name) {
        assertThat(JavaNames.words(name)).isEqualTo(JavaNames.words(name + " "));
    }
}
