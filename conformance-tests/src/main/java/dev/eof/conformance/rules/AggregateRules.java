package dev.eof.conformance.rules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.FetchSpecification;
import dev.eof.conformance.fixture.Expectation;
import dev.eof.conformance.fixture.Fixture;
import dev.eof.conformance.fixture.Row;
import dev.eof.control.EditingContext;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;

/** Derived attributes, and aggregates. */
final class AggregateRules {
    private AggregateRules() {}

    static Topic topic() {
        return new Topic(20, "Aggregates")
                .rule("Nulls are skipped, and nothing counts and adds up to zero", AggregateRules::nulls)
                .rule("Sums are exact, and an average has 34 digits", AggregateRules::exact)
                .rule("Groups compare as qualifiers do", AggregateRules::groups)
                .rule("A period begins in UTC", AggregateRules::periods)
                .rule("A qualifier and a sort can aggregate a to-many", AggregateRules::toMany);
    }

    private static void nulls(Fixture fixture) {
        String[] all = {"@count", "@count.whole", "@sum.whole", "@avg.whole", "@min.whole", "@max.whole"};
        gives(fixture.items(), all, "[0, 0, 0, null, null, null]");
        fixture.items("whole", null, 1, 4, null);
        gives(fixture.items(), all, "[4, 2, 5, 2.5, 1, 4]");
        gives(fixture.items().where("whole = nil"), all, "[2, 0, 0, null, null, null]");
        gives(fixture.items().where("whole = 9"), new String[] {"text", "@count"});
    }

    private static void exact(Fixture fixture) {
        BigDecimal largest = new BigDecimal("99999999999999999999.9999999999");
        for (int id = 1; id <= 3; id++) {
            fixture.save(Row.item(id)
                    .with("whole", Integer.MAX_VALUE)
                    .with("big", Long.MAX_VALUE - id / 3)
                    .with("price", new BigDecimal(id == 3 ? "0.20" : "0.10"))
                    .with("amount", largest));
        }
        gives(fixture.items(), new String[] {"@sum.whole", "@sum.price"}, "[6442450941, 0.40]");
        gives(fixture.items(), new String[] {"@sum.big"}, "[27670116110564327420]");
        gives(fixture.items(), new String[] {"@sum.square"}, "[13835058042397261827]");
        gives(fixture.items(), new String[] {"@sum.total"}, "[858993458.80]");
        gives(fixture.items(), new String[] {"@sum.amount"}, "[299999999999999999999.9999999997]");
        gives(fixture.items(), new String[] {"@avg.price"}, "[0.1333333333333333333333333333333333]");
    }

    private static void groups(Fixture fixture) {
        String lead = "x".repeat(2000);
        fixture.items("note", "a", "A", "a ", "á", "a", null, "", lead + "1", lead + "2");
        gives(
                fixture.items().page(0, 5),
                new String[] {"note", "@count"},
                "[null, 1]",
                "[, 1]",
                "[A, 1]",
                "[a, 2]",
                "[a , 1]");
        gives(
                fixture.items().where("note like 'x*'"),
                new String[] {"@count", "note"},
                "[1, " + lead + "1]",
                "[1, " + lead + "2]");
        gives(fixture.items().where("note != ''"), new String[] {"@min.note", "@max.note"}, "[A, á]");
    }

    private static void periods(Fixture fixture) {
        fixture.items(
                "stamp",
                Instant.parse("1969-12-31T23:59:59.999Z"),
                Instant.parse("2024-03-01T00:00:00Z"),
                Instant.parse("2024-03-01T23:59:59.999Z"),
                null);
        gives(fixture.items(), new String[] {"stampDay", "@count"}, "[null, 1]", "[1969-12-31, 1]", "[2024-03-01, 2]");
        fixture.items().where("stampDay = '2024-03-01'").gives(2, 3);
        fixture.items().where("stampDay != '2024-03-01'").gives(1, 4);
        fixture.items().orderBy("-stampDay").page(0, 3).gives(2, 3, 1);
    }

    private static void toMany(Fixture fixture) {
        RelationshipRules.fill(fixture);
        fixture.fetch("Owner").where("items.@count > 1").gives(1);
        fixture.fetch("Owner").where("items.@sum.whole = 0").gives(3);
        fixture.fetch("Owner").where("items.@max.whole != 9").gives(2, 3);
        fixture.fetch("Owner").where("staff.items.@avg.whole = 5").gives(1);
        fixture.items().where("owner.items.@count = nil").gives(4);
        fixture.fetch("Owner").orderBy("items.@min.whole").gives(3, 1, 2);
    }

    private static void gives(Expectation fetch, String[] keyPaths, String... rows) {
        FetchSpecification<?> report = fetch.specification().rawRows(keyPaths);
        try (EditingContext context = fetch.fixture().context()) {
            assertThat(context.fetchRawRows(report).stream().map(row -> String.valueOf(row.values())))
                    .as("%s of %s", List.of(keyPaths), report)
                    .containsExactly(rows);
        }
    }
}
