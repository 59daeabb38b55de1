package dev.eof.adaptor.mongodb.filter;

import com.mongodb.client.model.Collation;
import dev.eof.api.spi.Order;
import dev.eof.api.value.LikePattern;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * A filter with the collation under which it compares text exactly.
 *
 * <p>The simple collation always does, but cannot use indexes that have a collection's default collation. So where text
 * is only tested for equality, that default stays, and regular expressions, which no collation affects, weed out what it
 * wrongly takes for equal.
 *
 * @param collation null for the collection's default
 */
public record CollatedFilter(BsonDocument filter, @Nullable Collation collation) {
    public static final Collation SIMPLE = Collation.builder().locale("simple").build();

    private static final Set<String> BLIND_TO_COLLATION = Set.of("$type", "$regex", "$options");

    /** Each match is tried against each expression, so beyond this many a scan is the lesser evil. */
    private static final int MOST_GUARDS = 1000;

    public static CollatedFilter of(boolean hasDefaultCollation, BsonDocument filter, List<Order> orders) {
        if (hasDefaultCollation && orders.stream().noneMatch(CollatedFilter::maySortText)) {
            try {
                return new CollatedFilter(guarded(filter), null);
            } catch (Untranslatable e) {
                return new CollatedFilter(filter, SIMPLE);
            }
        }
        return new CollatedFilter(filter, SIMPLE);
    }

    private static boolean maySortText(Order order) {
        ValueType type = order.attribute().type();
        return type.javaClass() == String.class || type == ValueType.UUID || type == ValueType.TIME;
    }

    private static BsonDocument guarded(BsonDocument filter) {
        List<BsonDocument> parts = new ArrayList<>();
        filter.forEach((name, tests) -> {
            if (tests instanceof BsonArray filters) {
                parts.add(new BsonDocument(
                        name,
                        new BsonArray(filters.stream()
                                .map(part -> guarded(part.asDocument()))
                                .toList())));
                return;
            }
            parts.add(new BsonDocument(name, tests));
            BsonDocument operators = tests.isDocument() ? tests.asDocument() : new BsonDocument("$eq", tests);
            operators.forEach((operator, operand) -> {
                if (comparesText(operator, operand)) {
                    parts.add(new BsonDocument(name, new BsonDocument("$in", guards(name, operator, operand))));
                }
            });
        });
        return Filters.all(parts);
    }

    private static boolean comparesText(String operator, BsonValue operand) {
        return (operator.equals("$not") && operand instanceof BsonDocument tests)
                ? tests.entrySet().stream().anyMatch(test -> comparesText(test.getKey(), test.getValue()))
                : !BLIND_TO_COLLATION.contains(operator) && holdsText(operand);
    }

    private static BsonArray guards(String name, String operator, BsonValue operand) {
        if (name.equals("$expr")
                || !((operator.equals("$in") && operand.asArray().size() <= MOST_GUARDS) || operator.equals("$eq"))) {
            throw new Untranslatable();
        }
        BsonArray guards = new BsonArray();
        for (BsonValue value : operator.equals("$in") ? operand.asArray() : List.of(operand)) {
            if (value instanceof BsonString text) {
                guards.add(LikeFilters.regex(LikePattern.of(LikePattern.escape(text.getValue()), false)));
            } else if (holdsText(value)) {
                throw new Untranslatable();
            } else {
                guards.add(value);
            }
        }
        return guards;
    }

    private static boolean holdsText(BsonValue value) {
        if (value instanceof BsonDocument document) {
            return document.values().stream().anyMatch(CollatedFilter::holdsText);
        }
        return value instanceof BsonArray items ? items.stream().anyMatch(CollatedFilter::holdsText) : value.isString();
    }
}
