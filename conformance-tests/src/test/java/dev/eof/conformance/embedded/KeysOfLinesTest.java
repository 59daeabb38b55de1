package dev.eof.conformance.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.ValidationException;
import dev.eof.conformance.support.GraphTest;
import dev.eof.testing.TestStore;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Keys of embedded objects that take part in relationships. */
class KeysOfLinesTest extends GraphTest {
    private static final String MODEL = """
            {"name": "trips", "entities": [
              {"name": "Trip", "primaryKey": ["id"],
               "attributes": [{"name": "id", "type": "int"}, {"name": "name", "type": "string"}]},
              {"name": "Leg", "embeddedIn": {"entity": "Trip", "name": "legs", "owner": "trip"}, "primaryKey": ["id"],
               "attributes": [{"name": "id", "type": "uuid"}, {"name": "name", "type": "string"},
                 {"name": "nextId", "type": "uuid"}],
               "relationships": [{"name": "next", "destination": "Leg", "joins": {"nextId": "id"}}]},
              {"name": "Option", "embeddedIn": {"entity": "Trip", "name": "options", "owner": "trip"},
               "primaryKey": ["otherId"],
               "attributes": [{"name": "otherId", "type": "int"}, {"name": "name", "type": "string"}],
               "relationships": [{"name": "other", "destination": "Trip", "joins": {"otherId": "id"}}]}]}""";

    @BeforeEach
    void openTrips() {
        open(TestStore.H2, MODEL);
    }

    @Test
    void newObjectsOfTwoOwnersReferToEachOthersGeneratedKeys() {
        EnterpriseObject out = create(context, "Leg", "out", "trip", create(context, "Trip", "north"));
        EnterpriseObject back = create(context, "Leg", "back", "trip", create(context, "Trip", "south"), "next", out);
        out.takeValueForKey(back, "next");
        context.saveChanges();
        assertThat(stored("Leg", "out", "next.trip.name")).isEqualTo("south");
        assertThat(stored("Leg", "back", "next.trip.name")).isEqualTo("north");
    }

    @Test
    void aKeyThatIsAForeignKeyIsNeverMadeUp() {
        EnterpriseObject option = create(context, "Option", "boat", "trip", create(context, "Trip", "north"));
        assertThatThrownBy(context::saveChanges)
                .isInstanceOf(ValidationException.class)
                .hasMessageContaining("its primary key comes from a Trip, and it has none");
        option.takeValueForKey(create(context, "Trip", "south"), "other");
        context.saveChanges();
        assertThat(stored("Option", "boat", "other.name")).isEqualTo("south");
    }
}
