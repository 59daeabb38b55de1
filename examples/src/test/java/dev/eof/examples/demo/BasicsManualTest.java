package dev.eof.examples.demo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.DatabaseContext;
import dev.eof.access.Schema;
import dev.eof.api.ConflictException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.GlobalID;
import dev.eof.api.Key;
import dev.eof.api.Qualifier;
import dev.eof.api.StoreCommand;
import dev.eof.api.StoreRequest;
import dev.eof.api.Subscription;
import dev.eof.api.ValidationException;
import dev.eof.api.Violation;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The examples of the pages on models, queries, fetching and editing. The models are those that the first page shows. */
class BasicsManualTest {
    private static final Key<List<EnterpriseObject>> PLANTS = Key.of("plants");

    private ObjectStoreCoordinator coordinator;
    private EditingContext context;
    private EnterpriseObject herbs;
    private EnterpriseObject thyme;

    @BeforeEach
    void open(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("catalog.json"), jsonWith("formatVersion"));
        ModelGroup models = ModelGroup.load(file);
        coordinator = ObjectStoreCoordinator.open(models.withUrl("catalog", "jdbc:h2:mem:" + UUID.randomUUID()));
        Schema.createAll(coordinator);
        context = coordinator.newEditingContext();
        herbs = create("Family", Map.of("name", "Herbs"));
        thyme = create("Plant", Map.of("name", "Thyme", "family", herbs, "price", "2.40", "stock", 120));
        create("Plant", Map.of("name", "Sage", "family", herbs, "price", "2.90", "stock", 45));
        EnterpriseObject ferns = create("Family", Map.of("name", "Ferns"));
        create("Plant", Map.of("name", "Royal fern", "family", ferns, "price", "11.50", "stock", 8));
        context.saveChanges();
    }

    @AfterEach
    void close() {
        coordinator.close();
    }

    @Test
    void eitherSideOfARelationshipFollowsTheOther() {
        EnterpriseObject alpines = context.create("Family");

        alpines.addObjectToBothSidesOfRelationshipWithKey(thyme, "plants");
        Object family = thyme.valueForKey("family"); // alpines

        assertThat(family).isSameAs(alpines);
        assertThat(herbs.get(PLANTS)).hasSize(1).doesNotContain(thyme);
    }

    @Test
    void aDeleteCascadesAtOnce() {
        context.deleteObject(herbs); // under cascade, its plants go too

        assertThat(context.deletedObjects()).hasSize(3).contains(thyme);
    }

    @Test
    void aSaveListsItsViolations() {
        Map<String, String> errors = new HashMap<>();
        thyme.takeValueForKey(null, "name");
        try {
            context.saveChanges();
        } catch (ValidationException e) {
            for (Violation violation : e.violations()) {
                errors.put(violation.key(), violation.message()); // name: a value is required
            }
        }
        assertThat(errors).isEqualTo(Map.of("name", "a value is required"));
    }

    @Test
    void writingOverAMissedValueConflicts() {
        assertThat(thyme.valueForKey("stock")).isEqualTo(120);
        coordinator.transaction(other -> other.localInstanceOf(thyme).takeValueForKey(119, "stock"));
        assertThat(thyme.valueForKey("name")).isEqualTo("Thyme");

        thyme.takeValueForKey(90, "stock");

        assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);
    }

    @Test
    void aGroupIsUndoneWhole() {
        context.group(() -> {
            thyme.takeValueForKey("Lemon thyme", "name");
            thyme.takeValueForKey(0, "stock");
        });
        context.undo(); // takes back both

        assertThat(thyme.valueForKey("name")).isEqualTo("Thyme");
        assertThat(thyme.valueForKey("stock")).isEqualTo(120);
    }

    @Test
    void faultsFireTogether() {
        List<Object> families = new ArrayList<>();
        List<StoreRequest> requests = new ArrayList<>();
        Subscription watching = coordinator.onRequest(request -> requests.add(request));

        try (EditingContext context = coordinator.newEditingContext()) {
            List<EnterpriseObject> plants = context.fetch(FetchSpecification.of("Plant")); // one request
            for (EnterpriseObject plant : plants) {
                families.add(plant.valueForKeyPath("family.name")); // one more, for all the families
            }
        }

        watching.close();
        assertThat(families).containsExactlyInAnyOrder("Herbs", "Herbs", "Ferns");
        assertThat(requests).hasSize(2);
    }

    @Test
    void aPrefetchLeavesNoFaults() {
        try (EditingContext context = coordinator.newEditingContext()) {
            List<EnterpriseObject> plants =
                    context.fetch(FetchSpecification.of("Plant").prefetch("family"));

            assertThat(plants)
                    .hasSize(3)
                    .noneMatch(plant -> ((EnterpriseObject) plant.valueForKey("family")).isFault());
        }
    }

    @Test
    void aRefreshShowsWhatChangedBehindTheCoordinator() {
        context.fetchRawRows(
                FetchSpecification.of("Plant").using(StoreCommand.sql("update \"Plant\" set \"stock\" = 1")));
        assertThat(thyme.valueForKey("stock")).isEqualTo(120);

        context.fetch(FetchSpecification.of("Plant").refreshing());

        assertThat(thyme.valueForKey("stock")).isEqualTo(1);
    }

    @Test
    void aStreamGivesEveryObject() {
        List<Object> names = new ArrayList<>();
        try (Stream<EnterpriseObject> plants = context.stream(FetchSpecification.of("Plant"))) {
            plants.forEach(plant -> names.add(plant.valueForKey("name")));
        }
        assertThat(names).containsExactlyInAnyOrder("Thyme", "Sage", "Royal fern");
    }

    @Test
    void aLockLastsUntilTheSave() {
        List<Boolean> locked = new ArrayList<>();
        coordinator.onWillSave(saving -> locked.add(saving.isObjectLocked(thyme)));

        context.lockObject(thyme);
        thyme.takeValueForKey(90, "stock");
        context.saveChanges(); // ends the lock

        assertThat(locked).containsExactly(true);
        assertThat(context.isObjectLocked(thyme)).isFalse();
        assertThat(context.count(FetchSpecification.of("Plant").where(Qualifier.parse("stock = 90"))))
                .isEqualTo(1);
    }

    @Test
    void aDelegateFillsInAMissingRow() {
        DatabaseContext.of(coordinator, "catalog").setDelegate(new DatabaseContext.Delegate() {
            @Override
            public boolean failedToFetchObject(EnterpriseObject object, GlobalID globalID) {
                object.takeValueForKey("Unknown", "name"); // stands in for a row that is missing
                return true;
            }
        });

        assertThat(context.faultForRawRow(Map.of("id", 99), "Family").valueForKey("name"))
                .isEqualTo("Unknown");
    }

    @Test
    void aQualifierIsWrittenInThreeWays() {
        Qualifier parsed = Qualifier.parse("name like %@ and stock > %d", "S*", 10);
        Qualifier bound = Qualifier.parse("name like $name and stock > 10").bind(Map.of("name", "S*"));
        Qualifier built = Key.of("name").like("S*").and(Key.of("stock").gt(10));

        for (Qualifier qualifier : List.of(parsed, bound, built)) {
            assertThat(context.fetch(FetchSpecification.of("Plant").where(qualifier)))
                    .extracting(plant -> plant.valueForKey("name"))
                    .containsExactly("Sage");
        }
    }

    @Test
    void existsAsksOneMember() {
        Qualifier anyPlants = Qualifier.parse("plants.price < 2.50 and plants.stock < 50");
        Qualifier onePlant = Qualifier.parse("exists(plants, price < 2.50 and stock < 50)");

        assertThat(context.fetch(FetchSpecification.of("Family").where(anyPlants)))
                .containsExactly(herbs);
        assertThat(context.fetch(FetchSpecification.of("Family").where(onePlant)))
                .isEmpty();
    }

    @Test
    void rawRowsAreMaps() {
        List<Map<String, Object>> rows =
                context.fetchRawRows(FetchSpecification.of("Plant").rawRows("name", "family.name"));

        assertThat(rows).hasSize(3).contains(Map.of("name", "Thyme", "family.name", "Herbs"));
    }

    @Test
    void aCommandGivesObjects() {
        StoreCommand command = StoreCommand.sql("select * from \"Plant\" where \"stock\" > ?", 100);
        List<EnterpriseObject> plants =
                context.fetch(FetchSpecification.of("Plant").using(command));

        assertThat(plants).containsExactly(thyme);
    }

    @Test
    void aSubEntityHasTheValuesOfItsRestriction() throws IOException {
        ModelGroup models = ModelGroup.parse("""
                {"name": "catalog", "entities": [
                  {"name": "Plant", "primaryKey": ["id"],
                   "attributes": [{"name": "id", "type": "int"}, {"name": "kind", "type": "string"}]},
                  %s]}""".formatted(jsonWith("restrictingQualifier")));
        try (var trees = ObjectStoreCoordinator.open(models.withUrl("catalog", "jdbc:h2:mem:" + UUID.randomUUID()))) {
            Schema.createAll(trees);
            trees.transaction(work -> work.create("Tree").takeValueForKey(12, "height"));

            assertThat(trees.newEditingContext().fetch(FetchSpecification.of("Plant")))
                    .extracting(plant -> List.of(plant.entityName(), plant.valueForKey("kind")))
                    .containsExactly(List.of("Tree", "tree"));
        }
    }

    @Test
    void aCustomClassReadsThroughItsKeys() throws IOException {
        ModelGroup models = ModelGroup.parse(jsonWith("formatVersion")
                .replace(
                        "\"name\": \"Plant\",",
                        "\"name\": \"Plant\", \"className\": \"" + Plant.class.getName() + "\","));
        try (var typed = ObjectStoreCoordinator.open(models)) {
            Plant plant = typed.newEditingContext().create(Plant.class);
            plant.set(Plant.STOCK, 0);

            assertThat(plant.valueForKey("soldOut")).isEqualTo(true);
        }
    }

    public static class Plant extends EnterpriseObject {
        public static final Key<Integer> STOCK = Key.of("stock");

        public boolean soldOut() {
            return get(STOCK) == 0;
        }
    }

    private EnterpriseObject create(String entity, Map<String, Object> values) {
        EnterpriseObject object = context.create(entity);
        values.forEach((key, value) -> object.takeValueForKey(value, key));
        return object;
    }

    private static String jsonWith(String key) throws IOException {
        return Pattern.compile("(?s)```json\n(.*?)```")
                .matcher(Files.readString(Path.of("../docs/models.md")))
                .results()
                .map(block -> block.group(1))
                .filter(block -> block.contains(key))
                .findFirst()
                .orElseThrow();
    }
}
