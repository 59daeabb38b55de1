package dev.eof.conformance.saving;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.SortOrdering;
import dev.eof.conformance.support.HarbourTest;
import dev.eof.conformance.support.OnEveryStore;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestStore;
import java.time.Month;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SwapTest extends HarbourTest {
    private static final String SLOTS = model("""
            {"name": "Slot", "primaryKey": ["id"], "attributes": [ID_AND_NAME,
              {"name": "fee", "type": "decimal", "precision": 4, "scale": 2, "required": true, "unique": true},
              {"name": "opens", "type": "time", "precision": 0, "required": true, "unique": true},
              {"name": "booked", "type": "instant", "precision": 3, "required": true, "unique": true},
              {"name": "turn", "type": "long", "required": true, "unique": true},
              {"name": "code", "type": "string", "width": 2, "required": true, "unique": true}]}""");

    private static final List<String> KEYS = List.of("fee", "opens", "booked", "turn", "code");

    private void openSlots(TestStore store) {
        open(store, SLOTS);
        elsewhere(other -> {
            slot(other, "A", "99.99", "23:59:59", "2031-05-01T10:00:00Z", Long.MAX_VALUE, "a");
            slot(other, "B", "0.01", "06:30:00", "2031-05-02T10:00:00Z", 0, "b");
            slot(other, "C", "12.50", "12:00:00", "2031-05-03T10:00:00Z", 1, "c");
        });
    }

    private static void slot(EditingContext in, String name, Object... values) {
        EnterpriseObject slot = create(in, "Slot", name);
        IntStream.range(0, values.length).forEach(i -> slot.takeValueForKey(values[i], KEYS.get(i)));
    }

    /** Gives each object the values of the next, saves, and checks what was stored. */
    private void assertRotates(String entity, List<String> keys, String... names) {
        List<EnterpriseObject> objects =
                Stream.of(names).map(name -> named(entity, name)).toList();
        List<List<Object>> wanted = new ArrayList<>(
                objects.stream().map(object -> valuesOf(object, keys)).toList());
        Collections.rotate(wanted, -1);
        for (int i = 0; i < names.length; i++) {
            for (int k = 0; k < keys.size(); k++) {
                objects.get(i).takeValueForKey(wanted.get(i).get(k), keys.get(k));
            }
        }
        saveToStore();
        EditingContext reader = newContext();
        assertThat(Stream.of(names).map(name -> valuesOf(named(reader, entity, name), keys)))
                .isEqualTo(wanted);
    }

    private static List<Object> valuesOf(EnterpriseObject object, List<String> keys) {
        return keys.stream().map(object::valueForKey).toList();
    }

    @OnEveryStore
    void requiredUniqueValuesOfEachTypeCanBeSwappedAndRotated(TestStore store) {
        openSlots(store);
        KEYS.forEach(key -> assertRotates("Slot", List.of(key), "A", "B"));
        assertRotates("Slot", KEYS, "A", "B", "C");
    }

    @OnEveryStore
    void lockedRowsCanSwap(TestStore store) {
        openSlots(store);
        context.fetch(FetchSpecification.of("Slot").locking());
        assertRotates("Slot", List.of("fee", "turn"), "B", "C");
    }

    @Test
    void aGrandchildsRotationReachesTheStore() {
        openSlots(TestStore.H2);
        nest(2);
        assertRotates("Slot", KEYS, "C", "B", "A");
    }

    @ParameterizedTest(name = "{0}: {1}")
    @CsvSource(delimiter = '|', textBlock = """
            "type": "time", "precision": 0                | 00:00:00 23:59:59
            "type": "date"                                | 2024-02-29 9999-12-31
            "type": "datetime", "precision": 3            | 2024-02-29T01:00:00 9999-12-31T23:59:59
            "type": "decimal", "precision": 2, "scale": 1 | -9.9 9.9
            "type": "decimal", "precision": 2, "scale": 2 | 0.00 0.99
            "type": "int"                                 | -2147483648 2147483647
            "type": "double"                              | 1.5 1e20
            "type": "string", "width": 1                  | a b
            "type": "enum", "valueClass": "java.time.Month" | MAY JUNE
            """)
    void valuesAtTheEdgesOfTheirTypeCanBeSwapped(String type, String values) {
        open(TestStore.H2, model("""
                {"name": "Buoy", "primaryKey": ["id"],
                 "attributes": [ID_AND_NAME, {"name": "mark", %s, "required": true, "unique": true}]}""".formatted(type)));
        String[] marks = values.split(" ");
        elsewhere(other -> Stream.of(marks).forEach(mark -> create(other, "Buoy", mark, "mark", mark)));
        assertRotates("Buoy", List.of("mark"), marks[0], marks[1]);
    }

    @ParameterizedTest
    @ValueSource(strings = {"1 32767", "32765 32766", "-32768 32767", "32763 32764 32765 32766"})
    void valuesAtTheLimitOfASmallColumnCanBeSwappedInPairs(String values) {
        openNew(TestStore.H2, model("""
                {"name": "Buoy", "externalName": "BUOY", "primaryKey": ["id"], "attributes": [ID_AND_NAME,
                  {"name": "mark", "externalName": "MARK", "type": "int", "required": true, "unique": true}]}"""));
        sql("ALTER TABLE BUOY ALTER COLUMN MARK SET DATA TYPE SMALLINT");
        List<String> marks = List.of(values.split(" "));
        nextDoor(other -> marks.forEach(mark -> create(other, "Buoy", mark, "mark", mark)));
        for (int i = 0; i < marks.size(); i++) {
            named("Buoy", marks.get(i)).takeValueForKey(marks.get(i ^ 1), "mark");
        }
        context.saveChanges();
        assertThat(stored("Buoy", marks.get(0), "mark")).hasToString(marks.get(1));
    }

    @OnEveryStore
    void positionsWithinAnOwnerCanBeReversedUnderAVersion(TestStore store) {
        open(store, model("""
                {"name": "Convoy", "primaryKey": ["id"], "attributes": [ID_AND_NAME]},
                {"name": "Barge", "primaryKey": ["id"], "version": "edition", "unique": [["convoyId", "place"]],
                 "attributes": [ID_AND_NAME, {"name": "edition", "type": "int"},
                   {"name": "convoyId", "type": "int", "required": true}, {"name": "place", "type": "int", "required": true}],
                 "relationships": [{"name": "convoy", "destination": "Convoy", "joins": {"convoyId": "id"}}]}"""));
        elsewhere(other -> {
            EnterpriseObject convoy = create(other, "Convoy", "North");
            IntStream.range(0, 6).forEach(i -> create(other, "Barge", "B" + i, "convoy", convoy, "place", i));
        });
        IntStream.range(0, 6).forEach(i -> named("Barge", "B" + i).takeValueForKey(5 - i, "place"));
        context.saveChanges();
        assertRotates("Barge", List.of("place"), "B0", "B1");
        assertThat(names(newContext().fetch(FetchSpecification.of("Barge").orderBy(SortOrdering.ascending("place")))))
                .containsExactly("B5", "B4", "B3", "B2", "B0", "B1");
    }

    @OnEveryStore
    void requiredOneToOnesWithoutAConstraintCanBeRotated(TestStore store) {
        open(store, model("""
                {"name": "Pilot", "primaryKey": ["id"], "attributes": [ID_AND_NAME],
                 "relationships": [{"name": "boat", "destination": "Boat", "joins": {"id": "pilotId"}, "deleteRule": "noAction"}]},
                {"name": "Boat", "primaryKey": ["id"],
                 "attributes": [ID_AND_NAME, {"name": "pilotId", "type": "int", "required": true, "unique": true}],
                 "relationships": [{"name": "pilot", "destination": "Pilot", "joins": {"pilotId": "id"}}]}"""));
        elsewhere(other -> Stream.of("X", "Y", "Z")
                .forEach(name -> create(other, "Boat", name, "pilot", create(other, "Pilot", name))));
        assertRotates("Boat", List.of("pilotId"), "X", "Y", "Z");
        assertThat(named("Pilot", "X").valueForKeyPath("boat.name")).isEqualTo("Z");
    }

    @Test
    void ordinalsOfAnEnumCanBeSwapped() {
        open(TestStore.H2, model("""
                {"name": "Buoy", "primaryKey": ["id"], "attributes": [ID_AND_NAME,
                  {"name": "mark", "type": "enum", "valueClass": "java.time.Month", "storedAs": "int", "required": true, "unique": true}]}"""));
        elsewhere(other ->
                Stream.of(Month.MAY, Month.DECEMBER).forEach(mark -> create(other, "Buoy", mark.name(), "mark", mark)));
        assertRotates("Buoy", List.of("mark"), "MAY", "DECEMBER");
    }

    @Test
    void aSwapWorksInsideADatabaseTransaction() {
        openSlots(TestStore.H2);
        database().beginTransaction();
        try {
            assertRotates("Slot", KEYS, "A", "C");
        } finally {
            database().commitTransaction();
        }
        assertThat(committed("Slot", "A", "code")).isEqualTo("c");
    }

    @Test
    void aSwapThatConflictsLeavesNoParkedValueBehind() {
        openSlots(TestStore.H2);
        named("Slot", "B").takeValueForKey(1, "turn");
        named("Slot", "C").takeValueForKey(0, "turn");
        elsewhere(sets("Slot", "C", "code", "z"));
        assertSaveConflicts();
        assertThat(committed("Slot", "B", "turn")).isEqualTo(0L);
        context.refreshObject(named("Slot", "C"));
        context.saveChanges();
        assertThat(committed("Slot", "B", "turn")).isEqualTo(1L);
    }
}
