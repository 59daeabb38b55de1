package dev.eof.conformance.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.DatabaseChannel;
import dev.eof.access.DatabaseContext;
import dev.eof.api.ConflictException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.conformance.support.GraphTest;
import dev.eof.testing.TestStore;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class InheritanceTest extends GraphTest {
    private static final String VEHICLES = """
            {"name": "vehicles", "entities": [
              {"name": "Vehicle", "primaryKey": ["id"], %1$s
               "attributes": [{"name": "id", "type": "int"}, {"name": "name", "type": "string", "width": 20},
                 {"name": "kind", "type": "string", "width": 9}, {"name": "garageId", "type": "int"}],
               "relationships": [{"name": "garage", "destination": "Garage", "joins": {"garageId": "id"}}]},
              {"name": "Car", "parent": "Vehicle", "className": "dev.eof.conformance.model.InheritanceTest$Car", %2$s
               "attributes": [{"name": "seats", "type": "int", "required": true}]},
              {"name": "Taxi", "parent": "Car", %3$s "attributes": [{"name": "licence", "type": "string", "width": 9}]},
              {"name": "Truck", "parent": "Vehicle", %4$s "attributes": [{"name": "load", "type": "int"}]}]}""";
    private static final String GARAGES = """
            {"name": "garages", "entities": [
              {"name": "Garage", "primaryKey": ["id"],
               "attributes": [{"name": "id", "type": "int"}, {"name": "name", "type": "string", "width": 20}, {"name": "prideId", "type": "int"}],
               "relationships": [
                 {"name": "vehicles", "destination": "Vehicle", "toMany": true, "joins": {"id": "garageId"}},
                 {"name": "pride", "destination": "Vehicle", "joins": {"prideId": "id"}}]}]}""";
    private static final FetchSpecification<EnterpriseObject> ALL =
            FetchSpecification.of("Vehicle").orderBy(SortOrdering.ascending("name"));

    public static class Car extends EnterpriseObject {}

    static Stream<Object[]> layouts() {
        return everyStore()
                .flatMap(store ->
                        Stream.of("singleTable", "horizontal", "vertical").map(layout -> new Object[] {store, layout}));
    }

    @ParameterizedTest
    @MethodSource("layouts")
    void aHierarchyBehavesAlikeInEveryLayout(TestStore store, String layout) {
        UnaryOperator<String> keys = kind -> "\"inheritance\": \"" + layout + "\","
                + (layout.equals("singleTable") ? "\"restrictingQualifier\": \"kind = '" + kind + "'\"," : "");
        open(
                store,
                VEHICLES.formatted("\"abstract\": true,", keys.apply("car"), keys.apply("taxi"), keys.apply("truck")),
                GARAGES);
        elsewhere(other -> {
            EnterpriseObject garage = create(other, "Garage", "north");
            create(other, "Car", "d", "seats", 4, "garage", garage);
            create(other, "Car", "a", "seats", 2);
            create(other, "Truck", "b", "load", 9, "garage", garage);
            garage.takeValueForKey(create(other, "Taxi", "c", "seats", 5, "licence", "T1", "garage", garage), "pride");
        });
        assertThatThrownBy(() -> context.create("Vehicle")).hasMessageContaining("abstract");

        EnterpriseObject pride = one(named("Garage", "north"), "pride");
        assertThat(pride)
                .isInstanceOf(Car.class)
                .extracting(EnterpriseObject::entityName)
                .isEqualTo("Taxi");
        assertThat(context.fetch(ALL))
                .extracting(EnterpriseObject::entityName)
                .containsExactly("Car", "Truck", "Taxi", "Car");
        assertThat(context.fetch(ALL).stream()
                        .map(vehicle -> vehicle.valueForKey("id"))
                        .distinct())
                .hasSize(4);
        assertThat(context.fetch(ALL.offset(2).limit(1))).containsExactly(pride);
        assertThat(context.count(ALL)).isEqualTo(4);
        assertThat(context.find("Vehicle", pride.valueForKey("id"))).containsSame(pride);
        assertThat(sortedNames(context.fetch(
                        FetchSpecification.of("Car").where(Qualifier.parse("seats > 2 and garage.name = 'north'")))))
                .containsExactly("c", "d");
        assertThat(names(
                        context.fetch(FetchSpecification.of("Car").shallow().orderBy(SortOrdering.descending("name")))))
                .containsExactly("d", "a");
        assertThat(sortedNames(many(named("Garage", "north"), "vehicles"))).containsExactly("b", "c", "d");
        assertThat(context.count(FetchSpecification.of("Garage")
                        .where(Qualifier.parse("vehicles.name = 'b' and pride.name = 'c'"))))
                .isEqualTo(1);
        assertThat(readThroughChannel())
                .as("one channel, several result sets")
                .containsExactlyInAnyOrder("a", "b", "c", "d");

        pride.takeValueForKey("e", "name");
        pride.takeValueForKey("T2", "licence");
        context.deleteObject(named("Car", "a"));
        context.saveChanges();
        assertThat(storedNames("Vehicle")).containsExactly("b", "d", "e");
        assertThat(stored("Taxi", "e", "licence")).isEqualTo("T2");
        elsewhere(other -> named(other, "Taxi", "e").takeValueForKey(6, "seats"));
        pride.takeValueForKey("T3", "licence");
        assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);
    }

    private List<String> readThroughChannel() {
        DatabaseContext database = DatabaseContext.of(coordinator, "vehicles");
        database.beginTransaction();
        try (DatabaseChannel channel = new DatabaseChannel(database)) {
            channel.selectObjectsWithFetchSpecification(FetchSpecification.of("Vehicle"), newContext());
            return names(Stream.generate(channel::fetchObject)
                    .takeWhile(Objects::nonNull)
                    .toList());
        } finally {
            database.rollbackTransaction();
        }
    }
}
