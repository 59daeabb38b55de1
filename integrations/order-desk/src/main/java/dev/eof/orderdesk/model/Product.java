package dev.eof.orderdesk.model;

import dev.eof.api.Violation;
import java.util.function.Consumer;

/** Something that can be ordered. The model checks types, widths and required values, and this class the rest. */
public class Product extends _Product {
    @Override
    protected void validateForSave(Consumer<Violation> violations) {
        Names.check(this, NAME, violations);
        if (price() != null && price().signum() < 0) {
            violations.accept(new Violation(this, "price", "it cannot be negative"));
        }
        if (stock() != null && stock() < 0) {
            violations.accept(new Violation(this, "stock", "it cannot be negative"));
        }
    }
}
