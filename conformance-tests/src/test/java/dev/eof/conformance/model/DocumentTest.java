package dev.eof.conformance.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.ConflictException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.conformance.support.GraphTest;
import dev.eof.conformance.support.OnEveryStore;
import dev.eof.testing.TestStore;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;

class DocumentTest extends GraphTest {
    private static final String RECIPES = """
            {"name": "recipes", "entities": [
              {"name": "Recipe", "primaryKey": ["id"],
               "attributes": [
                 {"name": "id", "externalName": "_id", "type": "objectId"},
                 {"name": "name", "type": "string"},
                 {"name": "minutes", "externalName": "timing.minutes", "type": "int"},
                 {"name": "tags", "type": "list", "elementType": "string"},
                 {"name": "source", "type": "embedded", "attributes": [{"name": "book", "type": "string", "width": 9}, {"name": "page", "type": "int"}]},
                 {"name": "steps", "type": "list", "elementType": "embedded", "attributes": [
                   {"name": "action", "type": "string", "required": true}, {"name": "grams", "type": "decimal"}]},
                 {"name": "toolIds", "type": "list", "elementType": "long"}],
               "relationships": [{"name": "tools", "destination": "Tool", "toMany": true, "joins": {"toolIds": "id"}}]}]}""";
    private static final String TOOLS = """
            {"name": "tools", "entities": [
              {"name": "Tool", "primaryKey": ["id"], "attributes": [{"name": "id", "type": "int"}, {"name": "name", "type": "string"}],
               "relationships": [{"name": "recipes", "destination": "Recipe", "toMany": true, "joins": {"id": "toolIds"}}]}]}""";

    private void openKitchen(TestStore store) {
        open(store, TOOLS, RECIPES);
        elsewhere(other -> {
            EnterpriseObject pan = create(other, "Tool", "pan");
            create(
                    other,
                    "Recipe",
                    "crepe",
                    "minutes",
                    20,
                    "tags",
                    List.of("sweet", "quick"),
                    "source",
                    Map.of("book", "Blue", "page", 7),
                    "steps",
                    List.of(Map.of("action", "mix", "grams", "0.5"), Map.of("action", "fry", "grams", 200)),
                    "tools",
                    List.of(create(other, "Tool", "whisk"), pan));
            create(
                    other,
                    "Recipe",
                    "rosti",
                    "minutes",
                    40,
                    "tags",
                    List.of("salty"),
                    "source",
                    Map.of("book", "Amber"),
                    "steps",
                    List.of(Map.of("action", "fry", "grams", 1)),
                    "tools",
                    List.of(pan));
            create(other, "Recipe", "water");
        });
    }

    @OnEveryStore
    void qualifiersAndSortsReachIntoDocumentsAsTheyDoInMemory(TestStore store) {
        openKitchen(store);
        FetchSpecification<EnterpriseObject> recipes =
                FetchSpecification.of("Recipe").orderBy(SortOrdering.ascending("name"));
        Map.of(
                        "minutes < 30", "crepe",
                        "tags = 'quick'", "crepe",
                        "tags != 'salty'", "crepe",
                        "not exists(tags)", "water",
                        "source.page = nil", "rosti water",
                        "source = nil", "water",
                        "steps.action = 'fry' and steps.grams < 2", "crepe rosti",
                        "exists(steps, action = 'fry' and grams < 2)", "rosti",
                        "tools.name = 'whisk'", "crepe",
                        "not tools.recipes.minutes = 40", "water")
                .forEach((text, expected) -> {
                    Qualifier qualifier = Qualifier.parse(text);
                    assertThat(names(context.fetch(recipes.where(qualifier))))
                            .as(text)
                            .containsExactly(expected.split(" "));
                    assertThat(names(qualifier.filter(context.fetch(recipes))))
                            .as(text + ", in memory")
                            .containsExactly(expected.split(" "));
                });
        assertThat(names(context.fetch(recipes.orderBy(SortOrdering.ascending("source.book")))))
                .containsExactly("water", "rosti", "crepe");
        assertThat(stored("Recipe", "crepe", "steps.@sum.grams")).isEqualTo(new BigDecimal("200.5"));
    }

    @OnEveryStore
    void noMemberOfAListIsNilAndAMissingListIsEmptyAtAnyDepth(TestStore store) {
        open(store, """
                {"name": "blog", "entities": [{"name": "Post", "primaryKey": ["id"], "attributes": [
                  {"name": "id", "type": "int"}, {"name": "name", "type": "string"},
                  {"name": "meta", "type": "embedded", "attributes": [
                    {"name": "n", "type": "int"}, {"name": "tags", "type": "list", "elementType": "string"}]},
                  {"name": "comments", "type": "list", "elementType": "embedded", "attributes": [
                    {"name": "n", "type": "int"}, {"name": "votes", "type": "list", "elementType": "int"}]}]}]}""");
        elsewhere(other -> {
            create(
                    other,
                    "Post",
                    "full",
                    "meta",
                    Map.of("tags", List.of("a")),
                    "comments",
                    List.of(Map.of("votes", List.of(1))));
            create(
                    other,
                    "Post",
                    "hollow",
                    "meta",
                    Map.of("tags", List.of()),
                    "comments",
                    List.of(Map.of("votes", List.of())));
            create(other, "Post", "lacking", "meta", Map.of("n", 1), "comments", List.of(Map.of("n", 1)));
            create(other, "Post", "none", "comments", List.of());
        });
        FetchSpecification<EnterpriseObject> posts =
                FetchSpecification.of("Post").orderBy(SortOrdering.ascending("name"));
        Map.of(
                        "comments = nil", "",
                        "comments != nil", "full hollow lacking",
                        "comments.votes = nil", "",
                        "comments.votes != nil", "full",
                        "comments.votes != 2", "full",
                        "exists(comments, votes != 1)", "",
                        "not comments.votes = 1", "hollow lacking none",
                        "meta.tags != 'a'", "none",
                        "meta.tags = nil", "none",
                        "meta.tags != nil", "full")
                .forEach((text, expected) -> {
                    Qualifier qualifier = Qualifier.parse(text);
                    assertThat(String.join(" ", names(context.fetch(posts.where(qualifier)))))
                            .as(text)
                            .isEqualTo(expected);
                    assertThat(String.join(" ", names(qualifier.filter(context.fetch(posts)))))
                            .as(text + ", in memory")
                            .isEqualTo(expected);
                });
    }

    @OnEveryStore
    void aListOfKeysIsAnOrderedToManyWithAnInverse(TestStore store) {
        openKitchen(store);
        EnterpriseObject crepe = named("Recipe", "crepe");
        EnterpriseObject pan = named("Tool", "pan");
        assertThat(names(many(crepe, "tools"))).containsExactly("whisk", "pan");
        assertThat(sortedNames(many(pan, "recipes"))).containsExactly("crepe", "rosti");
        many(create(context, "Tool", "ladle"), "recipes").add(crepe);
        many(pan, "recipes").add(named("Recipe", "water"));
        context.deleteObject(named("Tool", "whisk"));
        assertThat(names(many(crepe, "tools"))).containsExactly("pan", "ladle");
        context.saveChanges();
        assertThat(names(stored("Recipe", "crepe", "tools"))).containsExactly("pan", "ladle");
        assertThat(stored("Recipe", "crepe", "toolIds")).asList().hasSize(2);
        assertThat(stored("Tool", "pan", "recipes.@count")).isEqualTo(3);
    }

    @OnEveryStore
    void documentValuesAreValidatedAndLocked(TestStore store) {
        openKitchen(store);
        EnterpriseObject crepe = named("Recipe", "crepe");
        assertThatThrownBy(() -> crepe.takeValueForKey(Map.of("bok", "x"), "source"))
                .hasMessageContaining("Did you mean 'book'");
        crepe.takeValueForKey(List.of(Map.of("grams", 1)), "steps");
        assertThatThrownBy(context::saveChanges).hasMessageContaining("steps.action: a value is required");
        context.revert();
        crepe.takeValueForKey(List.of("ours"), "tags");
        elsewhere(other -> named(other, "Recipe", "crepe").takeValueForKey(List.of("theirs"), "tags"));
        assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);
        context.refreshObject(crepe);
        context.saveChanges();
        assertThat(stored("Recipe", "crepe", "tags")).isEqualTo(List.of("ours"));
    }
}
