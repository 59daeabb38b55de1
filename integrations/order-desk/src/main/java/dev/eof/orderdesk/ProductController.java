package dev.eof.orderdesk;

import static org.springframework.http.HttpHeaders.IF_MATCH;

import dev.eof.control.EditingContext;
import dev.eof.control.Page;
import dev.eof.jackson.WithPaths;
import dev.eof.orderdesk.model.Offer;
import dev.eof.orderdesk.model.Product;
import dev.eof.spring.EditingContexts;
import java.math.BigDecimal;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;

/** A searchable list in pages, and an edit that cannot overwrite a change that its author has not seen. */
@RestController
class ProductController {
    private static final int LARGEST_PAGE = 100;

    record Edit(String name, BigDecimal price, Integer stock) {}

    private final EditingContexts contexts;

    ProductController(EditingContexts contexts) {
        this.contexts = contexts;
    }

    @GetMapping("/products")
    @Transactional(readOnly = true)
    WithPaths<Page<Product>> list(
            @RequestParam(defaultValue = "") String search,
            @RequestParam(defaultValue = "20") int size,
            @RequestParam(required = false) String cursor) {
        if (size < 1 || size > LARGEST_PAGE) {
            throw new ResponseStatusException(HttpStatus.BAD_REQUEST, "size must be from 1 to " + LARGEST_PAGE + ".");
        }
        var found = Product.where(Product.NAME.containsIgnoringCase(search)).orderBy(Product.NAME.ascending());
        return WithPaths.of(contexts.current().page(found, size, cursor), Product.OFFER.dot(Offer.SUPPLIER));
    }

    @GetMapping("/products/{sku}")
    @Transactional(readOnly = true)
    ResponseEntity<Product> show(@PathVariable String sku) {
        return withETag(find(sku));
    }

    @PutMapping("/products/{sku}")
    @Transactional
    ResponseEntity<Product> edit(
            @PathVariable String sku,
            @RequestHeader(name = IF_MATCH, required = false) String etag,
            @RequestBody Edit edit) {
        if (etag == null) {
            throw new ResponseStatusException(HttpStatus.PRECONDITION_REQUIRED, "Send the product's ETag as If-Match.");
        }
        EditingContext context = contexts.current();
        Product product = find(sku);
        try {
            context.expectVersion(product, etag.replace("\"", ""));
        } catch (IllegalArgumentException e) {
            throw new ResponseStatusException(
                    HttpStatus.PRECONDITION_FAILED, "If-Match is no ETag of this product.", e);
        }
        product.setName(edit.name());
        product.setPrice(edit.price());
        product.setStock(edit.stock());
        // The commit would save too, but the response needs the new version.
        context.saveChanges();
        return withETag(product);
    }

    private Product find(String sku) {
        return contexts.current()
                .fetchOne(Product.where(Product.SKU.eq(sku)))
                .orElseThrow(
                        () -> new ResponseStatusException(HttpStatus.NOT_FOUND, "There is no product " + sku + "."));
    }

    private ResponseEntity<Product> withETag(Product product) {
        return ResponseEntity.ok().eTag(contexts.current().versionOf(product)).body(product);
    }
}
