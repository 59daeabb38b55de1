package dev.eof.conformance.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.Database;
import dev.eof.access.DatabaseChannel;
import dev.eof.access.DatabaseContext;
import dev.eof.access.ModelCheck;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.GlobalID;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.api.StoreCommand;
import dev.eof.control.DetailDataSource;
import dev.eof.control.DisplayGroup;
import dev.eof.testing.TestStore;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What messages, snapshots, checks, channels and display groups show of embedded objects. */
class LinesInSightTest extends BasketTest {
    @BeforeEach
    void openWithAnExtra() {
        openBaskets(TestStore.H2);
        create(context, "Extra", "bow", "line", lines("first").get(1));
        context.saveChanges();
    }

    @Test
    void messagesSpeakOfWhatTheModelDeclares() {
        assertThatThrownBy(() -> context.find("Extra", 1))
                .hasMessageContaining("[line.basket.id, line.(position), number]");
        assertThatThrownBy(() ->
                        context.fetchRawRows(FetchSpecification.of("Basket").rawRows("lines")))
                .hasMessageContaining("'lines.name'");
        for (String key : List.of("owner", "position", "rank")) {
            assertThatThrownBy(
                            () -> context.fetch(FetchSpecification.of("Label").where(Qualifier.parse(key + " = 1"))))
                    .hasMessageContaining("has no key")
                    .hasMessageNotContaining("#");
        }
    }

    @Test
    void aRawRowWithTheOwnersKeyLeadsToItsObject() {
        EnterpriseObject line = lines("first").get(1);
        Map<String, Object> row =
                Map.of("line.basket.id", line.globalID().keyValues().get(0), "line.(position)", 1, "number", 1);
        assertThat(context.faultForRawRow(row, "Extra"))
                .isSameAs(many(line, "extras").get(0));
    }

    @Test
    void snapshotsAndSavesNameFieldsAfterTheirRelationships() {
        List<Object> heard = new ArrayList<>();
        coordinator.onDidSave(save -> save.changes().forEach(change -> heard.add(change.after())));
        lines("first").get(1).takeValueForKey(7, "quantity");
        context.saveChanges();
        Database database = DatabaseContext.of(coordinator, "baskets").database();
        GlobalID basket = named(context, "Basket", "first").globalID();
        Map<String, Object> snapshot = database.snapshotForGlobalID(basket);
        for (Object shown : List.of(heard, snapshot)) {
            assertThat(shown.toString()).contains("lines=[", "extras=[").doesNotContain("#");
        }
        database.recordSnapshotForGlobalID(snapshot, basket);
        assertThat(names(many(lines("first").get(1), "extras"))).containsExactly("bow");
    }

    @Test
    void aChannelSelectsEmbeddedObjects() {
        DatabaseContext database = DatabaseContext.of(coordinator, "baskets");
        List<EnterpriseObject> fetched = new ArrayList<>();
        database.beginTransaction();
        try (DatabaseChannel channel = new DatabaseChannel(database)) {
            channel.selectObjectsWithFetchSpecification(
                    FetchSpecification.of("Line")
                            .where(Qualifier.parse("ware.name = 'tea'"))
                            .orderBy(SortOrdering.descending("quantity")),
                    context);
            while (channel.isFetchInProgress()) {
                fetched.add(channel.fetchObject());
            }
        } finally {
            database.rollbackTransaction();
        }
        assertThat(spelled(fetched)).isEqualTo("dba");
    }

    @Test
    void aCheckFindsARepeatedKey() {
        storeLines("""
                [{"name": "a", "extras": [{"number": 1}, {"number": 1}]}]""");
        List<String> errors = ModelCheck.run(coordinator).errors();
        storeLines("[]");
        assertThat(errors).singleElement().asString().contains("Line.extras", "in Basket[", "element 2 repeats");
    }

    private void storeLines(String json) {
        context.fetchRawRows(FetchSpecification.of("Basket")
                .using(StoreCommand.sql("UPDATE \"Basket\" SET \"lines\" = '" + json + "'")));
    }

    @Test
    void aDetailGroupWithoutASortShowsTheOrderThatIsSaved() {
        DisplayGroup<EnterpriseObject> group = new DisplayGroup<>(DetailDataSource.of("lines"));
        group.setMasterObject(named(context, "Basket", "first"));
        group.fetch();
        group.insertNewObjectAtIndex(1).takeValueForKey("x", "name");
        assertThat(spelled(lines("first"))).isEqualTo("axbc");
        Collections.reverse(lines("first"));
        assertThat(spelled(group.displayedObjects())).isEqualTo("cbxa");
        lines("first").add(1, lines("second").get(0));
        assertThat(spelled(group.displayedObjects())).isEqualTo("cdbxa");
    }
}
