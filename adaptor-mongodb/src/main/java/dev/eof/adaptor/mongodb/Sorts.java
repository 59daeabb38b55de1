package dev.eof.adaptor.mongodb;

import dev.eof.api.model.Attribute;
import dev.eof.api.spi.Order;
import dev.eof.api.value.ValueType;
import java.util.List;
import java.util.function.Predicate;
import org.bson.BsonDocument;
import org.bson.BsonInt32;

/**
 * Translates orders. The server sorts by stored form, which is the order of the values unless one field mixes forms, as
 * strings beside ObjectIds do. A sort therefore looks for such a mix first.
 */
final class Sorts {
    private Sorts() {}

    static boolean isExact(Order order) {
        ValueType type = order.attribute().type();
        return order.joins().isEmpty()
                && type.isScalar()
                && type != ValueType.BYTES
                && !(order.ignoresCase() && type == ValueType.STRING);
    }

    static BsonDocument of(List<Order> orders) {
        BsonDocument sort = new BsonDocument();
        orders.forEach(
                order -> sort.putIfAbsent(Fields.path(order.attribute()), new BsonInt32(order.descending() ? -1 : 1)));
        return sort;
    }

    /** Filters for documents that hold a sorted field in another form than we would write. */
    static List<BsonDocument> oddities(List<Order> orders) {
        return orders.stream().flatMap(order -> forms(order).stream().skip(1)).toList();
    }

    static boolean meetMixedForms(
            Documents documents, BsonDocument filter, List<Order> orders, List<BsonDocument> oddities) {
        Predicate<BsonDocument> occurs = form -> documents.anyMatch(Filters.all(List.of(filter, form)));
        return occurs.test(Filters.any(oddities))
                && orders.stream()
                        .anyMatch(order -> forms(order).stream().filter(occurs).count() > 1);
    }

    private static List<BsonDocument> forms(Order order) {
        Attribute attribute = order.attribute();
        return attribute.usesStoreCollation()
                ? List.of()
                : Comparisons.sortedApart(attribute.type()).stream()
                        .map(test -> new BsonDocument(Fields.path(attribute), test))
                        .toList();
    }
}
