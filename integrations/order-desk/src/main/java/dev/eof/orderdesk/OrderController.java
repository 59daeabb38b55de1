package dev.eof.orderdesk;

import dev.eof.api.Increment;
import dev.eof.control.EditingContext;
import dev.eof.jackson.WithPaths;
import dev.eof.orderdesk.model.Order;
import dev.eof.orderdesk.model.OrderLine;
import dev.eof.orderdesk.model.Product;
import dev.eof.spring.EditingContexts;
import java.time.Instant;
import java.util.Map;
import java.util.SortedMap;
import org.springframework.http.HttpStatus;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;

/** Takes an order: the stock goes down in SQL and the order goes into MongoDB, or neither happens. */
@RestController
class OrderController {
    /** The quantities are sorted by SKU, so that two orders lock their products in the same order and cannot deadlock. */
    record NewOrder(String customer, SortedMap<String, Integer> quantities) {}

    private final EditingContexts contexts;

    OrderController(EditingContexts contexts) {
        this.contexts = contexts;
    }

    @PostMapping("/orders")
    @ResponseStatus(HttpStatus.CREATED)
    @Transactional
    WithPaths<Order> place(@RequestBody NewOrder wanted) {
        if (wanted.quantities() == null || wanted.quantities().isEmpty()) {
            throw invalid("quantities must name a product.");
        }
        EditingContext context = contexts.current();
        Order order = context.create(Order.class);
        order.setCustomer(wanted.customer());
        order.setPlaced(Instant.now());
        wanted.quantities().forEach((sku, quantity) -> {
            Product product = takeFromStock(sku, quantity);
            OrderLine line = context.create(OrderLine.class);
            line.setProduct(product);
            line.setQuantity(quantity);
            line.setPrice(product.price());
            order.addToLines(line);
        });
        return WithPaths.of(order, "total", "lines.product.sku", "lines.product.name");
    }

    private Product takeFromStock(String sku, Integer quantity) {
        if (quantity == null || quantity < 1) {
            throw invalid("The quantity of " + sku + " must be at least 1.");
        }
        EditingContext context = contexts.current();
        // The test and the subtraction are one statement, so two orders cannot both take the last item.
        var enough = Product.where(Product.SKU.eq(sku).and(Product.STOCK.ge(quantity)));
        long taken = context.updateAll(enough, Map.of("stock", Increment.by(-quantity)));

        Product product = context.fetchOne(Product.where(Product.SKU.eq(sku)))
                .orElseThrow(() -> invalid("There is no product " + sku + "."));
        if (taken == 0) {
            throw new ResponseStatusException(HttpStatus.CONFLICT, "Too few of " + sku + " are in stock.");
        }
        return product;
    }

    private static ResponseStatusException invalid(String cause) {
        return new ResponseStatusException(HttpStatus.UNPROCESSABLE_CONTENT, cause);
    }
}
