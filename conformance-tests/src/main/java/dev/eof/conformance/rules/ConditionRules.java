package dev.eof.conformance.rules;

import dev.eof.conformance.fixture.Fixture;
import dev.eof.conformance.fixture.Row;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Each kind of condition, alone and paired with every kind. Among the sixteen items, any two samples are both true, both
 * false and each true alone, so a store that ignores or confuses either part of a pair gives another answer.
 */
final class ConditionRules {
    private static final int ITEMS = 16;

    /** A qualifier, and the keys of the items that it selects. */
    private record Sample(String text, IntPredicate selects) {
        /** Different patterns from 1 to 15 select independent halves of the items. */
        Sample(String text, int pattern) {
            this(text, id -> Integer.bitCount((id - 1) & pattern) % 2 == 1);
        }

        static Sample ofKeys(int pattern) {
            IntPredicate selects = new Sample("", pattern).selects;
            return new Sample(
                    keys(selects).mapToObj(String::valueOf).collect(Collectors.joining(", ", "id in (", ")")), selects);
        }

        boolean has(int id) {
            return selects.test(id);
        }

        Sample and(Sample other) {
            return new Sample(text + " and " + other.text, selects.and(other.selects));
        }

        Sample or(Sample other) {
            return new Sample(text + " or " + other.text, selects.or(other.selects));
        }

        Sample not() {
            return new Sample("not (" + text + ")", selects.negate());
        }
    }

    /** A kind of condition, with the samples that are paired and further ones that are tried alone. */
    private record Kind(String name, List<Sample> paired, List<Sample> alone) {}

    private static final Sample NO_FLAG = new Sample("flag = nil", 1);
    private static final Sample UNBORN = new Sample("born = nil", 2);
    private static final Sample WHOLE = new Sample("whole = 1", 3);
    private static final Sample AT_LEAST = new Sample("big >= 5", 4);
    private static final Sample BELOW = new Sample("big < 9", 5);
    private static final Sample CHEAP = new Sample("price < amount", 6);
    private static final Sample DEAR = new Sample("price >= id", 7);
    private static final Sample BEGINS = new Sample("text like 'a*'", 8);
    private static final Sample ENDS = new Sample("text caseInsensitiveLike '*Z'", 9);
    private static final Sample OWNED = new Sample("ownerId in (1, 2)", 12);
    private static final Sample ANNS = new Sample("owner.name = 'Ann'", 13);
    private static final Sample TAGGED = new Sample("tags = 'x'", 14);
    private static final Sample IN_GHENT = new Sample("place.city = 'Ghent'", 15);

    /** There is no sixteenth pattern, but this sample never meets the other that has its own. */
    private static final Sample WITH_PART = new Sample("parts.quantity = 1", 2);

    private static final List<Kind> KINDS = List.of(
            new Kind("IsNull", List.of(NO_FLAG, UNBORN), List.of()),
            new Kind(
                    "Compare",
                    List.of(WHOLE, AT_LEAST, BELOW),
                    List.of(
                            new Sample("id <= 3", id -> id <= 3),
                            new Sample("id > 14", id -> id > 14),
                            new Sample("id = 1", id -> id == 1).and(WHOLE),
                            new Sample("id = 2 and id = 3", id -> false))),
            new Kind(
                    "CompareColumns",
                    List.of(CHEAP, DEAR),
                    List.of(
                            new Sample("price = id", DEAR.selects),
                            new Sample("id <= price", DEAR.selects),
                            new Sample("amount > price", CHEAP.selects))),
            new Kind("Like", List.of(BEGINS, ENDS), List.of()),
            new Kind(
                    "In",
                    List.of(Sample.ofKeys(10), Sample.ofKeys(11), OWNED),
                    List.of(new Sample("id = 1", id -> id == 1).and(Sample.ofKeys(10)))),
            new Kind("Within", List.of(TAGGED, IN_GHENT), List.of()),
            new Kind("Exists", List.of(ANNS, WITH_PART), List.of()));

    private ConditionRules() {}

    static Topic topic() {
        Topic topic = new Topic(15, "Conditions");
        for (Kind kind : KINDS) {
            topic.rule(
                    kind.name + " holds alone, negated, and paired with every kind", fixture -> check(fixture, kind));
        }
        return topic.rule("In holds for a compound key, alone and paired", ConditionRules::compoundKeys);
    }

    private static void check(Fixture fixture, Kind kind) {
        fill(fixture);
        Sample first = kind.paired.get(0);
        Sample second = kind.paired.get(1);
        List<Sample> samples = new ArrayList<>(kind.alone);
        for (Sample sample : kind.paired) {
            samples.addAll(List.of(sample, sample.not()));
            kind.paired.stream()
                    .filter(other -> other != sample)
                    .map(sample::and)
                    .forEach(samples::add);
        }
        samples.addAll(List.of(
                first.and(second).not(), first.or(second).not(), first.not().and(second)));
        for (Kind other : KINDS) {
            samples.add(first.or(other.paired.get(1)));
            if (other != kind) {
                samples.add(first.and(other.paired.get(1)));
            }
        }
        for (Sample sample : samples) {
            fixture.items()
                    .where(sample.text)
                    .gives(keys(sample.selects).boxed().toArray());
        }
    }

    private static void compoundKeys(Fixture fixture) {
        fixture.save(
                Row.item(1),
                Row.item(2),
                Row.part(1, "a", 1),
                Row.part(1, "b", 2),
                Row.part(2, "a", 3),
                Row.part(2, "b", 4));
        String crossed = "(itemId = 1 and code = 'a' or itemId = 2 and code = 'b')";
        String first = "(itemId = 1 and code = 'a' or itemId = 1 and code = 'b')";
        fixture.fetch("Part").where(crossed).gives("1/a", "2/b");
        fixture.fetch("Part").where("not " + crossed).gives("1/b", "2/a");
        fixture.fetch("Part").where(crossed + " and " + first).gives("1/a");
        fixture.fetch("Part").where(crossed + " and quantity in (3, 4)").gives("2/b");
        fixture.fetch("Part").where("itemId = 2 and code = 'a'").gives("2/a");
    }

    private static IntStream keys(IntPredicate selects) {
        return IntStream.rangeClosed(1, ITEMS).filter(selects);
    }

    private static void fill(Fixture fixture) {
        List<Row> rows = new ArrayList<>(
                List.of(Row.owner(1, "Ann"), Row.owner(2, "Bob"), Row.owner(3, "Ann"), Row.owner(4, "Bob")));
        for (int id = 1; id <= ITEMS; id++) {
            int price = DEAR.has(id) ? id : id - 1;
            rows.add(Row.item(id)
                    .with("flag", NO_FLAG.has(id) ? null : false)
                    .with("born", UNBORN.has(id) ? null : LocalDate.of(2000, 1, 1))
                    .with("whole", WHOLE.has(id) ? 1 : 2)
                    .with(
                            "big",
                            AT_LEAST.has(id)
                                    ? Long.valueOf(BELOW.has(id) ? 5 : 9)
                                    : BELOW.has(id) ? Long.valueOf(4) : null)
                    .with("price", BigDecimal.valueOf(price))
                    .with("amount", BigDecimal.valueOf(CHEAP.has(id) ? price + 1L : price))
                    .with("text", (BEGINS.has(id) ? "a" : "b") + (ENDS.has(id) ? "z" : "y"))
                    .with("ownerId", (OWNED.has(id) ? 1L : 3L) + (ANNS.has(id) ? 0 : 1))
                    .with("tags", List.of("w", TAGGED.has(id) ? "x" : "y"))
                    .with("place", Map.of("city", IN_GHENT.has(id) ? "Ghent" : "Bruges")));
            if (WITH_PART.has(id) || id <= 2) {
                rows.add(Row.part(id, "a", WITH_PART.has(id) ? 1 : 2));
            }
        }
        fixture.save(rows);
    }
}
