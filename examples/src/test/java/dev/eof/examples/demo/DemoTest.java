package dev.eof.examples.demo;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;

class DemoTest {
    @Test
    void theDemoQueriesSavesAndMeetsAConflict() throws IOException {
        ByteArrayOutputStream output = new ByteArrayOutputStream();
        Demo.run(null, new PrintStream(output, true, StandardCharsets.UTF_8));
        assertThat(output.toString(StandardCharsets.UTF_8))
                .containsSubsequence(
                        "mongo-java-server",
                        "Aarhus",
                        "Ghent",
                        "catalog: SELECT",
                        "48 on order and 108 in stock",
                        "by someone else",
                        "95 are left");
    }
}
