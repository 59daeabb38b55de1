package dev.eof.jackson;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.GlobalID;
import dev.eof.api.Key;
import dev.eof.api.QueryException;
import dev.eof.control.EditingContext;
import dev.eof.control.Page;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.json.JsonMapper;

class PathsTest extends Shop {
    record Receipt(EnterpriseObject order, Object other) {}

    record Tagged(@JsonUnwrapped EnterpriseObject order, String tag) {}

    @Test
    void theExampleOfTheManual() {
        EnterpriseObject order = first("Order");
        JsonMapper mapper =
                JsonMapper.builder().addModule(new EnterpriseObjectsModule()).build();
        String json = mapper.writeValueAsString(WithPaths.of(order, "customer.name", "lines.product", "lines.@count"));

        assertThat(json.replace('"', '\''))
                .isEqualTo("{'id':1,'customer':{'name':'C1'},"
                        + "'lines':[{'quantity':2,'halves':4,'product':{'id':1,'price':1.50}}],'lines.@count':1}");
    }

    @Test
    void anObjectAloneShowsItsOwnAttributesAndAsksNoStore() {
        EnterpriseObject order = first("Order");
        Object lines = order.valueForKey("lines");
        requests.clear();

        assertThat(json(order)).isEqualTo("{'id':1}");
        assertThat(json(lines)).isEqualTo("[{'quantity':2,'halves':4}]");
        assertThat(requests).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            customer                      | {'id':1,'customer':{'id':1,'name':'C1'}}
            customer.name customer        | {'id':1,'customer':{'id':1,'name':'C1'}}
            customerName                  | {'id':1,'customerName':'C1'}
            lines.amount                  | {'id':1,'lines':[{'amount':3.00}]}
            lines lines.amount            | {'id':1,'lines':[{'quantity':2,'halves':4,'amount':3.00}]}
            lines.@sum.amount             | {'id':1,'lines.@sum.amount':3.00}
            customer.orders.@count        | {'id':1,'customer.orders.@count':1}
            customer.orders.customer.id   | {'id':1,'customer':{'id':1,'name':'C1','orders':[{'id':1,'customer':{'id':1}}]}}
            """)
    void pathsAddToTheAttributes(String paths, String expected) {
        assertThat(json(WithPaths.of(first("Order"), paths.split(" ")))).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource({
        "customer, 1",
        "customerName, 1",
        "lines.product, 1",
        "lines.amount, 1",
        "lines.@sum.amount, 1",
        "customer.orders, 2"
    })
    void eachStepOfAPathIsOneRequestForAllObjects(String path, int steps) {
        List<Receipt> receipts = context.fetch(byId("Order")).stream()
                .map(order -> new Receipt(order, "thanks"))
                .toList();
        requests.clear();

        assertThat(mapper.valueToTree(WithPaths.of(Map.of("all", receipts), path))
                        .get("all"))
                .hasSize(5);
        assertThat(requests).hasSize(steps);
    }

    @Test
    void anInnerWrapperHasPathsOfItsOwn() {
        EnterpriseObject order = first("Order");
        Receipt receipt = new Receipt(order, WithPaths.of(Optional.of(first("Customer")), Key.of("orders")));

        assertThat(json(List.of(WithPaths.of(receipt, "customerName"), order)))
                .isEqualTo("[{'order':{'id':1,'customerName':'C1'},'other':{'id':1,'name':'C1','orders':[{'id':1}]}},"
                        + "{'id':1}]");
    }

    @Test
    void anObjectCanShareTheFieldsOfARecord() {
        assertThat(json(WithPaths.of(new Tagged(first("Order"), "a"), "customerName")))
                .isEqualTo("{'id':1,'customerName':'C1','tag':'a'}");
    }

    @Test
    void aPageHasItsCursorsAndIsNotCounted() {
        Page<EnterpriseObject> page = context.page(byId("Order"), 2, null);
        requests.clear();

        assertThat(json(WithPaths.of(page, "customerName")))
                .isEqualTo("{'objects':[{'id':1,'customerName':'C1'},{'id':2,'customerName':'C2'}],"
                        + "'previousCursor':null,'nextCursor':'"
                        + page.nextCursor().orElseThrow() + "'}");
        assertThat(requests).hasSize(1);
    }

    @Test
    void aFaultIsFired() {
        EnterpriseObject fault = context.faultForGlobalID(GlobalID.of("Product", 2));

        assertThat(fault.isFault()).isTrue();
        assertThat(json(fault)).isEqualTo("{'id':2,'price':2.50}");
    }

    @Test
    void aKeyOfOneSubEntityIsLeftOutOfTheOthers() {
        create("Fish", "id", 1, "fins", 3);
        create("Dog", "id", 2, "owner", first("Customer"));
        saveAndForget();

        assertThat(json(WithPaths.of(context.fetch(byId("Animal")), "owner.name")))
                .isEqualTo("[{'id':1,'fins':3},{'id':2,'owner':{'name':'C1'}}]");
    }

    @Test
    void unsavedObjectsOfAChildContextShowAsTheyAre() {
        try (EditingContext child = context.newChildContext()) {
            assertThat(json(WithPaths.of(child.create("Order"), "customer.orders", "lines", "customerName")))
                    .isEqualTo("{'id':null,'customer':null,'lines':[],'customerName':null}");
        }
        assertThat(json(WithPaths.of(null, "lines"))).isEqualTo("null");
    }

    @Test
    void aClosedContextShowsWhatItHasLoadedAndRefusesTheRest() {
        List<EnterpriseObject> orders = context.fetch(byId("Order").limit(1).prefetch("customer", "lines"));
        context.close();

        assertThat(json(WithPaths.of(orders, "customer.name", "lines.quantity")))
                .isEqualTo("[{'id':1,'customer':{'name':'C1'},'lines':[{'quantity':2}]}]");
        assertThatThrownBy(() -> json(WithPaths.of(orders, "lines.product"))).hasMessageContaining("closed");
    }

    @ParameterizedTest
    @CsvSource({
        "custmer, customer",
        "customer.orders.lnes, lines",
        "customer.everything, everything",
        "customer.name.first, first",
        "customer.rating, not a class property",
        "lines.@sum.productId, not a class property",
        "@count, @count"
    })
    void aWrongPathIsRefusedEvenWhereItLeadsToNothing(String path, String message) {
        EnterpriseObject empty = context.create("Order");

        assertThatThrownBy(() -> json(WithPaths.of(empty, path)))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining(message);
    }

    @Test
    void textThatIsNoKeyPathIsRefusedAtOnce() {
        assertThatThrownBy(() -> WithPaths.of(List.of(), "lines..product")).isInstanceOf(QueryException.class);
    }
}
