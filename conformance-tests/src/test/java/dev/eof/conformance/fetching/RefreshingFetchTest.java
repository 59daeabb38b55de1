package dev.eof.conformance.fetching;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Key;
import dev.eof.conformance.support.AtEveryDepth;
import dev.eof.conformance.support.HarbourTest;
import dev.eof.control.EditingContext;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A refreshing fetch shows what another process has done, along its prefetch paths too. */
class RefreshingFetchTest extends HarbourTest {
    private static final FetchSpecification<EnterpriseObject> TERN = FetchSpecification.of("Ship")
            .where(Key.of("name").eq("Tern"))
            .prefetch("port.ships", "cabins", "cabins.bunks", "routes");

    private void changeEverything() {
        elsewhere(other -> {
            sets("Port", "Oslo", "name", "Christiania").accept(other);
            moves("Skua", "Cork").accept(other);
            deletes("Cabin", "Aft").accept(other);
            sets("Bunk", "Upper", "name", "Top").accept(other);
            sets("Route", "Baltic", "name", "Belt").accept(other);
            create(other, "Cabin", "Mid", "ship", named(other, "Ship", "Tern"));
            many(named(other, "Ship", "Tern"), "routes").add(named(other, "Route", "Arctic"));
        });
    }

    private static void assertFresh(EnterpriseObject tern) {
        assertThat(tern.valueForKeyPath("port.name")).isEqualTo("Christiania");
        assertThat(List.of("port.ships", "cabins", "cabins.bunks", "routes"))
                .extracting(path -> String.join(" ", sortedNames(tern.valueForKeyPath(path))))
                .containsExactly("Tern", "Fore Mid", "Top", "Arctic Belt");
    }

    @AtEveryDepth
    void everyStepOfEveryPathIsReadAgain(int depth) {
        openHarbour();
        EnterpriseObject peer = newContext().fetch(TERN).get(0);
        nest(depth);
        EnterpriseObject tern = context.fetch(TERN).get(0);
        changeEverything();
        context.fetch(TERN.refreshing());
        requests.clear();
        assertFresh(tern);
        assertThat(requests).isEmpty();
        assertFresh(peer);
    }

    @Test
    void soItIsInAStreamAndInATransaction() {
        openHarbour();
        coordinator.transaction((EditingContext work) -> {
            EnterpriseObject tern = work.fetch(TERN).get(0);
            changeEverything();
            assertThat(work.stream(TERN.refreshing())).containsExactly(tern);
            assertFresh(tern);
        });
    }

    @Test
    void editsStayAndEachStepIsOneRequest() {
        openHarbour();
        FetchSpecification<EnterpriseObject> ports =
                FetchSpecification.of("Port").prefetch("ships", "ships.cabins").refreshing();
        EnterpriseObject oslo = port("Oslo");
        ship("Gull").takeValueForKey(oslo, "port");
        ship("Tern").takeValueForKey("Auk", "name");
        context.fetch(ports);
        assertThat(sortedNames(many(oslo, "ships"))).containsExactly("Auk", "Gull", "Skua");

        context.revert();
        requests.clear();
        context.fetch(ports);
        assertThat(requests).hasSize(3);
    }

    @Test
    void aNewRowJoinsTheLoadedListsOfEveryContext() {
        openHarbour();
        List<List<EnterpriseObject>> lists =
                List.of(many(port("Riga"), "ships"), many(named(newContext(), "Port", "Riga"), "ships"));
        lists.forEach(List::size);
        elsewhere(other -> create(other, "Ship", "Auk", "port", named(other, "Port", "Riga")));
        context.fetch(FetchSpecification.of("Ship").refreshing());
        assertThat(lists).extracting(HarbourTest::sortedNames).containsOnly(List.of("Auk", "Gull"));
    }
}
