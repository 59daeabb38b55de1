package dev.eof.conformance.existing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.EnterpriseObjectsException;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.StoreException;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.value.UnmappedValue;
import dev.eof.conformance.support.GraphTest;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The field of an embedded entity, as another program has written it. */
class ForeignEmbeddedFieldsTest extends GraphTest {
    private static final String SALES = """
            {"name": "sales", "entities": [
              {"name": "Order", "externalName": "orders", "primaryKey": ["id"], "attributes": [{"name": "id", "type": "int"}]},
              {"name": "Line", "embeddedIn": {"entity": "Order", "name": "lines", "owner": "order"},
               "attributes": [{"name": "quantity", "externalName": "qty", "type": "int"}]}]}""";
    private static final String RAW = """
            {"name": "sales", "entities": [{"name": "Order", "externalName": "orders", "primaryKey": ["id"],
              "attributes": [{"name": "id", "type": "int"}, {"name": "lines", "type": "%s"}]}]}""";
    private static final int ID = 4711;

    private boolean holdsDocuments;
    private ObjectStoreCoordinator otherProgram;

    @ParameterizedTest
    @EnumSource(names = {"H2", "MONGODB", "CSV"})
    void somethingElseIsAnErrorThatNamesTheRowAndIsNeverOverwritten(TestStore store) {
        openBoth(store);
        for (String misfit :
                List.of("7", "\"none\"", "{\"qty\": 1}", "[null]", "[3]", "[[]]", "[{\"qty\": \"many\"}]")) {
            write("[{\"qty\": 1}]");
            EditingContext early = closing(another().newEditingContext());
            many(early.find("Order", ID).orElseThrow(), "lines").get(0).takeValueForKey(2, "quantity");
            write(misfit);
            Object written = read();

            EditingContext late = closing(another().newEditingContext());
            List<Runnable> reads = List.of(
                    () -> late.fetch(FetchSpecification.of("Order")),
                    () -> late.fetch(FetchSpecification.of("Line")),
                    () -> late.fetchRawRows(FetchSpecification.of("Order").rawRows("lines.quantity")));
            for (Runnable reading : reads) {
                assertThatThrownBy(reading::run, misfit)
                        .isInstanceOf(StoreException.class)
                        .hasMessageContainingAll("orders", String.valueOf(ID))
                        .hasMessageMatching(".*(Order\\.lines|Line\\.quantity).*")
                        .hasMessageNotContaining("#");
            }
            assertThatThrownBy(early::saveChanges, misfit).isInstanceOf(EnterpriseObjectsException.class);
            assertThat(read()).as(misfit).isEqualTo(written);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"H2", "POSTGRESQL", "CSV"})
    void whatTheModelLacksSurvivesInJsonText(TestStore store) {
        openBoth(store);
        String rest = "\"big\":123456789012345678901234567890,\"exact\":0.10000000000000000000010,\"whole\":2.0,"
                + "\"none\":null,\"nested\":{\"a\":[1,\"1\",true,null,{}]},\"quantity\":\"a crate\"";
        write("[ {\"qty\": 9}, {\"qty\": 1, " + rest + "} ]");

        EnterpriseObject line = context.fetchOne(FetchSpecification.of("Line").where(Qualifier.parse("quantity = 1")))
                .orElseThrow();
        line.takeValueForKey(2, "quantity");
        context.deleteObject(many(one(line, "order"), "lines").get(0));
        context.saveChanges();

        assertThat(read()).isEqualTo("[{\"qty\":2," + rest + "}]");
    }

    private void openBoth(TestStore store) {
        openNew(store, SALES);
        holdsDocuments = store == TestStore.MONGODB;
        otherProgram =
                closing(ObjectStoreCoordinator.open(ModelGroup.parse(RAW.formatted(holdsDocuments ? "any" : "string"))
                        .withConnection("sales", models.model("sales").connection())));
        otherProgram.transaction(work -> work.create("Order").takeValueForKey(ID, "id"));
    }

    private void write(String json) {
        otherProgram.transaction(work -> work.fetch(FetchSpecification.of("Order"))
                .get(0)
                .takeValueForKey(holdsDocuments ? new UnmappedValue(json) : json, "lines"));
    }

    private Object read() {
        try (EditingContext reader = otherProgram.newEditingContext()) {
            return reader.fetchRawRows(FetchSpecification.of("Order")).get(0).get("lines");
        }
    }
}
