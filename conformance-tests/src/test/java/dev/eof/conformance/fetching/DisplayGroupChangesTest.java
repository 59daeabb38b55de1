package dev.eof.conformance.fetching;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.Qualifier;
import dev.eof.api.QueryException;
import dev.eof.api.SortOrdering;
import dev.eof.conformance.support.HarbourTest;
import dev.eof.control.DatabaseDataSource;
import dev.eof.control.DetailDataSource;
import dev.eof.control.DisplayGroup;
import dev.eof.control.ListDataSource;
import dev.eof.control.ObjectDataSource;
import dev.eof.testing.TestStore;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Display groups under saves, other contexts and failures, which the random test leaves out. */
class DisplayGroupChangesTest extends HarbourTest {
    private static DisplayGroup<EnterpriseObject> byName(ObjectDataSource<EnterpriseObject> source) {
        DisplayGroup<EnterpriseObject> group = new DisplayGroup<>(source);
        group.setSortOrderings(List.of(SortOrdering.ascending("name")));
        return group;
    }

    /** The routes a to g, three at a time. */
    private DisplayGroup<EnterpriseObject> routes(boolean pagesInStore) {
        open(TestStore.H2, HARBOUR);
        elsewhere(other -> "abcdefg".chars().forEach(name -> create(other, "Route", Character.toString(name))));
        DatabaseDataSource<EnterpriseObject> source = DatabaseDataSource.of(context, "Route");
        source.setPagesInStore(pagesInStore);
        DisplayGroup<EnterpriseObject> group = byName(source);
        group.setNumberOfObjectsPerBatch(3);
        group.fetch();
        return group;
    }

    private static String everyBatch(DisplayGroup<EnterpriseObject> group) {
        List<String> batches = new ArrayList<>();
        for (int i = 1; i <= group.batchCount(); i++) {
            group.setCurrentBatchIndex(i);
            batches.add(String.join("", names(group.displayedObjects())));
        }
        return String.join(" ", batches);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void anInsertedObjectIsListedOnceBeforeAndAfterItsSave(boolean pagesInStore) {
        DisplayGroup<EnterpriseObject> group = routes(pagesInStore);
        EnterpriseObject added = group.insert();
        added.takeValueForKey("x", "name");
        assertThat(everyBatch(group)).isEqualTo("axb cde fg");

        group.displayBatchContainingSelectedObject();
        context.saveChanges();
        assertThat(group.selectedObject()).isSameAs(added);
        assertThat(everyBatch(group)).isEqualTo("axb cde fg");
        group.updateDisplayedObjects();
        assertThat(everyBatch(group)).isEqualTo("abc def gx");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void anEditedObjectKeepsItsPlaceThroughItsSave(boolean pagesInStore) {
        DisplayGroup<EnterpriseObject> group = routes(pagesInStore);
        group.onChanged(change -> group.displayedObjects());
        group.selectedObject().takeValueForKey("x", "name");
        context.saveChanges();
        assertThat(names(group.selectedObjects())).containsExactly("x");
        assertThat(everyBatch(group)).isEqualTo("xbc def g");
    }

    @Test
    void theCountFollowsOtherContextsAtOnce() {
        DisplayGroup<EnterpriseObject> group = routes(true);
        nextDoor(deletes("Route", "e"));
        assertThat(group.objectCount()).isEqualTo(6);
        assertThat(group.batchCount()).isEqualTo(2);
        nextDoor(other -> create(other, "Route", "0"));
        assertThat(names(group.displayedObjects())).containsExactly("0", "a", "b");
        assertThat(group.objectCount()).isEqualTo(7);
    }

    @Test
    void rowsThatAnotherProcessAddsBeyondAFullLastBatchAreReached() {
        DisplayGroup<EnterpriseObject> group = routes(true);
        nextDoor(deletes("Route", "g"));
        assertThat(group.batchCount()).isEqualTo(2);
        elsewhere(other -> create(other, "Route", "0"));
        assertThat(everyBatch(group)).isEqualTo("0ab cde f");
        elsewhere(other -> List.of("x", "y", "z").forEach(name -> create(other, "Route", name)));
        group.displayNextBatch();
        assertThat(names(group.displayedObjects())).containsExactly("z");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aNewObjectThatIsRemovedAgainIsNotSaved(boolean details) {
        openHarbour();
        DisplayGroup<EnterpriseObject> ships = byName(
                details
                        ? DetailDataSource.of("ships")
                        : ListDataSource.of(context, "Ship", List.of(ship("Skua"), ship("Tern"))));
        if (details) {
            ships.setMasterObject(port("Oslo"));
        }
        ships.fetch();
        ships.insert().takeValueForKey("Auk", "name");
        ships.deleteSelection();
        context.undo();
        assertThat(names(ships.displayedObjects())).containsExactly("Skua", "Auk", "Tern");
        ships.setSelectionIndexes(List.of(0, 1));
        ships.deleteSelection();
        context.saveChanges();
        ships.fetch();
        assertThat(names(ships.displayedObjects())).containsExactly("Tern");
        assertThat(storedNames("Ship")).containsExactly("Gull", "Skua", "Tern");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aSavedDeleteThatIsUndoneReturnsToItsPlace(boolean pagesInStore) {
        DisplayGroup<EnterpriseObject> group = routes(pagesInStore);
        group.setSelectionIndexes(List.of(0, 2));
        group.deleteSelection();
        context.saveChanges();
        assertThat(everyBatch(group)).isEqualTo("bde fg");
        context.undo();
        assertThat(everyBatch(group)).isEqualTo("abc def g");
        context.saveChanges();
        assertThat(everyBatch(group)).isEqualTo("abc def g");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void whatAnotherContextDeletesLeaves(boolean pagesInStore) {
        DisplayGroup<EnterpriseObject> group = routes(pagesInStore);
        nextDoor(deletes("Route", "a"));
        assertThat(names(group.displayedObjects())).containsExactly("b", "c", "d");
        assertThat(group.selectedObjects()).isEmpty();
        nextDoor(deletes("Route", "g"));
        assertThat(everyBatch(group)).isEqualTo("bcd ef");
    }

    @Test
    void aBatchThatAnotherProcessHasEmptiedIsNotShown() {
        DisplayGroup<EnterpriseObject> group = routes(true);
        elsewhere(deletes("Route", "g"));
        group.setCurrentBatchIndex(3);
        assertThat(names(group.displayedObjects())).containsExactly("d", "e", "f");
        assertThat(List.of(group.currentBatchIndex(), group.batchCount())).containsExactly(2, 2);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void anUpdateThatFailsLeavesTheGroupAsItWas(boolean pagesInStore) {
        DisplayGroup<EnterpriseObject> group = routes(pagesInStore);
        group.setQualifier(Qualifier.parse("name > 'c'"));
        group.setSortOrderings(List.of(SortOrdering.ascending("nmae")));
        assertThatThrownBy(group::updateDisplayedObjects).isInstanceOf(QueryException.class);
        assertThatThrownBy(() -> group.insertNewObjectAtIndex(4)).isInstanceOf(IndexOutOfBoundsException.class);
        assertThat(context.hasChanges()).isFalse();
        assertThat(everyBatch(group)).isEqualTo("abc def g");
    }

    @Test
    void turningAPageIsOneRequestAndEditsElsewhereCostNone() {
        DisplayGroup<EnterpriseObject> group = routes(true);
        List<EnterpriseObject> unseen = List.of(named("Route", "a"), named("Route", "g"));
        unseen.forEach(route -> many(route, "licences").size());
        requests.clear();
        group.displayNextBatch();
        unseen.forEach(context::deleteObject);
        assertThat(requests).hasSize(1);
        assertThat(names(group.displayedObjects())).containsExactly("e", "f");
    }

    @Test
    void theBatchOfASelectedObjectIsFoundWithoutReadingTheRest() {
        DisplayGroup<EnterpriseObject> group = routes(true);
        elsewhere(other -> IntStream.range(1000, 2000).forEach(i -> create(other, "Route", "r" + i)));
        group.setSortOrderings(List.of(SortOrdering.descending("name")));
        group.updateDisplayedObjects();
        requests.clear();

        assertThat(group.displayBatchContainingSelectedObject()).isTrue();
        assertThat(names(group.selectedObjects())).containsExactly("a");
        assertThat(group.currentBatchIndex()).isEqualTo(336);
        assertThat(requests.stream().mapToLong(request -> request.rows()).sum()).isLessThan(200);
    }

    @Test
    void detailsFollowARefreshAndAnotherContextsSave() {
        openHarbour();
        DisplayGroup<EnterpriseObject> ships = byName(DetailDataSource.of("ships"));
        ships.setMasterObject(port("Oslo"));
        ships.fetch();
        elsewhere(moves("Skua", "Cork"));
        context.refreshObject(port("Oslo"));
        assertThat(names(ships.displayedObjects())).containsExactly("Tern");
        nextDoor(moves("Gull", "Oslo"));
        assertThat(names(ships.displayedObjects())).containsExactly("Gull", "Tern");
    }

    @Test
    void aNewDetailStaysWhileItFailsTheFilter() {
        openHarbour();
        DisplayGroup<EnterpriseObject> ships = byName(DetailDataSource.of("ships"));
        ships.setMasterObject(port("Oslo"));
        ships.queryMin().put("cargo", 350);
        ships.qualifyDataSource();
        ships.insert().takeValueForKey("Auk", "name");
        assertThat(names(ships.displayedObjects())).containsExactly("Skua", "Auk");
        assertThat(ships.selectionIndexes()).containsExactly(1);
        ships.updateDisplayedObjects();
        assertThat(names(ships.allObjects())).containsExactly("Skua");
    }

    @Test
    void detailsFollowOnlyTheirLatestMasterAndNeverThemselves() {
        openHarbour();
        DisplayGroup<EnterpriseObject> former = byName(DatabaseDataSource.of(context, "Port"));
        DisplayGroup<EnterpriseObject> latest = byName(DatabaseDataSource.of(context, "Port"));
        DisplayGroup<EnterpriseObject> ships = byName(DetailDataSource.of("ships"));
        ships.follow(former);
        ships.follow(latest);
        latest.fetch();
        latest.selectPrevious();
        former.fetch();
        assertThat(names(ships.displayedObjects())).containsExactly("Gull");

        nextDoor(deletes("Port", "Riga"));
        assertThat(ships.displayedObjects()).isEmpty();
        assertThatThrownBy(() -> ships.follow(ships)).isInstanceOf(IllegalArgumentException.class);
    }
}
