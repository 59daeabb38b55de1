package dev.eof.conformance.support;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.DatabaseContext;
import dev.eof.api.ConflictException;
import dev.eof.api.EnterpriseObject;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestStore;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.function.Consumer;

/** A small model of ports and ships, and the other parties that a context has to get along with. */
public abstract class HarbourTest extends GraphTest {
    protected static final String HARBOUR = model("""
            {"name": "Port", "primaryKey": ["id"], "attributes": [ID_AND_NAME],
             "relationships": [{"name": "ships", "destination": "Ship", "toMany": true, "joins": {"id": "portId"}}]},
            {"name": "Ship", "primaryKey": ["id"], "attributes": [ID_AND_NAME, {"name": "cargo", "type": "int"},
               {"name": "crew", "type": "int"}, {"name": "draught", "type": "double"}, {"name": "portId", "type": "int"}],
             "relationships": [{"name": "port", "destination": "Port", "joins": {"portId": "id"}},
               {"name": "cabins", "destination": "Cabin", "toMany": true, "joins": {"id": "shipId"}, "ownsDestination": true},
               {"name": "licences", "destination": "Licence", "toMany": true, "joins": {"id": "shipId"}},
               {"name": "routes", "definition": "licences.route"}]},
            {"name": "Cabin", "primaryKey": ["id"], "attributes": [ID_AND_NAME, {"name": "shipId", "type": "int"}],
             "relationships": [{"name": "ship", "destination": "Ship", "joins": {"shipId": "id"}},
               {"name": "bunks", "destination": "Bunk", "toMany": true, "joins": {"id": "cabinId"}, "ownsDestination": true}]},
            {"name": "Bunk", "primaryKey": ["id"], "attributes": [ID_AND_NAME, {"name": "cabinId", "type": "int"}],
             "relationships": [{"name": "cabin", "destination": "Cabin", "joins": {"cabinId": "id"}}]},
            {"name": "Route", "primaryKey": ["id"], "attributes": [ID_AND_NAME],
             "relationships": [{"name": "licences", "destination": "Licence", "toMany": true, "joins": {"id": "routeId"}},
               {"name": "ships", "definition": "licences.ship"}]},
            {"name": "Licence", "primaryKey": ["shipId", "routeId"],
             "attributes": [{"name": "shipId", "type": "int"}, {"name": "routeId", "type": "int"}],
             "relationships": [{"name": "ship", "destination": "Ship", "joins": {"shipId": "id"}},
               {"name": "route", "destination": "Route", "joins": {"routeId": "id"}}]},
            {"name": "Chart", "primaryKey": ["id"], "version": "edition", "attributes": [ID_AND_NAME,
               {"name": "edition", "type": "long"}, {"name": "depth", "type": "double"}, {"name": "note", "type": "string"}]}
            """);

    /** Wraps entities in a model. Nearly all of them have an {@code id} and a {@code name}, so those are abbreviated. */
    protected static String model(String entities) {
        return """
                {"formatVersion": 1, "name": "harbour", "connection": {"url": "unset:"}, "entities": [%s]}""".formatted(entities.replace("ID_AND_NAME", """
                        {"name": "id", "type": "int"}, {"name": "name", "type": "string", "width": 40}"""));
    }

    protected void openHarbour() {
        openHarbour(TestStore.H2);
    }

    /** Oslo has Tern and Skua, Riga has Gull, and Cork is empty. Tern has two cabins, and sails the Baltic. */
    protected void openHarbour(TestStore store) {
        open(store, HARBOUR);
        elsewhere(other -> {
            EnterpriseObject oslo = create(other, "Port", "Oslo");
            EnterpriseObject tern =
                    create(other, "Ship", "Tern", "cargo", 300, "crew", 8, "draught", 2.5, "port", oslo);
            create(other, "Ship", "Skua", "cargo", 400, "port", oslo);
            create(other, "Ship", "Gull", "cargo", 500, "port", create(other, "Port", "Riga"));
            create(other, "Port", "Cork");
            create(other, "Bunk", "Upper", "cabin", create(other, "Cabin", "Fore", "ship", tern));
            create(other, "Bunk", "Lower", "cabin", create(other, "Cabin", "Aft", "ship", tern));
            create(other, "Route", "Baltic", "ships", List.of(tern));
            create(other, "Route", "Arctic");
            create(other, "Chart", "Sound", "depth", 12.0);
        });
        context = newContext();
    }

    /** Makes {@link #context} a context that lies this many levels below the present one. */
    protected void nest(int depth) {
        for (int i = 0; i < depth; i++) {
            context = closing(context.newChildContext());
        }
    }

    /** Saves {@link #context} and each context above it. */
    protected void saveToStore() {
        for (Object level = context; level instanceof EditingContext next; level = next.parentObjectStore()) {
            next.saveChanges();
        }
    }

    protected void assertSaveConflicts() {
        assertThatThrownBy(this::saveToStore).isInstanceOf(ConflictException.class);
    }

    /** Runs and saves work in another context of the same coordinator. */
    protected void nextDoor(Consumer<EditingContext> work) {
        try (EditingContext other = coordinator.newEditingContext()) {
            work.accept(other);
            other.saveChanges();
        }
    }

    protected static Consumer<EditingContext> sets(String entity, String name, String key, Object value) {
        return other -> named(other, entity, name).takeValueForKey(value, key);
    }

    protected static Consumer<EditingContext> moves(String ship, String port) {
        return other -> named(other, "Ship", ship).takeValueForKey(named(other, "Port", port), "port");
    }

    protected static Consumer<EditingContext> deletes(String entity, String name) {
        return other -> other.deleteObject(named(other, entity, name));
    }

    /** A value as another process reads it, so that looking tells this coordinator nothing. */
    protected Object committed(String entity, String name, String keyPath) {
        Object[] value = new Object[1];
        elsewhere(other -> value[0] = named(other, entity, name).valueForKeyPath(keyPath));
        return value[0];
    }

    protected EnterpriseObject ship(String name) {
        return named("Ship", name);
    }

    protected EnterpriseObject port(String name) {
        return named("Port", name);
    }

    protected DatabaseContext database() {
        return DatabaseContext.of(coordinator, "harbour");
    }

    /** Runs SQL on the store, for what a model cannot say. */
    protected void sql(String... statements) {
        String url = models.model("harbour").connection().url();
        try (Connection connection = DriverManager.getConnection(url);
                Statement statement = connection.createStatement()) {
            for (String text : statements) {
                statement.execute(text);
            }
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }
}
