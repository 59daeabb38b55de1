package dev.eof.conformance.fetching;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.DatabaseChannel;
import dev.eof.access.DatabaseContext.Delegate;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.QueryException;
import dev.eof.api.spi.ObjectContext;
import dev.eof.conformance.support.AtEveryDepth;
import dev.eof.conformance.support.HarbourTest;
import dev.eof.control.DatabaseDataSource;
import dev.eof.control.DisplayGroup;
import dev.eof.control.EditingContext;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A delegate answers every fetch of ports from a cache that another context has filled. */
class DelegateAnswerTest extends HarbourTest {
    private static final FetchSpecification<EnterpriseObject> PORTS = FetchSpecification.of("Port");

    private EditingContext owner;

    private void cachePorts(String... names) {
        openHarbour();
        owner = context;
        List<EnterpriseObject> cache = List.of(names).stream().map(this::port).toList();
        database().setDelegate(new Delegate() {
            @Override
            public List<EnterpriseObject> shouldFetchObjects(FetchSpecification<?> specification, ObjectContext asker) {
                return List.of("Port", "Chart").contains(specification.entityName()) ? cache : null;
            }
        });
        context = newContext();
        requests.clear();
    }

    @AtEveryDepth
    void theAskerGetsItsOwnInstancesWithoutARequest(int depth) {
        cachePorts("Oslo", "Riga");
        owner.fetch(PORTS).get(0).takeValueForKey("unsaved", "name");
        nest(depth);
        List<EnterpriseObject> ports = context.fetch(PORTS);
        assertThat(ports).allMatch(port -> EditingContext.of(port) == context && !port.isFault());
        assertThat(names(ports)).containsExactly("Oslo", "Riga");
        assertThat(context.stream(PORTS)).isEqualTo(ports);
        assertThat(requests).isEmpty();

        ports.get(1).takeValueForKey("Reval", "name");
        saveToStore();
        assertThat(committed("Ship", "Gull", "port.name")).isEqualTo("Reval");
    }

    @AtEveryDepth
    void faultsAndFindPickTheirObjectFromTheAnswer(int depth) {
        cachePorts("Oslo", "Riga");
        nest(depth);
        EnterpriseObject gull = ship("Gull");
        Object key = gull.valueForKey("portId");
        requests.clear();
        assertThat(gull.valueForKeyPath("port.name")).isEqualTo("Riga");
        assertThat(newContext().find("Port", key).orElseThrow().valueForKey("name"))
                .isEqualTo("Riga");
        assertThat(context.find("Port", -1)).isEmpty();
        assertThat(requests).isEmpty();
    }

    @Test
    void aCountIsThatOfTheAnswerLessWhatIsDeleted() {
        cachePorts("Oslo", "Riga");
        assertThat(context.count(PORTS)).isEqualTo(2);
        context.deleteObject(context.fetch(PORTS).get(0));
        assertThat(context.count(PORTS)).isEqualTo(1);
        assertThat(context.count(FetchSpecification.of("Ship"))).isEqualTo(3);
    }

    @Test
    void aDisplayGroupPagesThroughTheAnswer() {
        cachePorts("Oslo", "Riga", "Cork");
        DisplayGroup<EnterpriseObject> group = new DisplayGroup<>(DatabaseDataSource.of(context, PORTS));
        group.setNumberOfObjectsPerBatch(2);
        group.fetch();
        group.displayNextBatch();
        assertThat(names(group.displayedObjects())).containsExactly("Cork");
    }

    @Test
    void aListIsFilledFromAnAnswerThatWasRemembered() {
        openHarbour();
        Map<FetchSpecification<?>, List<EnterpriseObject>> answers = new HashMap<>();
        database().setDelegate(new Delegate() {
            @Override
            public List<EnterpriseObject> shouldFetchObjects(FetchSpecification<?> specification, ObjectContext asker) {
                return answers.get(specification);
            }

            @Override
            public void didFetchObjects(
                    List<EnterpriseObject> objects, FetchSpecification<?> specification, ObjectContext asker) {
                answers.put(specification, List.copyOf(objects));
            }
        });
        for (int pass = 0; pass < 2; pass++) {
            context = newContext();
            requests.clear();
            assertThat(sortedNames(ship("Tern").valueForKeyPath("cabins.bunks")))
                    .containsExactly("Lower", "Upper");
            assertThat(names(ship("Tern").valueForKey("routes"))).containsExactly("Baltic");
        }
        assertThat(requests).isEmpty();
    }

    @Test
    void rowsThatWereInvalidatedAreReadAndThoseThatAreGoneAreLeftOut() {
        cachePorts("Oslo", "Riga", "Cork");
        owner.deleteObject(owner.fetch(PORTS).get(2));
        owner.saveChanges();
        elsewhere(sets("Port", "Oslo", "name", "Christiania"));
        elsewhere(deletes("Port", "Riga"));
        coordinator.invalidateAllObjects();
        assertThat(names(context.fetch(PORTS))).containsExactly("Christiania");
    }

    @Test
    void anAnswerOfAnotherEntityIsRefused() {
        cachePorts("Oslo");
        assertThatThrownBy(() -> context.fetch(FetchSpecification.of("Chart")))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining("answered a fetch of Chart with Port[");
    }

    @Test
    void aDelegateMayCountAndACountBeginsNoSelect() {
        openHarbour();
        List<String> heard = new ArrayList<>();
        database().setDelegate(new Delegate() {
            @Override
            public List<EnterpriseObject> shouldFetchObjects(FetchSpecification<?> specification, ObjectContext asker) {
                heard.add("fetch " + context.count(specification));
                return null;
            }

            @Override
            public boolean shouldSelectObjects(FetchSpecification<?> specification, DatabaseChannel channel) {
                return heard.add("select " + newContext().count(specification));
            }

            @Override
            public void didSelectObjects(FetchSpecification<?> specification, DatabaseChannel channel) {
                heard.add("selected " + context.count(specification));
            }
        });
        assertThat(context.fetch(PORTS)).hasSize(3);
        assertThat(context.count(PORTS)).isEqualTo(3);
        assertThat(heard).containsExactly("fetch 3", "select 3", "selected 3", "fetch 3");
    }
}
