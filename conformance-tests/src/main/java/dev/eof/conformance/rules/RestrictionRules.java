package dev.eof.conformance.rules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.adaptor.Capability;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.api.ValidationException;
import dev.eof.conformance.fixture.Fixture;
import dev.eof.conformance.fixture.Row;
import dev.eof.control.EditingContext;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Rows that a context's restrictions hide, and destinations that are missing. */
final class RestrictionRules {
    private static final FetchSpecification<EnterpriseObject> ITEMS =
            FetchSpecification.of("Item").orderBy(SortOrdering.ascending("id"));

    /** The kit's parts and items, in which a part's quantity is taken for the key of an item. */
    private static final String LENIENT = """
            {"name": "lenient", "entities": [
              {"name": "Item", "primaryKey": ["id"], "attributes": [{"name": "id", "type": "int"}]},
              {"name": "Part", "primaryKey": ["itemId", "code"],
               "attributes": [{"name": "itemId", "type": "int"}, {"name": "code", "type": "string", "width": 40},
                 {"name": "quantity", "type": "int"}],
               "relationships": [{"name": "other", "destination": "Item", "joins": {"quantity": "id"},
                 "nullIfMissing": true}]}]}""";

    private RestrictionRules() {}

    static Topic topic() {
        return new Topic(19, "Hidden and missing rows")
                .rule("A restriction compares text exactly", RestrictionRules::exactText)
                .rule("A hidden to-one is null in memory, in qualifiers and in sorts", RestrictionRules::toOnes)
                .rule("A restriction with a path holds for fetches, locks and saves", RestrictionRules::paths)
                .rule("A to-one with nullIfMissing is nil where its row is missing", RestrictionRules::missing);
    }

    private static List<@Nullable Object> values(EditingContext context, FetchSpecification<?> fetch, String path) {
        return context.fetch(fetch).stream()
                .<@Nullable Object>map(object -> object.valueForKeyPath(path))
                .toList();
    }

    private static void exactText(Fixture fixture) {
        fixture.items("text", "acme", "ACME", "acme ", null);
        try (EditingContext context = fixture.context()) {
            context.restrict("Item", Qualifier.parse("text = 'acme'"));
            assertThat(values(context, ITEMS, "id")).as("the visible items").containsExactly(1);
            assertThat(context.count(ITEMS)).as("their number").isEqualTo(1);
            assertThat(context.find("Item", 2)).as("a hidden item").isEmpty();
        }
    }

    private static void saveOwners(Fixture fixture) {
        fixture.save(Row.owner(1, "Ann").with("score", 1), Row.owner(2, "Zed").with("score", 2));
        fixture.items("ownerId", 1L, 2L, null);
    }

    private static void toOnes(Fixture fixture) {
        saveOwners(fixture);
        try (EditingContext context = fixture.context()) {
            context.restrict("Owner", Qualifier.parse("score = 1"));
            assertThat(values(context, ITEMS, "owner.name")).as("the owners").containsExactly("Ann", null, null);
            assertThat(values(context, ITEMS.where(Qualifier.parse("owner = nil")), "id"))
                    .as("the items without an owner")
                    .containsExactly(2, 3);
            assertThat(context.count(ITEMS.where(Qualifier.parse("owner.name = 'Zed'"))))
                    .as("the number of the hidden owner's items")
                    .isZero();
            assertThat(values(
                            context,
                            ITEMS.orderBy(SortOrdering.descending("owner.name")).limit(1),
                            "id"))
                    .as("the item whose owner's name is last")
                    .containsExactly(1);
        }
    }

    private static void paths(Fixture fixture) {
        saveOwners(fixture);
        try (EditingContext context = fixture.context()) {
            context.restrict("Item", Qualifier.parse("owner.score = 1"));
            assertThat(values(context, fixture.has(Capability.TRANSACTIONS) ? ITEMS.locking() : ITEMS, "id"))
                    .as("the visible items")
                    .containsExactly(1);
            EnterpriseObject item = context.find("Item", 1).orElseThrow();
            item.takeValueForKey(2L, "ownerId");
            Failures.expect(ValidationException.class, "Moving an item out of the restriction", context::saveChanges);
            context.revert();
            item.takeValueForKey("kept", "text");
            context.saveChanges();
        }
        assertThat(fixture.stored("Item", "text")).as("the texts").containsExactly("kept", null, null);
    }

    private static void missing(Fixture fixture) {
        fixture.save(Row.item(1), Row.part(1, "found", 1), Row.part(1, "lost", 2), Row.part(1, "none", null));
        FetchSpecification<?> parts = FetchSpecification.of("Part").orderBy(SortOrdering.ascending("code"));
        try (Fixture lenient = fixture.another(LENIENT);
                EditingContext context = lenient.context()) {
            assertThat(values(context, parts, "other.id"))
                    .as("the destinations")
                    .containsExactly(1, null, null);
            assertThat(values(context, parts.where(Qualifier.parse("other = nil")), "code"))
                    .as("the parts without a destination")
                    .containsExactly("lost", "none");
        }
    }
}
