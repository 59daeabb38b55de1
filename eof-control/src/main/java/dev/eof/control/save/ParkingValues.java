package dev.eof.control.save;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Order;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Values;
import dev.eof.control.objects.AttributeSet;
import dev.eof.control.objects.EntityLayout;
import dev.eof.control.objects.Pending;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds values that no row has, for a required unique attribute to hold while its own value goes to another row. */
final class ParkingValues {
    /** The largest values of the usual integer columns, whose width a model does not tell. */
    private static final long[] COLUMN_LIMITS = {127, 255, 32_767, 65_535, 8_388_607, Integer.MAX_VALUE, Long.MAX_VALUE
    };

    private static final int LAST_YEAR = 9999;
    private static final String FIRST_CHARACTERS = "~!#$%&*+^|";

    /** The extremes of one column, among the stored values and those of this save. */
    private static final class Range {
        private Object low;
        private Object high;

        Range(Object low, Object high) {
            this.low = low;
            this.high = high;
        }
    }

    private final List<Operation> operations;
    private final boolean parksForeignKeys;
    private final Map<List<Object>, Range> ranges = new HashMap<>(2);
    private int texts;
    private boolean sparedForeignKey;

    /** A parked foreign key leads nowhere, which only a column without an immediate constraint allows. */
    ParkingValues(List<Operation> operations, boolean parksForeignKeys) {
        this.operations = operations;
        this.parksForeignKeys = parksForeignKeys;
    }

    /** Whether a cycle was left for the store to judge, although parking a foreign key could have opened it. */
    boolean hasSparedForeignKey() {
        return sparedForeignKey;
    }

    /** Parks one of some attributes in a row, if any can be. */
    boolean park(Operation holder, List<Attribute> attributes, @Nullable Object[] row) {
        EntityLayout layout = holder.object.layout();
        AttributeSet joined = AttributeSet.NONE;
        for (ForeignKey key : layout.foreignKeys) {
            joined = joined.plus(layout.setOf(key.attributes()));
        }
        AttributeSet candidates = AttributeSet.of(attributes).minus(layout.primaryKey);
        sparedForeignKey |= !parksForeignKeys
                && !candidates.isEmpty()
                && candidates.minus(joined).isEmpty();
        for (AttributeSet choice :
                List.of(candidates.minus(joined), parksForeignKeys ? candidates.and(joined) : AttributeSet.NONE)) {
            for (int i = choice.next(0); i >= 0; i = choice.next(i + 1)) {
                Object free = freeValue(holder, layout.entity.attributes().get(i));
                if (free != null) {
                    row[i] = free;
                    return true;
                }
            }
        }
        return false;
    }

    private @Nullable Object freeValue(Operation holder, Attribute attribute) {
        String random = UUID.randomUUID().toString();
        int width = attribute.width().orElse(Integer.MAX_VALUE);
        return switch (attribute.type()) {
            case STRING ->
                (FIRST_CHARACTERS.charAt(texts++ % FIRST_CHARACTERS.length()) + random)
                        .substring(0, Math.min(random.length(), width));
            case UUID -> UUID.fromString(random);
            case OBJECT_ID -> random.replace("-", "").substring(0, 24);
            case BYTES -> Arrays.copyOf(HexFormat.of().parseHex(random.replace("-", "")), Math.min(16, width));
            case INT, LONG, DECIMAL, DOUBLE, DATE, TIME, DATETIME, INSTANT ->
                beyond(attribute, rangeOf(holder, attribute));
            default -> null;
        };
    }

    /** A value just outside those in use fits wherever they do, unless they reach the limit of the column. */
    private static Object beyond(Attribute attribute, Range range) {
        if (isLast(attribute, range.high)) {
            range.low = neighbour(attribute, range.low, -1);
            return range.low;
        }
        range.high = neighbour(attribute, range.high, 1);
        return range.high;
    }

    private static boolean isLast(Attribute attribute, Object value) {
        return switch (attribute.type()) {
            case INT, LONG -> Arrays.binarySearch(COLUMN_LIMITS, ((Number) value).longValue()) >= 0;
            case DECIMAL ->
                ((BigDecimal) neighbour(attribute, value, 1)).precision()
                        > attribute.precision().orElse(Integer.MAX_VALUE);
            case DATE -> ((LocalDate) value).getYear() >= LAST_YEAR;
            case DATETIME -> ((LocalDateTime) value).getYear() >= LAST_YEAR;
            case INSTANT -> ((Instant) value).atOffset(ZoneOffset.UTC).getYear() >= LAST_YEAR;
            case TIME -> ((LocalTime) value).plusSeconds(1).isBefore((LocalTime) value);
            default -> false;
        };
    }

    private static Object neighbour(Attribute attribute, Object value, int step) {
        return switch (attribute.type()) {
            case DECIMAL -> {
                BigDecimal number = (BigDecimal) value;
                int scale = attribute.scale().orElse(0);
                yield number.add(BigDecimal.valueOf(step, scale));
            }
            case DOUBLE -> (Double) value + step;
            case DATE -> ((LocalDate) value).plusDays(step);
            case TIME -> ((LocalTime) value).plusSeconds(step);
            case DATETIME -> ((LocalDateTime) value).plusDays(step);
            case INSTANT -> ((Instant) value).plus(Duration.ofDays(step));
            default -> attribute.type().convert(((Number) value).longValue() + step);
        };
    }

    private Range rangeOf(Operation holder, Attribute attribute) {
        Entity root = holder.entity().root();
        return ranges.computeIfAbsent(List.of(root, attribute.name()), unused -> {
            List<Object> values = new ArrayList<>();
            for (Table table : holder.entity().tables()) {
                for (boolean descending :
                        table.columns().contains(attribute) ? new boolean[] {false, true} : new boolean[0]) {
                    Query extreme = Query.of(table, List.of(attribute), Condition.always())
                            .withOrders(List.of(new Order(List.of(), attribute, descending, false)))
                            .withPage(0, 1);
                    holder.participant
                            .selectOwn(extreme)
                            .toList()
                            .forEach(row -> Optional.ofNullable(row[0]).ifPresent(values::add));
                }
            }
            for (Operation operation : operations) {
                if (operation.entity().root() == root
                        && operation.entity().findProperty(attribute.name()) instanceof Attribute own) {
                    Stream.of(operation.base[own.index()], operation.values[own.index()])
                            .filter(value -> value != null && !(value instanceof Pending))
                            .forEach(values::add);
                }
            }
            return new Range(Collections.min(values, Values::compare), Collections.max(values, Values::compare));
        });
    }
}
