package dev.eof.conformance.plans;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.conformance.support.HarbourTest;
import dev.eof.testing.TestStore;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Paths at the limits are answered, with work that grows with their length and not with the ways along them. */
class LongPathTest extends HarbourTest {
    private static final String TREES = model("""
            {"name": "Node", "primaryKey": ["id"], "attributes": [ID_AND_NAME, {"name": "parentId", "type": "int"}],
             "relationships": [{"name": "parent", "destination": "Node", "joins": {"parentId": "id"}},
               {"name": "children", "destination": "Node", "toMany": true, "joins": {"id": "parentId"}}]},
            {"name": "Oak", "primaryKey": ["id"], "restrictingQualifier": "name = 'oak'",
             "attributes": [ID_AND_NAME, {"name": "parentId", "type": "int"}],
             "relationships": [{"name": "parent", "destination": "Oak", "joins": {"parentId": "id"}}]},
            {"name": "Holm", "parent": "Oak", "restrictingQualifier": "name = 'holm'"},
            {"name": "Cork", "parent": "Oak", "restrictingQualifier": "name = 'cork'"}
            """);

    /** Saves objects with the keys from 1 on, of the given entities in turn, each the child of the one before. */
    private void chain(int length, String... entities) {
        elsewhere(other -> {
            EnterpriseObject parent = null;
            for (int id = 1; id <= length; id++) {
                EnterpriseObject child = other.create(entities[id % entities.length]);
                child.takeValueForKey(id, "id");
                child.takeValueForKey(parent, "parent");
                parent = child;
            }
        });
    }

    private List<Object> keys(FetchSpecification<EnterpriseObject> specification) {
        requests.clear();
        return context.fetch(specification).stream()
                .map(object -> object.valueForKey("id"))
                .toList();
    }

    private List<Object> keys(String entity, String qualifier) {
        return keys(FetchSpecification.of(entity).where(Qualifier.parse(qualifier)));
    }

    @ParameterizedTest
    @EnumSource(names = {"H2", "SQLITE", "POSTGRESQL", "MARIADB"})
    void aPathOfTheGreatestLengthFiltersAndSorts(TestStore store) {
        open(store, TREES);
        chain(40, "Node");
        String longest = "parent.".repeat(31) + "id";
        assertThat(keys("Node", longest + " = 1")).containsExactly(32);
        assertThat(keys("Node", longest + " = nil")).hasSize(31);
        assertThat(keys("Node", "exists(children, ".repeat(39) + "id = 40" + ")".repeat(39)))
                .containsExactly(1);
        assertThat(keys(FetchSpecification.of("Node")
                        .orderBy(SortOrdering.descending(longest))
                        .limit(2)))
                .containsExactly(40, 39);
    }

    @ParameterizedTest
    @EnumSource(names = {"SQLITE", "POSTGRESQL", "CSV"})
    void aPathThatGoesBackAndForthMeetsEachRowOnceARound(TestStore store) {
        open(store, TREES);
        elsewhere(other -> {
            EnterpriseObject root = create(other, "Node", "root");
            IntStream.range(0, 250).forEach(i -> create(other, "Node", "leaf", "parent", root));
        });
        String rounds = "parent.children.".repeat(15);
        assertThat(keys("Node", rounds + "name = 'root'")).isEmpty();
        assertThat(keys("Node", rounds + "name = 'leaf'")).hasSize(250);
        assertThat(requests).hasSizeLessThan(200);
        assertThat(keys("Node", "name = " + rounds + "name")).hasSize(250);
    }

    @Test
    void subEntitiesDoNotMultiplyTheWorkOfEachStep() {
        open(TestStore.H2, TREES);
        chain(40, "Oak", "Holm", "Cork");
        assertThat(keys("Oak", "parent.".repeat(31) + "id = 1")).containsExactly(32);
        assertThat(requests).hasSizeLessThan(1000);
    }
}
