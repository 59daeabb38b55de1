package dev.eof.conformance.migration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.Migration;
import dev.eof.access.ModelCheck;
import dev.eof.access.Schema;
import dev.eof.api.StoreException;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Migrations of a table that several entities name, or several models of one store. */
class SharedTablesMigrationTest extends Versions {
    private static final String NAME = "{'name': 'name', 'type': 'string', 'width': 20}";
    private static final String TITLE = "{'name': 'title', 'type': 'string', 'width': 20, 'renamedFrom': 'name'}";
    private static final String KIND = "{'name': 'kind', 'type': 'string', 'width': 5}";
    private static final String PET = entity("Pet", "'restrictingQualifier': 'kind = `pet`'", KIND, NAME);

    @BeforeEach
    void chooseStore() {
        url = TestStore.H2.newUrl();
    }

    private void keepAPet() {
        migrate(PET);
        save("Pet", "name", "Rex");
    }

    private Migration openTwo(String first, String second) {
        close();
        String model = "{'name': '%s', 'entities': [%s]}";
        String[] texts = Stream.of(model.formatted("a", first), model.formatted("b", second))
                .map(text -> text.replace('\'', '"').replace('`', '\''))
                .toArray(String[]::new);
        coordinator = ObjectStoreCoordinator.open(
                ModelGroup.parse(texts).withUrl("a", url).withUrl("b", url));
        return Migration.of(coordinator);
    }

    private void requireThatTheStepsAreTakenOnce(Migration migration) {
        List<Migration.Step> planned = migration.steps();
        assertThat(planned).isNotEmpty().extracting(Migration.Step::statements).doesNotHaveDuplicates();
        assertThat(migration.run()).isEqualTo(planned);
        assertThat(migration.steps()).isEmpty();
        assertThat(ModelCheck.run(coordinator).errors()).isEmpty();
        Schema.createAll(coordinator);
    }

    @Test
    void twoModelsMakeOneKeyCounter() {
        requireThatTheStepsAreTakenOnce(openTwo(PET, entity("Vet", "")));
    }

    @Test
    void twoModelsDoNotUndoEachOther() {
        keepAPet();
        requireThatTheStepsAreTakenOnce(openTwo(
                entity("Pet", "", TITLE.replace("20", "40, 'required': true")),
                entity("Patient", "'externalName': 'Pet'", TITLE)));
        assertThat(stored("Patient", "title")).containsExactly("Rex");
    }

    @Test
    void aSubEntityInAnotherModelRequiresOnlyItsOwnRows() {
        keepAPet();
        requireThatTheStepsAreTakenOnce(openTwo(
                PET,
                "{'name': 'Cat', 'parent': 'Pet', 'restrictingQualifier': 'kind = `cat`', 'attributes':"
                        + " [{'name': 'lives', 'type': 'int', 'required': true}]}"));
        save("Pet", "name", "Bo");
        assertThat(stored("Pet", "name")).containsExactly("Rex", "Bo");
    }

    @Test
    void anyEntityOfATableMaySayWhatWasRenamed() {
        keepAPet();
        migrate(
                entity("Patient", "'externalName': 'Animal'", NAME.replace("'name',", "'title',")),
                entity("Animal", "'renamedFrom': 'Pet'", TITLE));
        assertThat(stored("Patient", "title")).containsExactly("Rex");
    }

    @Test
    void aFormerNameThatIsInDoubtIsRefused() {
        keepAPet();
        String patient = entity("Patient", "'externalName': 'Pet'", NAME);
        assertThatThrownBy(openTwo(entity("Animal", "'renamedFrom': 'Pet'", NAME), patient)::run)
                .isInstanceOf(StoreException.class)
                .hasMessageContaining("Animal: \"renamedFrom\" names 'Pet', which another model");
        assertThatThrownBy(openTwo(entity("Pet", "", TITLE), patient)::run)
                .hasMessageContaining("Pet.title: \"renamedFrom\" names 'name', which another model");
        assertThatThrownBy(open(
                        entity("Patient", "'externalName': 'Pet'", TITLE.replace("'name'}", "'label'}")),
                        entity("Pet", "", TITLE))::run)
                .hasMessageContaining("Pet.title shares its column with Patient.title");
        assertThat(open(PET).steps()).isEmpty();
    }

    @Test
    void aDefaultThatWouldLeadNowhereIsRefusedWithoutAConstraintToo() {
        url = TestStore.CSV.newUrl();
        migrate(entity("Pet", ""), entity("Vet", ""));
        save("Pet");
        String treated = entity(
                "Pet",
                "'relationships': [{'name': 'vet', 'destination': 'Vet', 'joins': {'vetId': 'id'}}]",
                "{'name': 'vetId', 'type': 'int', 'default': 1}");
        assertThatThrownBy(open(treated, entity("Vet", ""))::run)
                .hasMessageContaining("Pet.vetId would refer to no Vet in 1 row (key 1)");
        save("Vet");
        migrate(treated, entity("Vet", ""));
        assertThat(stored("Pet", "vet.id")).containsExactly(1);
    }

    @Test
    void aTableInASchemaRefersToOneOutside() {
        for (String type : List.of("'int'", "'string', 'width': 9")) {
            String pet = entity(
                    "Pet",
                    "'schema': 'ward', 'relationships': [{'name': 'vet', 'destination': 'Vet', 'joins': {'vetId': 'id'}}]",
                    "{'name': 'vetId', 'type': " + type + "}");
            assertThat(open(pet, entity("Vet", "").replace("'int'", type)).script())
                    .anyMatch(line -> line.contains("REFERENCES \"PUBLIC\".\"Vet\""));
            migrate(pet, entity("Vet", "").replace("'int'", type));
        }
    }
}
