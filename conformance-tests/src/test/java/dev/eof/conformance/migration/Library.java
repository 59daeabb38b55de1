package dev.eof.conformance.migration;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.Migration;
import dev.eof.access.ModelCheck;
import dev.eof.access.Schema;
import dev.eof.api.FetchSpecification;
import dev.eof.api.SortOrdering;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Two versions of a model, between which lies every kind of step. As a program it migrates a store, and names each step. */
final class Library {
    private static final String BEFORE = """
            {"name": "library", "entities": [
              {"name": "Author", "primaryKey": ["id"], "attributes": [
                {"name": "id", "type": "int"}, {"name": "name", "type": "string", "width": 20}]},
              {"name": "Book", "externalName": "Volume", "primaryKey": ["id"], "attributes": [
                {"name": "id", "type": "int"}, {"name": "name", "type": "string", "width": 20},
                {"name": "pages", "type": "string", "width": 10}, {"name": "shelf", "type": "int"},
                {"name": "authorId", "type": "int"}, {"name": "scribble", "type": "string", "width": 10},
                {"name": "loans", "type": "list", "elementType": "embedded", "attributes": [{"name": "who", "type": "int"}]}]}]}""";

    private static final String AFTER = """
            {"name": "library", "entities": [
              {"name": "Author", "primaryKey": ["id"], "attributes": [
                {"name": "id", "type": "int"}, {"name": "name", "type": "string", "width": 80}]},
              {"name": "Review", "primaryKey": ["id"], "attributes": [{"name": "id", "type": "int"}, {"name": "bookId", "type": "int"}],
               "relationships": [{"name": "book", "destination": "Book", "joins": {"bookId": "id"}}]},
              {"name": "Book", "renamedFrom": "Volume", "primaryKey": ["id"], "indexes": [["shelf", "-pages"]], "attributes": [
                {"name": "id", "type": "int"},
                {"name": "title", "type": "string", "width": 20, "renamedFrom": "name", "unique": true},
                {"name": "pages", "type": "int"}, {"name": "shelf", "type": "int", "required": true, "default": 0},
                {"name": "language", "type": "string", "width": 2, "default": "en"},
                {"name": "authorId", "type": "int"}, {"name": "scribble", "type": "string", "width": 10},
                {"name": "loans", "type": "list", "elementType": "embedded", "attributes": [
                  {"name": "reader", "type": "int", "renamedFrom": "who"}, {"name": "days", "type": "int", "default": 14}]}],
               "relationships": [{"name": "author", "destination": "Author", "joins": {"authorId": "id"}}]}]}""";

    private Library() {}

    public static void main(String[] arguments) {
        try (ObjectStoreCoordinator coordinator = open(System.getenv("LIBRARY_URL"))) {
            Migration.of(coordinator).run((step, rows) -> {
                if (rows == 0) {
                    System.out.println(step);
                }
            });
        }
    }

    /** Makes the first version's tables with some books, and gives the URL back. */
    static String fill(String url, int books) {
        try (ObjectStoreCoordinator coordinator =
                ObjectStoreCoordinator.open(ModelGroup.parse(BEFORE).withUrl("library", url))) {
            Schema.createAll(coordinator);
            coordinator.transaction(context -> {
                context.upsertAll(
                        "Author", IntStream.of(1).mapToObj(id -> Map.of("id", id, "name", "Anonymous")), "id");
                context.upsertAll("Book", IntStream.rangeClosed(1, books).mapToObj(Library::book), "id");
            });
        }
        return url;
    }

    private static Map<String, Object> book(int id) {
        Map<String, Object> book = new HashMap<>(
                Map.of("id", id, "name", "Book " + id, "pages", "" + id, "authorId", 1, "scribble", "s" + id));
        book.put("shelf", id % 3 == 0 ? null : id);
        book.put("loans", List.of(Map.of("who", id)));
        return book;
    }

    static ObjectStoreCoordinator open(String url) {
        return ObjectStoreCoordinator.open(ModelGroup.parse(AFTER).withUrl("library", url));
    }

    static void requireMigrated(ObjectStoreCoordinator coordinator, int books) {
        assertThat(Migration.of(coordinator).steps()).isEmpty();
        assertThat(ModelCheck.run(coordinator)).isEqualTo(new ModelCheck(List.of(), List.of()));
        try (EditingContext context = coordinator.newEditingContext()) {
            List<String> keys = List.of("title", "pages", "shelf", "language", "author.name", "scribble", "loans");
            assertThat(context.fetch(FetchSpecification.of("Book").orderBy(SortOrdering.ascending("id"))).stream()
                            .map(book ->
                                    keys.stream().map(book::valueForKeyPath).toList())
                            .toList())
                    .isEqualTo(IntStream.rangeClosed(1, books)
                            .mapToObj(id -> Arrays.asList(
                                    "Book " + id,
                                    id,
                                    id % 3 == 0 ? 0 : id,
                                    "en",
                                    "Anonymous",
                                    "s" + id,
                                    List.of(Map.of("reader", id, "days", 14))))
                            .toList());
        }
    }
}
