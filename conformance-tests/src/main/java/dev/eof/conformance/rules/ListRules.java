package dev.eof.conformance.rules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Key;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Query;
import dev.eof.conformance.differential.HardValues;
import dev.eof.conformance.fixture.Expectation;
import dev.eof.conformance.fixture.Fixture;
import dev.eof.conformance.fixture.Row;
import dev.eof.control.EditingContext;
import dev.eof.control.Page;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Pages by cursor, search boxes and queues. */
final class ListRules {
    private static final List<String> SORTED = List.of(
            "text",
            "big",
            "amount",
            "ratio",
            "flag",
            "born",
            "clock",
            "moment",
            "stamp",
            "token",
            "content",
            "reference");

    private ListRules() {}

    static Topic topic() {
        return new Topic(17, "Lists and queues")
                .rule("Cursors lead both ways through nulls and ties, in every type", ListRules::cursors)
                .rule("Nothing in the text of a search is special", ListRules::search)
                .rule("Locked rows are skipped and no others are locked, or else that is refused", ListRules::queue);
    }

    /** In each attribute, item 2 has null, items 1 and 4 tie, and item 3 has the highest value. */
    private static void cursors(Fixture fixture) {
        List<Row> rows = IntStream.rangeClosed(1, 4).mapToObj(Row::item).toList();
        for (String key : SORTED) {
            Attribute attribute = fixture.table("Item").entity().attribute(key);
            List<?> values = HardValues.of(attribute);
            int middle = values.size() / 2;
            rows.get(0).with(key, values.get(middle - 1));
            rows.get(2).with(key, values.get(middle));
            rows.get(3).with(key, values.get(middle - 1));
        }
        fixture.save(rows);
        try (EditingContext context = fixture.context()) {
            for (String key : SORTED) {
                FetchSpecification<EnterpriseObject> items =
                        FetchSpecification.of("Item").orderBy(SortOrdering.ascending(key));
                Page<EnterpriseObject> first = context.page(items, 2, null);
                assertThat(keys(first.objects()))
                        .as("the first page of %s", items)
                        .containsExactly(2, 1);
                Page<EnterpriseObject> second =
                        context.page(items, 2, first.nextCursor().orElseThrow());
                assertThat(keys(second.objects()))
                        .as("the second page of %s", items)
                        .containsExactly(4, 3);
                Page<EnterpriseObject> back =
                        context.page(items, 2, second.previousCursor().orElseThrow());
                assertThat(keys(back.objects()))
                        .as("the page before the second of %s", items)
                        .containsExactly(2, 1);
            }
        }
    }

    private static void search(Fixture fixture) {
        List<String> texts = List.of("a*", "a?", "a\\", "a%", "a_", "a.", "a[b]", "a'", "a$");
        fixture.items(
                "text",
                Stream.concat(texts.stream().map(text -> text + "z"), Stream.of("abz"))
                        .toArray());
        Key<String> text = Key.of("text");
        for (int i = 0; i < texts.size(); i++) {
            for (Qualifier search : List.of(
                    text.startsWith(texts.get(i)),
                    text.containsIgnoringCase(texts.get(i).substring(1) + "Z"))) {
                assertThat(Qualifier.parse(search.toString())).isEqualTo(search);
                new Expectation(fixture, FetchSpecification.of("Item").where(search)).gives(i + 1);
            }
        }
    }

    private static void queue(Fixture fixture) {
        fixture.items("whole", 20, 10, 40, 30);
        FetchSpecification<EnterpriseObject> free = FetchSpecification.of("Item")
                .orderBy(SortOrdering.ascending("whole"))
                .locking()
                .skipLocked();
        Table table = fixture.table("Item");
        Query whole = Query.of(table, table.primaryKey(), Condition.always());
        try (EditingContext first = fixture.context();
                EditingContext second = fixture.context();
                EditingContext third = fixture.context()) {
            if (!fixture.adaptor("Item").canSkipLocked(whole.withLocks(true).withSkipsLocked(true))) {
                Failures.expect(UnsupportedByStoreException.class, "skipping locked rows", () -> first.fetch(free));
                return;
            }
            assertThat(keys(first.fetch(free.limit(1))))
                    .as("the first worker's items")
                    .containsExactly(2);
            assertThat(keys(second.fetch(free.limit(2))))
                    .as("the second worker's items")
                    .containsExactly(1, 4);
            first.revert();
            assertThat(keys(third.fetch(free))).as("the items that are free").containsExactly(2, 3);
        }
    }

    private static List<Object> keys(List<EnterpriseObject> items) {
        return items.stream().map(item -> item.globalID().keyValues().get(0)).toList();
    }
}
