package dev.eof.conformance.kit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.Schema;
import dev.eof.api.ConflictException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.spi.CooperatingObjectStore;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.spi.ObjectContext;
import dev.eof.api.spi.Query;
import dev.eof.api.spi.StoreTransaction;
import dev.eof.api.value.Tuple;
import dev.eof.conformance.fixture.Row;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A store that is no adaptor takes part in a coordinator's fetches, faults and saves. */
class CustomStoreTest {
    /** The rows of one entity, in a map. */
    static final class MapStore implements CooperatingObjectStore {
        private volatile Map<Tuple, Object[]> rows = Map.of();

        @Override
        public Cursor<Object[]> select(Query query, ObjectContext context) {
            if (query.locks()) {
                throw new UnsupportedByStoreException("A map cannot lock.");
            }
            return query.evaluate(
                    Cursor.of(rows.values()).map(Object[]::clone),
                    query.table().entity().attributes());
        }

        @Override
        public StoreTransaction beginSave(ObjectContext context) {
            Map<Tuple, Object[]> edited = new HashMap<>(rows);
            return new StoreTransaction() {
                @Override
                public boolean write(List<ObjectChange> changes) {
                    return changes.stream().allMatch(change -> apply(change, edited));
                }

                @Override
                public void commit() {
                    rows = edited;
                }

                @Override
                public void rollback() {}
            };
        }

        private static boolean apply(ObjectChange change, Map<Tuple, Object[]> rows) {
            Tuple key = change.entity().keyOf(change.base());
            Object[] before =
                    change.kind() == ObjectChange.Kind.DELETE ? rows.remove(key) : rows.put(key, change.values());
            return change.kind() == ObjectChange.Kind.INSERT
                    ? before == null
                    : before != null && !change.entity().conflicts(before, change.base());
        }
    }

    private ObjectStoreCoordinator coordinator;

    @BeforeEach
    void open() {
        ModelGroup models = ModelGroup.parse("""
                {"name": "places", "connection": {"url": "map:", "bestEffort": true}, "entities": [
                    {"name": "Country", "primaryKey": ["code"],
                     "attributes": [{"name": "code", "type": "string"}, {"name": "name", "type": "string"}],
                     "relationships": [
                        {"name": "shops", "destination": "Shop", "toMany": true, "joins": {"code": "countryCode"}}]}]}""", """
                {"name": "shops", "entities": [
                    {"name": "Shop", "primaryKey": ["id"],
                     "attributes": [{"name": "id", "type": "int"}, {"name": "countryCode", "type": "string"}],
                     "relationships": [{"name": "country", "destination": "Country", "joins": {"countryCode": "code"}}]}]}""").withUrl("shops", TestStore.H2.newUrl());
        coordinator = ObjectStoreCoordinator.builder(models)
                .store("places", environment -> new MapStore())
                .open();
        Schema.createAll(coordinator);
        coordinator.transaction(context -> {
            EnterpriseObject norway =
                    Row.of("Country").with("code", "NO").with("name", "Norway").insertInto(context);
            EnterpriseObject chile =
                    Row.of("Country").with("code", "CL").with("name", "Chile").insertInto(context);
            Row.of("Shop").with("id", 1).with("country", norway).insertInto(context);
            Row.of("Shop").with("id", 2).with("country", chile).insertInto(context);
        });
    }

    @AfterEach
    void close() {
        coordinator.close();
    }

    @Test
    void pathsCrossInBothDirections() {
        assertThat(values(FetchSpecification.of("Shop").where(Qualifier.parse("country.name like 'N*'")), "id"))
                .containsExactly(1);
        assertThat(values(FetchSpecification.of("Country").where(Qualifier.parse("shops.id = 2")), "name"))
                .containsExactly("Chile");
        assertThat(values(
                        FetchSpecification.of("Shop").orderBy(SortOrdering.ascending("country.name")), "country.name"))
                .containsExactly("Chile", "Norway");
    }

    @Test
    void itsConflictRollsTheOtherStoreBack() {
        try (EditingContext context = coordinator.newEditingContext()) {
            context.find("Country", "NO").orElseThrow().takeValueForKey("Noreg", "name");
            Row.of("Shop").with("id", 3).insertInto(context);
            coordinator.transaction(
                    other -> other.find("Country", "NO").orElseThrow().takeValueForKey("Norge", "name"));
            assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);
        }
        assertThat(values(FetchSpecification.of("Shop"), "country.name")).containsExactlyInAnyOrder("Norge", "Chile");
    }

    private List<Object> values(FetchSpecification<EnterpriseObject> fetch, String keyPath) {
        return coordinator.transactionResult(context -> context.fetch(fetch).stream()
                .map(object -> object.valueForKeyPath(keyPath))
                .toList());
    }
}
