package dev.eof.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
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

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            not                  | ''
            not (                | )
            not (a = 1 or a = 2 and | )
            a = 1 or a = 2 and ( | )
            a = 1 and (          | )
            true and exists(b,   | )
            """)
    void theTextOfAQualifierAtTheNestingLimitParsesBack(String opening, String closing) {
        for (String innermost : List.of("a not in ((1, 2))", "exists(b) or a = 3")) {
            Qualifier deep = Qualifier.parse(
                    (opening + " ").repeat(100) + innermost + (closing.equals(")") ? closing.repeat(100) : ""));
            assertThat(Qualifier.parse(deep.toString())).isEqualTo(deep);
        }
    }

    @Test
    void whatIsBuiltIsRefusedBeforeItsTextWouldBe() {
        Qualifier leaf = Key.of("n").eq(5);
        List<UnaryOperator<Qualifier>> wrappers = List.of(
                Qualifier::not,
                inner -> inner.and(leaf).not(),
                inner -> inner.or(leaf).and(leaf),
                inner -> new Qualifier.Or(List.of(inner, leaf)),
                Key.of("items")::exists);
        for (UnaryOperator<Qualifier> wrap : wrappers) {
            List<Qualifier> built = new ArrayList<>(List.of(leaf));
            assertThatThrownBy(() -> IntStream.range(0, 200).forEach(i -> built.add(wrap.apply(built.get(i)))))
                    .isInstanceOf(QueryException.class)
                    .hasMessageContaining("dev.eof.limit.qualifierNesting");
            Qualifier deepest = built.get(built.size() - 1);
            Qualifier reread = Qualifier.parse(deepest.toString());
            assertThat(built).hasSizeGreaterThan(100);
            assertThat(reread).isEqualTo(deepest);
            assertThat(reread.evaluateWithObject(ROW)).isEqualTo(deepest.evaluateWithObject(ROW));
        }
    }

    @Test
    void endlessOperandsAndChainsOfExistsAreRefused() {
        List<Object> endless = new ArrayList<>();
        endless.add(endless);
        assertThatThrownBy(() -> Key.of("n").in(endless)).isInstanceOf(QueryException.class);
        String longPath = "exists(" + "a.".repeat(31) + "a, ";
        assertThatThrownBy(() -> Qualifier.parse(longPath.repeat(5) + "a = 1" + ")".repeat(5)))
                .hasMessageContaining("132 steps together");
    }

    @Test
    void aPathThroughSeveralListsReadsEachListOnce() {
        AtomicInteger reads = new AtomicInteger();
        List<Map<String, Object>> players = new ArrayList<>();
        Map<String, Object> team = Map.of("players", players);
        for (int i = 0; i < 20; i++) {
            players.add(new HashMap<>(Map.of("team", team, "n", i)) {
                @Override
                public Object get(Object key) {
                    reads.incrementAndGet();
                    return super.get(key);
                }
            });
        }
        String rounds = "team.players.".repeat(3);
        for (String text :
                List.of(rounds + "n < 0", "exists(team.players, ".repeat(3) + "n < 0)))", "not " + rounds + "n = 19")) {
            reads.set(0);
            assertThat(Qualifier.parse(text).filter(players).size()).isZero();
            assertThat(reads.get()).isLessThanOrEqualTo(4 * 20);
        }
        reads.set(0);
        assertThat(Qualifier.parse("n > " + rounds + "n").filter(players).size())
                .isEqualTo(19);
        assertThat(reads.get()).isLessThanOrEqualTo(4 * 20 * 20);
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
