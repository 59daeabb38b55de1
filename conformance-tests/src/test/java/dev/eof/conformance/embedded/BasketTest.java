package dev.eof.conformance.embedded;

import dev.eof.api.EnterpriseObject;
import dev.eof.conformance.support.GraphTest;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestStore;
import java.util.List;

/** Baskets that hold lines, which name wares of another model and hold extras themselves. */
abstract class BasketTest extends GraphTest {
    /** Opens the baskets "first", with the lines a, b and c, and "second", with d. All lines but c are for tea. */
    void openBaskets(TestStore store) {
        openEmpty(store);
        elsewhere(other -> {
            EnterpriseObject tea = create(other, "Ware", "tea");
            create(other, "Ware", "rum");
            EnterpriseObject first = create(other, "Basket", "first");
            create(other, "Line", "a", "quantity", 1, "ware", tea, "basket", first);
            create(other, "Line", "b", "quantity", 2, "ware", tea, "basket", first);
            create(other, "Line", "c", "quantity", 3, "basket", first);
            create(other, "Line", "d", "quantity", 4, "ware", tea, "basket", create(other, "Basket", "second"));
        });
        requests.clear();
    }

    void openEmpty(TestStore store) {
        String wares = resource("wares");
        boolean makesKeys = !List.of(TestStore.MONGODB, TestStore.CSV).contains(store);
        open(store, makesKeys ? wares : wares.replace("\"keyGenerator\": \"identity\",", ""), resource("baskets"));
    }

    List<EnterpriseObject> lines(String basket) {
        return lines(context, basket);
    }

    static List<EnterpriseObject> lines(EditingContext in, String basket) {
        return many(named(in, "Basket", basket), "lines");
    }

    /** The names of a basket's lines, as another process finds them. */
    String storedLines(String basket) {
        try (EditingContext other = another().newEditingContext()) {
            return spelled(lines(other, basket));
        }
    }

    static String spelled(List<EnterpriseObject> lines) {
        return String.join("", names(lines));
    }
}
