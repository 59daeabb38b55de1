package dev.eof.conformance.fetching;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.Schema;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.api.StoreException;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A key that nothing keeps unique, as that of a view or a file, never makes one row stand for another. */
class RepeatedKeyTest {

    private static final String VISITS = """
            {"name": "m", "entities": [{"name": "Visit", "externalName": "visit", "primaryKey": ["id"], "attributes": [
              {"name": "id", "type": "int"}, {"name": "guest", "type": "string"}, {"name": "town", "type": "string"}]}]}""";
    private static final String BY_GUEST = """
            {"name": "m", "entities": [{"name": "Guest", "externalName": "visit", "primaryKey": ["guest"], "readOnly": true,
              "attributes": [{"name": "guest", "type": "string"}, {"name": "town", "type": "string"}]}]}""";
    private static final FetchSpecification<EnterpriseObject> ALL = FetchSpecification.of("Guest");

    @ParameterizedTest
    @EnumSource(names = {"H2", "MONGODB", "CSV"})
    void twinsAreRefusedHoweverTheyArrive(TestStore store) {
        String url = store.newUrl();
        try (var writer = ObjectStoreCoordinator.open(ModelGroup.parse(VISITS).withUrl("m", url));
                var reader =
                        ObjectStoreCoordinator.open(ModelGroup.parse(BY_GUEST).withUrl("m", url));
                var edits = writer.newEditingContext();
                var context = reader.newEditingContext()) {
            Schema.of(writer, "m").create();
            for (String visit : List.of("Ann Ulm", "Bob Bonn", "Ann Kiel", "Cy Jena", "Cy Jena")) {
                EnterpriseObject object = edits.create("Visit");
                object.takeValueForKey(visit.split(" ")[0], "guest");
                object.takeValueForKey(visit.split(" ")[1], "town");
            }
            edits.saveChanges();

            assertRefused(() -> context.fetch(ALL));
            assertRefused(() -> context.fetch(ALL.orderBy(SortOrdering.ascending("guest"))));
            assertRefused(() -> context.stream(ALL).toList());
            EnterpriseObject ann = context.fetch(where("town = 'Ulm'")).get(0);
            assertRefused(() -> context.fetch(where("town = 'Kiel'")));
            assertThat(ann.valueForKey("town")).isEqualTo("Ulm");

            assertThat(context.fetch(where("guest != 'Ann'"))).hasSize(3);
            assertThat(context.fetchRawRows(ALL.rawRows("town"))).hasSize(5);

            edits.fetch(FetchSpecification.of("Visit").where(Qualifier.parse("guest = 'Bob'")))
                    .get(0)
                    .takeValueForKey("Gera", "town");
            edits.saveChanges();
            assertThat(context.fetch(where("town = 'Gera'"))).hasSize(1);
        }
    }

    private static FetchSpecification<EnterpriseObject> where(String qualifier) {
        return ALL.where(Qualifier.parse(qualifier));
    }

    private static void assertRefused(ThrowingCallable fetch) {
        assertThatThrownBy(fetch)
                .isInstanceOf(StoreException.class)
                .hasMessageContainingAll("Two rows", "Ann", "primaryKey");
    }
}
