package dev.eof.orderdesk.model;

import dev.eof.api.Violation;
import java.util.function.Consumer;

/** A document in MongoDB, which holds its lines. */
public class Order extends _Order {
    @Override
    protected void validateForSave(Consumer<Violation> violations) {
        Names.check(this, CUSTOMER, violations);
    }
}
