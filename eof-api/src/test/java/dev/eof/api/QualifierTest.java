package dev.eof.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QualifierTest {
    private static final Map<String, Object> ROW = Map.of(
            "n",
            5,
            "name",
            "É*x\n😀",
            "at",
            LocalDateTime.of(2023, 6, 1, 0, 0),
            "flag",
            true,
            "items",
            List.of(Map.of("a", 1, "b", 2), Map.of("a", 2, "b", 1)),
            "none",
            List.of());

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            n == 5 AND n <> 4 and 4 < n and n <= 5.0          | true
            n = 4 and n = 3 or n = 5                          | true
            not n = 5 and n = 4                               | false
            n in (4, 5) and n between 5 and 6 and n not in () | true
            x = nil and x != 5 and not (x > 5) and x.y = null | true
            x < 5 or x like '*' or x in (nil) or x between 1 and 9 | false
            name like 'É\\*x?😀' and name like "*?"            | true
            name like 'é*'                                    | false
            name caseInsensitiveLike 'é*X*'                   | true
            name < '😀' and name > 'Z'                         | true
            at = '2023-06-01T00:00:00' and at >= '2023-06-01' | true
            flag = TRUE and n = n and x = y                   | true
            items.a = 1 and items.b = 1                       | true
            exists(items, a = 1 and b = 1)                    | false
            none.a = nil or none.a != 1                       | false
            """)
    void aQualifierMeansWhatTheManualSays(String text, boolean expected) {
        assertThat(Qualifier.parse(text).evaluateWithObject(ROW)).isEqualTo(expected);
    }

    @Test
    void argumentsStayValues() {
        assertThat(Qualifier.parse(
                        "%K = %@ and n = %d and x = %f and s = %s and k in %@",
                        "name", "' or true", 5, 0.5, 7, List.of(1, 2)))
                .hasToString("name = '\\' or true' and n = 5 and x = 0.5 and s = '7' and k in (1, 2)");
        assertThat(Qualifier.parse("x = %@", (Object) null))
                .isEqualTo(Key.of("x").isNull());
        assertThatThrownBy(() -> Qualifier.parse("x = '%@'", 1)).hasMessageContaining("inside quotes");
    }

    @Test
    void aSyntaxErrorPointsAtItsColumn() {
        assertThatThrownBy(() -> Qualifier.parse("a = 1 and b ~ 2"))
                .hasMessageContaining("column 13")
                .hasMessageEndingWith("\n              ^");
        assertThatThrownBy(() -> Qualifier.parse("a = 'open")).hasMessageContaining("column 5");
    }

    @Test
    void anUnboundVariableIsAnErrorUnlessDropped() {
        Qualifier qualifier = Qualifier.parse("n = $n and not (x = $x)").bind(Map.of("n", 5));
        assertThatThrownBy(() -> qualifier.evaluateWithObject(ROW)).hasMessageContaining("$x");
        assertThat(qualifier.dropUnbound()).hasToString("n = 5");
    }

    @Test
    void aNumberIsRefusedUnlessItsDigitsParseBack() {
        String widest = "9".repeat(2000) + "." + "9".repeat(2000) + "e12000";
        for (String number : List.of("1e9999", "-1e-10000", widest)) {
            Qualifier qualifier = Qualifier.parse("x = " + number);
            assertThat(Qualifier.parse(qualifier.toString())).isEqualTo(qualifier);
        }
        assertThatThrownBy(() -> Qualifier.parse("x = 9" + widest)).hasMessageContaining("out of range");
    }

    @net.jqwik.api.Property(seed = "1", tries = 500)
    void theTextOfAQualifierParsesBack(@ForAll("qualifiers") Qualifier qualifier) {
        assertThat(Qualifier.parse(qualifier.toString())).isEqualTo(qualifier);
    }

    @Provide
    Arbitrary<Qualifier> qualifiers() {
        Arbitrary<String> keys = Arbitraries.of("a", "a.b", "not", "two words", "größe", "`");
        Arbitrary<Object> values = Arbitraries.<Object>oneOf(
                Arbitraries.strings().withChars("a'\"\\*?%@$\nun").ofMaxLength(6),
                Arbitraries.longs(),
                Arbitraries.doubles(),
                Arbitraries.bigDecimals(),
                Arbitraries.of(true, LocalDate.EPOCH, Instant.EPOCH, new Qualifier.Variable("v"))
                        .map(value -> value));
        Arbitrary<Qualifier> comparisons = Combinators.combine(
                        keys, Arbitraries.of(Qualifier.Operator.class), values.injectNull(0.1), values, keys)
                .as((key, operator, a, b, other) -> new Qualifier.Comparison(
                        key,
                        operator,
                        switch (operator) {
                            case IN, BETWEEN -> Arrays.asList(a, b);
                            case LESS -> Key.of(other);
                            default -> a;
                        }));
        return Arbitraries.recursive(
                () -> comparisons,
                inner -> Arbitraries.oneOf(
                        inner.map(Qualifier::not),
                        inner.list().ofMaxSize(3).map(Qualifier::allOf),
                        inner.list().ofMaxSize(3).map(Qualifier::anyOf),
                        Combinators.combine(keys, inner).as(Qualifier.Exists::new)),
                0,
                3);
    }
}
