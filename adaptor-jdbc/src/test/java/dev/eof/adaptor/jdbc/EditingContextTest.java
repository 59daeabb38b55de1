package dev.eof.adaptor.jdbc;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.ConflictException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;

class EditingContextTest {
    @OnEverySqlStore
    void savesFetchesAndDetectsAConflict(TestStore store) {
        String url = SqlStores.newUrl(store);
        ModelGroup models = ModelGroup.parse("""
                {"formatVersion": 1, "name": "m", "connection": {"url": "%s"}, "entities": [
                  {"name": "Item", "primaryKey": ["id"],
                   "attributes": [{"name": "id", "type": "int"}, {"name": "name", "type": "string"}]}]}""".formatted(url));
        try (var coordinator = ObjectStoreCoordinator.open(models);
                var first = coordinator.newEditingContext();
                var second = coordinator.newEditingContext()) {
            dev.eof.access.Schema.of(coordinator, "m").create();
            EnterpriseObject ours = first.create("Item");
            ours.takeValueForKey("a", "name");
            first.saveChanges();
            EnterpriseObject theirs = second.fetch(FetchSpecification.of("Item").where(Qualifier.parse("name = 'a'")))
                    .get(0);
            theirs.takeValueForKey("b", "name");
            ours.takeValueForKey("A", "name");
            first.saveChanges();
            assertThatThrownBy(second::saveChanges).isInstanceOf(ConflictException.class);
        }
    }
}
