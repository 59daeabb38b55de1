package dev.eof.conformance.differential;

import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Map;
import java.util.function.BinaryOperator;
import org.jspecify.annotations.Nullable;

/** Gives linked maps the derived attributes of the kit's model, each worked out by hand. */
final class PlainDerivations {
    private PlainDerivations() {}

    static void addToItem(Map<String, @Nullable Object> item) {
        item.put("total", apply(BigDecimal::multiply, item.get("price"), item.get("whole")));
        item.put("square", apply(BigDecimal::multiply, item.get("whole"), item.get("whole")));
        item.put(
                "gross",
                apply(BigDecimal::add, apply(BigDecimal::multiply, item.get("price"), "1.21"), item.get("amount")));
        item.put("margin", apply(BigDecimal::subtract, item.get("big"), at(item, "owner", "score")));
        item.put("half", item.get("ratio") instanceof Double ratio ? ratio * 0.5 : null);
        item.put("bornMonth", item.get("born") instanceof LocalDate born ? born.withDayOfMonth(1) : null);
        item.put(
                "stampDay",
                item.get("stamp") instanceof Instant stamp ? LocalDate.ofInstant(stamp, ZoneOffset.UTC) : null);
        item.put(
                "momentYear",
                item.get("moment") instanceof LocalDateTime moment ? LocalDate.of(moment.getYear(), 1, 1) : null);
    }

    static void addToPart(Map<String, @Nullable Object> part) {
        part.put("cost", apply(BigDecimal::multiply, part.get("quantity"), at(part, "item", "price")));
        part.put(
                "month",
                at(part, "item", "stamp") instanceof Instant stamp
                        ? LocalDate.ofInstant(stamp, ZoneOffset.UTC).withDayOfMonth(1)
                        : null);
    }

    static void addToOwner(Map<String, @Nullable Object> owner) {
        owner.put("lead", apply(BigDecimal::subtract, owner.get("score"), at(owner, "boss", "score")));
    }

    private static @Nullable Object at(Map<String, @Nullable Object> object, String toOne, String key) {
        return object.get(toOne) instanceof Map<?, ?> other ? other.get(key) : null;
    }

    static @Nullable Object apply(BinaryOperator<BigDecimal> operator, @Nullable Object a, @Nullable Object b) {
        return a == null || b == null
                ? null
                : operator.apply((BigDecimal) ValueType.DECIMAL.convert(a), (BigDecimal) ValueType.DECIMAL.convert(b));
    }
}
