package dev.eof.conformance.bulk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.ConflictException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Increment;
import dev.eof.api.LockException;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.spi.CooperatingObjectStore;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.spi.ObjectContext;
import dev.eof.api.spi.Query;
import dev.eof.api.spi.StoreTransaction;
import dev.eof.api.value.Tuple;
import dev.eof.conformance.support.GraphTest;
import dev.eof.control.ManagedTransaction;
import dev.eof.control.ObjectStoreCoordinator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Stores that know nothing of bulk changes get them through ordinary reads and writes. */
class BulkCustomStoreTest extends GraphTest {
    private static final String MODEL = """
            {"name": "counters", "connection": {"url": "map:"}, "entities": [{"name": "Counter", "primaryKey": ["name"],
              "attributes": [{"name": "name", "type": "string"}, {"name": "n", "type": "int"}]}]}""";
    private static final FetchSpecification<?> ALL = FetchSpecification.of("Counter");
    private static final FetchSpecification<?> TICKS = FetchSpecification.of("Tick");

    /** The rows of one entity, in a map that each save copies. */
    private static final class MapStore implements CooperatingObjectStore {
        private final boolean readsOwnWrites;
        private volatile Map<Tuple, Object[]> committed = Map.of();
        private Runnable afterRead = () -> {};

        MapStore(boolean readsOwnWrites) {
            this.readsOwnWrites = readsOwnWrites;
        }

        private static Cursor<Object[]> read(Map<Tuple, Object[]> rows, Query query) {
            return query.evaluate(
                    Cursor.of(List.copyOf(rows.values())).map(Object[]::clone),
                    query.table().entity().attributes());
        }

        @Override
        public Cursor<Object[]> select(Query query, ObjectContext context) {
            assertThat(query.locks()).isFalse();
            assertThat(query.table().entity().embedding()).isEmpty();
            Cursor<Object[]> rows = read(committed, query);
            afterRead.run();
            return rows;
        }

        @Override
        public StoreTransaction beginSave(ObjectContext context) {
            Map<Tuple, Object[]> rows = new HashMap<>(committed);
            return new StoreTransaction() {
                @Override
                public boolean write(List<ObjectChange> changes) {
                    return changes.stream().allMatch(change -> {
                        Tuple key = change.entity().keyOf(change.base());
                        Object[] old = change.kind() == ObjectChange.Kind.DELETE
                                ? rows.remove(key)
                                : rows.put(key, change.values());
                        return change.kind() == ObjectChange.Kind.INSERT
                                ? old == null
                                : old != null && !change.entity().conflicts(old, change.base());
                    });
                }

                @Override
                public Optional<Cursor<Object[]>> selectLatest(Query query) {
                    return readsOwnWrites ? Optional.of(read(rows, query)) : Optional.empty();
                }

                @Override
                public void commit() {
                    committed = rows;
                }

                @Override
                public void rollback() {}
            };
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theContextAloneSeesItsChangesUntilItSaves(boolean readsOwnWrites) {
        coordinator = closing(ObjectStoreCoordinator.builder(ModelGroup.parse(MODEL))
                .store("counters", environment -> new MapStore(readsOwnWrites))
                .open());
        coordinator.transaction(work -> Stream.of("a", "b").forEach(name -> create(work, "Counter", name, "n", 1)));
        context = newContext();
        EnterpriseObject mine = named("Counter", "a");
        EnterpriseObject theirs = named(newContext(), "Counter", "a");
        for (boolean saves : new boolean[] {false, true}) {
            context.upsertAll("Counter", Stream.of(Map.of("name", "c", "n", 5), Map.of("name", "c", "n", 7)));
            assertThat(context.updateAll(ALL, Map.of("n", Increment.by(1)))).isEqualTo(3);
            assertThat(context.deleteAll(ALL.where(Qualifier.parse("n = 2 and name != 'a'"))))
                    .isEqualTo(1);
            assertThat(names(context.fetch(ALL.orderBy(SortOrdering.descending("n")))))
                    .containsExactly("c", "a");
            assertThat(mine.valueForKey("n")).isEqualTo(2);
            assertThat(theirs.valueForKey("n")).isEqualTo(1);
            assertThat(storedNames("Counter")).containsExactly("a", "b");
            if (!saves) {
                context.revert();
                assertThat(mine.valueForKey("n")).isEqualTo(1);
            }
        }
        mine.takeValueForKey(3, "n");
        context.saveChanges();
        assertThat(theirs.valueForKey("n")).isEqualTo(3);
        assertThat(stored("Counter", "c", "n")).isEqualTo(8);
        assertThat(storedNames("Counter")).containsExactly("a", "c");
    }

    @Test
    void aStoreThatCopiesItsRowsLosesNoSaveThatCameInBetween() {
        coordinator = closing(ObjectStoreCoordinator.builder(ModelGroup.parse(MODEL))
                .store("counters", environment -> new MapStore(false))
                .open());
        coordinator.transaction(work -> create(work, "Counter", "a", "n", 1));
        context = newContext();
        context.updateAll(ALL, Map.of("n", Increment.by(1)));
        coordinator.transaction(work -> create(work, "Counter", "b"));
        coordinator.transaction(work -> work.upsertAll("Counter", Stream.of(Map.of("name", "c"))));
        context.saveChanges();
        assertThat(storedNames("Counter")).containsExactly("a", "b", "c");
        assertThat(stored("Counter", "a", "n")).isEqualTo(2);

        context.updateAll(ALL, Map.of("n", Increment.by(1)));
        coordinator.transaction(work -> work.updateAll(ALL, Map.of("n", Increment.by(10))));
        assertThatThrownBy(context::saveChanges).isInstanceOf(LockException.class);
        assertThatThrownBy(context::saveChanges).isInstanceOf(IllegalStateException.class);
        assertThat(stored("Counter", "a", "n")).isEqualTo(12);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anExpectedVersionIsHeldToTheCommittedRow(boolean readsOwnWrites) {
        coordinator = closing(ObjectStoreCoordinator.builder(ModelGroup.parse(MODEL))
                .store("counters", environment -> new MapStore(readsOwnWrites))
                .open());
        coordinator.transaction(work -> create(work, "Counter", "a", "n", 1));
        context = newContext();
        EnterpriseObject counter = named("Counter", "a");
        context.expectVersion(counter, context.versionOf(counter));
        context.updateAll(ALL, Map.of("n", 2));
        context.saveChanges();

        context.expectVersion(counter, context.versionOf(counter));
        context.updateAll(ALL, Map.of("n", 3));
        coordinator.transaction(work -> named(work, "Counter", "a").takeValueForKey(9, "n"));
        assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);
        assertThat(stored("Counter", "a", "n")).isEqualTo(9);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aManagedTransactionSavesThereWithoutCommitting(boolean readsOwnWrites) {
        openTicks(readsOwnWrites);
        for (boolean commits : new boolean[] {false, true}) {
            try (ManagedTransaction transaction =
                    ManagedTransaction.builder(coordinator).begin()) {
                context = transaction.context();
                EnterpriseObject counter = create(context, "Counter", "b", "n", 1);
                context.saveChanges();
                context.expectVersion(counter, context.versionOf(counter));
                counter.takeValueForKey(2, "n");
                context.saveChanges();
                assertThat(context.count(ALL)).isEqualTo(2);
                assertThat(storedNames("Counter")).containsExactly("a");
                if (commits) {
                    transaction.commit();
                }
            }
        }
        assertThat(stored("Counter", "b", "n")).isEqualTo(2);
    }

    private MapStore openTicks(boolean readsOwnWrites) {
        MapStore store = new MapStore(readsOwnWrites);
        String model = MODEL.replace("]}]}", """
                ]}, {"name": "Tick", "embeddedIn": {"entity": "Counter", "name": "ticks", "owner": "counter"},
                  "attributes": [{"name": "name", "type": "string"}]}]}""");
        coordinator = closing(ObjectStoreCoordinator.builder(ModelGroup.parse(model))
                .store("counters", environment -> store)
                .open());
        coordinator.transaction(work -> {
            EnterpriseObject counter = create(work, "Counter", "a");
            Stream.of("x", "y").forEach(name -> create(work, "Tick", name, "counter", counter));
        });
        context = newContext();
        return store;
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void embeddedObjectsAreChangedThroughTheirOwners(boolean readsOwnWrites) {
        openTicks(readsOwnWrites);
        assertThat(context.deleteAll(TICKS.where(Qualifier.parse("name = 'x'"))))
                .isEqualTo(1);
        assertThat(context.updateAll(TICKS, Map.of("name", "z"))).isEqualTo(1);
        assertThat(storedNames("Tick")).containsExactly("x", "y");
        context.saveChanges();
        assertThat(storedNames("Tick")).containsExactly("z");
    }

    @Test
    void anEmbeddedObjectThatMovesOnceItIsSelectedIsNotTakenForItsNeighbour() {
        MapStore store = openTicks(false);
        Map<Tuple, Object[]> before = store.committed;
        coordinator.transaction(
                work -> many(named(work, "Counter", "a"), "ticks").add(0, create(work, "Tick", "w")));
        Map<Tuple, Object[]> after = store.committed;
        store.committed = before;
        store.afterRead = () -> store.committed = after;
        assertThat(context.deleteAll(TICKS.where(Qualifier.parse("name = 'x'"))))
                .isEqualTo(1);
        context.saveChanges();
        assertThat(storedNames("Tick")).containsExactly("w", "y");
    }
}
