package dev.eof.adaptor.mongodb.filter;

import dev.eof.adaptor.mongodb.codec.AttributeForms;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.api.model.Attribute;
import dev.eof.api.spi.Order;
import dev.eof.api.value.ValueType;
import java.util.List;
import org.bson.BsonDocument;
import org.bson.BsonInt32;

/**
 * Translates orders. The server sorts by stored form, which is the order of the values unless one field mixes forms, as
 * strings beside ObjectIds do. A sort therefore looks for such a mix first.
 */
public final class Sorts {
    private Sorts() {}

    public static boolean isExact(Order order) {
        ValueType type = order.attribute().type();
        return order.joins().isEmpty()
                && type.isScalar()
                && type != ValueType.BYTES
                && FieldPaths.isAddressable(order.attribute())
                && (!AttributeForms.hidesOrder(order.attribute())
                        || order.attribute().usesStoreCollation())
                && !(order.ignoresCase() && type == ValueType.STRING);
    }

    public static BsonDocument of(List<Order> orders) {
        BsonDocument sort = new BsonDocument();
        orders.forEach(order ->
                sort.putIfAbsent(FieldPaths.path(order.attribute()), new BsonInt32(order.descending() ? -1 : 1)));
        return sort;
    }

    /** Filters for documents that hold a sorted field in another form than we would write. */
    public static List<BsonDocument> unusualForms(List<Order> orders) {
        return orders.stream().flatMap(order -> forms(order).stream().skip(1)).toList();
    }

    /** One filter for each form of the sorted field that the server sorts apart, the usual form first. */
    public static List<BsonDocument> forms(Order order) {
        Attribute attribute = order.attribute();
        return attribute.usesStoreCollation()
                ? List.of()
                : ValueFilters.sortedApart(attribute.type()).stream()
                        .map(test -> new BsonDocument(FieldPaths.path(attribute), test))
                        .toList();
    }
}
