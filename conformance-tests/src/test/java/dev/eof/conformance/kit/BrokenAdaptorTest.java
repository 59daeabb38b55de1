package dev.eof.conformance.kit;

import static dev.eof.conformance.kit.Tampered.conditions;
import static dev.eof.conformance.kit.Tampered.queries;
import static dev.eof.conformance.kit.Tampered.values;
import static dev.eof.conformance.kit.Tampered.writes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.Capability;
import dev.eof.access.adaptor.Write;
import dev.eof.api.Qualifier;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Cursors;
import dev.eof.api.spi.Order;
import dev.eof.api.spi.Query;
import dev.eof.api.value.LikePattern;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import dev.eof.conformance.AdaptorConformance;
import dev.eof.testing.TestStore;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicContainer;
import org.junit.jupiter.api.DynamicNode;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.opentest4j.TestAbortedException;

/** The kit's own test: each fault is caught by a rule, in words that say what is wrong. */
class BrokenAdaptorTest {
    record Fault(String name, UnaryOperator<AdaptorChannel> tamper, String rule, String words) {
        @Override
        public String toString() {
            return name;
        }
    }

    @TempDir
    Path folder;

    static List<Fault> faults() {
        return List.of(
                new Fault(
                        "reads longs through doubles",
                        values(ValueType.LONG, v -> v == null ? null : (long) ((Long) v).doubleValue()),
                        "1.1",
                        "Item.big was saved as 9223372036854775806, but came back as 9223372036854775807"),
                new Fault(
                        "rounds decimals",
                        values(
                                ValueType.DECIMAL,
                                v -> v == null ? null : ((BigDecimal) v).round(MathContext.DECIMAL64)),
                        "1.2",
                        "Item.amount was saved as 99999999999999999999.9999999999, but came back as 1.0"),
                new Fault(
                        "passes datetimes through the JVM's zone",
                        values(
                                ValueType.DATETIME,
                                v -> v == null
                                        ? null
                                        : ((LocalDateTime) v)
                                                .atZone(ZoneId.systemDefault())
                                                .toLocalDateTime()),
                        "1.7",
                        "saved as 2024-03-10T02:30, but came back as 2024-03-10T03:30"),
                new Fault(
                        "loses nulls",
                        values(ValueType.INT, v -> v == null ? 0 : v),
                        "2.1",
                        "Item.whole was saved as null, but came back as 0"),
                new Fault(
                        "takes empty text for null",
                        values(ValueType.STRING, v -> "".equals(v) ? null : v),
                        "2.2",
                        "Item.text was saved as '', but came back as null"),
                new Fault(
                        "has SQL's three-valued logic",
                        queries(BrokenAdaptorTest::withoutNulls),
                        "2.4",
                        "should give [1, 3], but gave [1]"),
                new Fault(
                        "trims text",
                        values(ValueType.STRING, v -> v == null ? null : ((String) v).stripTrailing()),
                        "3.2",
                        "was saved as 'a ', but came back as 'a'"),
                new Fault(
                        "matches like blind to case",
                        patterns(text -> LikePattern.of(text, true)),
                        "4.1",
                        "should give [1, 4, 5], but gave [1, 2, 4, 5]"),
                new Fault(
                        "takes % for a wildcard",
                        patterns(text -> LikePattern.of(text.replace('%', '*'), false)), "4.3", "*a%"),
                new Fault(
                        "ignores the direction of a sort",
                        queries(query -> query.withOrders(query.orders().stream()
                                .map(order -> new Order(order.joins(), order.attribute(), false, order.ignoresCase()))
                                .toList())),
                        "5.1",
                        "order by [-whole] should give [1, 3, 2], but gave [2, 3, 1]"),
                new Fault(
                        "ignores the offset",
                        queries(query -> query.withPage(0, query.limit())),
                        "6.1",
                        "limit 2 offset 1 should give [4, 3], but gave [5, 4]"),
                new Fault(
                        "miscounts its writes",
                        writes((sound, write) ->
                                Math.max(sound.write(write), write.rows().size())),
                        "9.4",
                        "one changed and one missing row"),
                new Fault(
                        "commits on rollback",
                        channel -> new Tampered(channel) {
                            @Override
                            public void rollback() {
                                sound.commit();
                            }
                        },
                        "10.1",
                        "the inserted items that remain after a rollback"),
                new Fault(
                        "commits each write",
                        writes(BrokenAdaptorTest::committing),
                        "10.3",
                        "the items that others see before the commit"),
                new Fault(
                        "ignores the lock condition",
                        writes((sound, write) -> sound.write(byKeyAlone(write))),
                        "11.1",
                        "another's change from 'a' to 'b' should fail with a ConflictException, but succeeded"),
                new Fault(
                        "takes no row locks",
                        queries(query -> query.withLocks(false)),
                        "11.5",
                        "a row that another has locked should fail with a LockException, but succeeded"),
                new Fault(
                        "stops after a thousand rows",
                        queries(query -> query.withPage(query.offset(), Math.min(query.limit(), 1000))),
                        "12.1",
                        "the number of objects that were streamed"),
                new Fault(
                        "takes <= for <",
                        conditions(leaf -> leaf instanceof Condition.Compare compare
                                        && compare.operator() == Qualifier.Operator.LESS_OR_EQUAL
                                ? new Condition.Compare(compare.attribute(), Qualifier.Operator.LESS, compare.value())
                                : leaf),
                        "14.1",
                        "Repeat it with -Deof.conformance.seed="),
                new Fault(
                        "ignores the second of two sets",
                        queries(query -> query.withCondition(firstSetOnly(query.condition()))),
                        "15.5",
                        "and id in (2, 3, 6, 7, 9, 12, 13, 16) should give [3, 7, 9, 13], but gave"),
                new Fault(
                        "takes 'or' for 'and'",
                        queries(query -> query.condition() instanceof Condition.Or or
                                ? query.withCondition(Condition.and(or.parts()))
                                : query),
                        "15.4",
                        "where text like 'a*' or born = nil should give"),
                new Fault(
                        "negates only the first part",
                        queries(query -> query.condition() instanceof Condition.Not not
                                ? query.withCondition(
                                        not.condition().conjuncts().get(0).not())
                                : query),
                        "15.1",
                        "where not (flag = nil and born = nil) should give"),
                new Fault(
                        "looks only at the first column of a compound key",
                        conditions(leaf -> leaf instanceof Condition.In in
                                ? new Condition.In(
                                        in.attributes().subList(0, 1),
                                        in.keys().stream()
                                                .map(key -> Tuple.of(key.get(0)))
                                                .collect(Collectors.toSet()))
                                : leaf),
                        "15.8",
                        "should give [1/a, 2/b], but gave"));
    }

    @ParameterizedTest
    @MethodSource("faults")
    void isCaught(Fault fault) throws Throwable {
        run(fault.rule, TestStore.H2, sound -> Tampered.adaptor(sound, Tampered::new, Set.of()));
        assertThatThrownBy(
                        () -> run(fault.rule, TestStore.H2, sound -> Tampered.adaptor(sound, fault.tamper, Set.of())))
                .isInstanceOf(AssertionError.class)
                .hasMessageStartingWith("Broken rule " + fault.rule + " ")
                .hasMessageContaining(fault.words);
    }

    /** One pass plants them all: each query of two parts is also run without either, and must then give other rows. */
    @ParameterizedTest
    @EnumSource(names = {"H2", "MONGODB"})
    void ignoringEitherPartOfAnyPairOfConditionsIsCaught(TestStore store) throws Throwable {
        Set<String> caught = new HashSet<>();
        UnaryOperator<AdaptorChannel> probing = channel -> new Tampered(channel) {
            @Override
            public Cursor<Object[]> select(Query query) {
                Condition whole = query.condition();
                List<Condition> parts = whole instanceof Condition.Or or ? or.parts() : whole.conjuncts();
                for (int i = 0; parts.size() == 2 && i < 2; i++) {
                    if (Cursors.count(sound.select(query.withCondition(parts.get(i))))
                            != Cursors.count(sound.select(query))) {
                        caught.add(kindOf(whole) + " keeps " + kindOf(parts.get(i)) + ", loses "
                                + kindOf(parts.get(1 - i)));
                    }
                }
                return sound.select(query);
            }
        };
        List<String> kinds = store == TestStore.H2
                ? List.of("IsNull", "Compare", "CompareColumns", "Like", "In", "Exists")
                : List.of("IsNull", "Compare", "Like", "In", "Within");

        run(store == TestStore.H2 ? "15" : "15.6", store, sound -> Tampered.adaptor(sound, probing, Set.of()));

        for (String kept : store == TestStore.H2 ? kinds : List.of("Within")) {
            for (String lost : kinds) {
                assertThat(caught)
                        .contains("And keeps " + kept + ", loses " + lost, "Or keeps " + kept + ", loses " + lost)
                        .contains("And keeps " + lost + ", loses " + kept, "Or keeps " + lost + ", loses " + kept);
            }
        }
    }

    @Test
    void aFalseClaimIsCaught() {
        assertThatThrownBy(() -> run(
                        "7.5",
                        TestStore.CSV,
                        sound -> Tampered.adaptor(sound, Tampered::new, Set.of(Capability.UNIQUE_KEYS))))
                .isInstanceOf(AssertionError.class)
                .hasMessageContaining(
                        "a second label named 'taken' should fail with a ConstraintException, but succeeded");
    }

    @Test
    void aDisclaimedCapabilityIsASkipWithItsReason() {
        assertThatThrownBy(() -> run("7.5", TestStore.CSV, UnaryOperator.identity()))
                .isInstanceOf(TestAbortedException.class)
                .hasMessageContaining("disclaims UNIQUE_KEYS: EOF looks before it writes");
    }

    private void run(String rule, TestStore store, UnaryOperator<Adaptor> wrap) throws Throwable {
        AdaptorConformance kit = new AdaptorConformance() {
            @Override
            protected String newStore(Path empty) {
                return store.newUrl();
            }

            @Override
            protected Adaptor open(ConnectionSettings settings) {
                return wrap.apply(super.open(settings));
            }
        };
        try (Stream<DynamicContainer> topics = kit.rules(folder)) {
            List<? extends DynamicNode> rules = topics.flatMap(DynamicContainer::getChildren)
                    .filter(test -> test.getDisplayName().matches(Pattern.quote(rule) + "[ .].*"))
                    .toList();
            assertThat(rules).isNotEmpty();
            for (DynamicNode each : rules) {
                ((DynamicTest) each).getExecutable().execute();
            }
        }
    }

    private static UnaryOperator<AdaptorChannel> patterns(Function<String, LikePattern> reading) {
        return conditions(
                leaf -> leaf instanceof Condition.Like like && !like.pattern().ignoresCase()
                        ? new Condition.Like(
                                like.attribute(), reading.apply(like.pattern().toString()))
                        : leaf);
    }

    private static String kindOf(Condition condition) {
        return condition.getClass().getSimpleName();
    }

    private static Condition firstSetOnly(Condition condition) {
        List<Condition> parts = condition.conjuncts();
        return parts.size() == 2 && parts.stream().allMatch(Condition.In.class::isInstance) ? parts.get(0) : condition;
    }

    private static Query withoutNulls(Query query) {
        List<Condition> parts = new ArrayList<>(List.of(query.condition()));
        query.condition().columns().forEach(column -> parts.add(new Condition.IsNull(column).not()));
        return query.withCondition(Condition.and(parts));
    }

    private static int committing(AdaptorChannel sound, Write write) {
        int count = sound.write(write);
        sound.commit();
        sound.begin();
        return count;
    }

    private static Write byKeyAlone(Write write) {
        int size = Math.min(write.compared().size(), write.table().primaryKey().size());
        return new Write(
                write.kind(),
                write.table(),
                write.columns(),
                write.compared().subList(0, size),
                write.rows().stream()
                        .map(row -> new Write.Row(row.values(), Arrays.copyOf(row.expected(), size)))
                        .toList());
    }
}
