package dev.eof.conformance.reliability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.ModelException;
import dev.eof.api.Qualifier;
import dev.eof.api.QueryException;
import dev.eof.api.model.ModelGroup;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each limit lets its own value through, refuses one more, and names the property that changes it. */
class LimitsTest {
    private static final String MODEL = """
            {"name": "m", "entities": [{"name": "E", "primaryKey": ["id"], "attributes": [{"name": "id", "type": "int"}]}]}""";

    @TempDir
    Path folder;

    private static void check(String name, int standard, Class<? extends Exception> refusal, IntFunction<?> use) {
        String property = "dev.eof.limit." + name;
        assertThat(use.apply(standard)).isNotNull();
        assertThatThrownBy(() -> use.apply(standard + 1))
                .isInstanceOf(refusal)
                .hasMessageContainingAll(property, "more than " + standard);
        System.setProperty(property, Integer.toString(standard + 1));
        try {
            assertThat(use.apply(standard + 1)).isNotNull();
        } finally {
            System.clearProperty(property);
        }
    }

    @Test
    void qualifierLength() {
        check(
                "qualifierLength",
                1_000_000,
                QueryException.class,
                size -> Qualifier.parse("a = '" + "x".repeat(size - 6) + "'"));
    }

    @Test
    void qualifierNesting() {
        check(
                "qualifierNesting",
                100,
                QueryException.class,
                depth -> Qualifier.parse("(".repeat(depth) + "a = 1" + ")".repeat(depth)));
        check("qualifierNesting", 100, QueryException.class, depth -> Qualifier.parse("not ".repeat(depth) + "a = 1"));
    }

    @Test
    void keyPathDepth() {
        check("keyPathDepth", 32, QueryException.class, steps -> Qualifier.parse("a.".repeat(steps - 1) + "a = 1"));
    }

    @Test
    void modelSize() {
        IntFunction<String> padded = size -> MODEL + " ".repeat(size - MODEL.length());
        check("modelSize", 32 << 20, ModelException.class, size -> ModelGroup.parse(padded.apply(size)));
        check("modelSize", 32 << 20, ModelException.class, size -> {
            try {
                return ModelGroup.load(Files.writeString(folder.resolve("m.json"), padded.apply(size)));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }
}
