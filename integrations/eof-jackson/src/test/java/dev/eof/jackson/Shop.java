package dev.eof.jackson;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.eof.access.Schema;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.SortOrdering;
import dev.eof.api.StoreRequest;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import tools.jackson.databind.json.JsonMapper;

/** Five customers, each with an order of one line. Faults fire one by one here, unless something loads them together. */
public abstract class Shop {
    public record Email(String address) {}

    public record Code(int number) {
        @JsonValue
        public String text() {
            return "#" + number;
        }
    }

    @JsonIgnoreProperties("pin")
    public static class Customer extends EnterpriseObject {
        @JsonIgnore
        public String passwordHash() {
            return (String) storedValueForKey("passwordHash");
        }

        public Object getEverything() {
            return valueForKey("orders");
        }
    }

    final JsonMapper mapper =
            JsonMapper.builder().addModule(new EnterpriseObjectsModule()).build();
    final List<StoreRequest> requests = new ArrayList<>();
    ObjectStoreCoordinator coordinator;
    EditingContext context;

    @BeforeEach
    void open() {
        coordinator = ObjectStoreCoordinator.open(ModelGroup.loadResources(Shop.class.getResource("shop.json")));
        Schema.of(coordinator, "shop").create();
        context = coordinator.newEditingContext();
        for (int i = 1; i <= 5; i++) {
            EnterpriseObject customer = create("Customer", "id", i, "name", "C" + i, "passwordHash", "x", "pin", 7);
            EnterpriseObject product = create("Product", "id", i, "price", new BigDecimal(i + ".50"));
            create("Line", "order", create("Order", "id", i, "customer", customer), "product", product, "quantity", 2);
        }
        saveAndForget();
        coordinator.onRequest(requests::add);
    }

    @AfterEach
    void close() {
        coordinator.close();
    }

    void saveAndForget() {
        context.saveChanges();
        context.close();
        coordinator.invalidateAllObjects();
        context = coordinator.newEditingContext();
    }

    EnterpriseObject create(String entity, Object... keysAndValues) {
        EnterpriseObject object = context.create(entity);
        for (int i = 0; i < keysAndValues.length; i += 2) {
            object.takeValueForKey(keysAndValues[i + 1], (String) keysAndValues[i]);
        }
        return object;
    }

    static FetchSpecification<EnterpriseObject> byId(String entity) {
        return FetchSpecification.of(entity).orderBy(SortOrdering.ascending("id"));
    }

    EnterpriseObject first(String entity) {
        return context.fetch(byId(entity).limit(1)).get(0);
    }

    /** Single quotes keep the expectations readable. */
    String json(Object value) {
        return mapper.writeValueAsString(value).replace('"', '\'');
    }
}
