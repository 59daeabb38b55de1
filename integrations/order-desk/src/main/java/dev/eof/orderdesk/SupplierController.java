package dev.eof.orderdesk;

import dev.eof.api.SortOrdering;
import dev.eof.control.EditingContext;
import dev.eof.orderdesk.model.Offer;
import dev.eof.orderdesk.model.OrderLine;
import dev.eof.orderdesk.model.Product;
import dev.eof.spring.EditingContexts;
import java.math.BigDecimal;
import java.util.List;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

/** Imports the suppliers' price list, and reports how much of each supplier's goods has been sold. */
@RestController
class SupplierController {
    record Imported(long products) {}

    record Sales(String supplier, long lines, long items, BigDecimal revenue) {}

    private final EditingContexts contexts;

    SupplierController(EditingContexts contexts) {
        this.contexts = contexts;
    }

    /** The rows stream from the file into SQL. A known product keeps its stock, and a new one starts with none. */
    @PostMapping("/imports")
    @Transactional
    Imported importPriceList() {
        EditingContext context = contexts.current();
        var offers = context.streamRawRows(Offer.all().rawRows("sku", "name", "price"));
        return new Imported(context.upsertAll(Product.ENTITY_NAME, offers, "sku"));
    }

    /** The path leads from MongoDB through SQL to CSV. Products that have left the price list have no supplier. */
    @GetMapping("/sales")
    @Transactional(readOnly = true)
    List<Sales> sales() {
        var bySupplier = OrderLine.all()
                .rawRows("product.offer.supplier", "@count", "@sum.quantity", "@sum.amount")
                .orderBy(SortOrdering.descending("@sum.amount"));
        return contexts.current().fetchRows(bySupplier, Sales.class);
    }
}
