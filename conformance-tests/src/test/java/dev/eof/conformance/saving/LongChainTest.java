package dev.eof.conformance.saving;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.conformance.support.HarbourTest;
import dev.eof.testing.TestStore;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Graphs that are deep, or full of cycles, are saved in an order that the store's constraints accept. */
class LongChainTest extends HarbourTest {
    private static final String PAGES = model("""
            {"name": "Page", "primaryKey": ["book", "id"],
             "attributes": [ID_AND_NAME, {"name": "book", "type": "int"}, {"name": "nextId", "type": "int"},
               {"name": "previousId", "type": "int"}, {"name": "seeId", "type": "int"}],
             "relationships": [{"name": "next", "destination": "Page", "joins": {"book": "book", "nextId": "id"}},
               {"name": "previous", "destination": "Page", "joins": {"book": "book", "previousId": "id"}},
               {"name": "see", "destination": "Page", "joins": {"book": "book", "seeId": "id"}}]}
            """);

    private List<EnterpriseObject> pages(int count, Integer book) {
        List<EnterpriseObject> pages =
                Stream.generate(() -> context.create("Page")).limit(count).toList();
        for (int i = 0; i < count; i++) {
            pages.get(i).takeValueForKey(i, "id");
            pages.get(i).takeValueForKey(book, "book");
        }
        return pages;
    }

    private long stored(String qualifier) {
        return newContext().count(FetchSpecification.of("Page").where(Qualifier.parse(qualifier)));
    }

    @Test
    void aKeyPassesDownAChainDeeperThanTheStack() {
        openNew(TestStore.H2, PAGES);
        List<EnterpriseObject> pages = pages(5000, null);
        for (int i = 1; i < pages.size(); i++) {
            pages.get(i).takeValueForKey(pages.get(i - 1), "previous");
        }
        pages.get(0).takeValueForKey(7, "book");
        assertThat(pages).allMatch(page -> page.valueForKey("book").equals(7));
        assertThat(pages.get(4999).valueForKey("previous")).isSameAs(pages.get(4998));
    }

    @Test
    void aRingWithRandomReferencesIsInsertedAndDeleted() {
        openNew(TestStore.H2, PAGES);
        Random random = new Random(1);
        for (int count : List.of(2, 3, 5, 8, 200)) {
            List<EnterpriseObject> pages = pages(count, 1);
            for (int i = 0; i < count; i++) {
                pages.get(i).takeValueForKey(pages.get((i + 1) % count), "next");
                pages.get((i + 1) % count).takeValueForKey(pages.get(i), "previous");
                pages.get(i).takeValueForKey(pages.get(random.nextInt(1 + random.nextInt(count))), "see");
            }
            context.saveChanges();
            assertThat(stored("id = next.previousId and seeId != nil")).isEqualTo(count);
            pages.forEach(context::deleteObject);
            context.saveChanges();
            assertThat(stored("true")).isZero();
        }
    }
}
