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
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds values that no row has, for a unique attribute to hold while its own value goes to another row. */
final class ParkingValues {
    /** The largest values of the usual integer columns, whose width a model does not tell. */
    private static final long[] COLUMN_LIMITS = {127, 255, 32_767, 65_535, 8_388_607, Integer.MAX_VALUE, Long.MAX_VALUE
    };

    private static final int FIRST_YEAR = 1000;
    private static final int LAST_YEAR = 9999;
    private static final String FIRST_CHARACTERS = "~!#$%&*+^|";

    /** The values that this save has in one column, with the stored extremes and the values that it has parked. */
    private static final class Taken {
        private final TreeSet<Object> values = new TreeSet<>(Values::compare);
        private boolean hasAllStored;
    }

    private final List<Operation> operations;
    private final boolean parksForeignKeys;
    private final boolean avoidsNulls;
    private final Map<List<Object>, Taken> columns = new HashMap<>(2);
    private int texts;
    private boolean sparedForeignKey;
    private boolean leftToNull;

    /** A parked foreign key leads nowhere, which only a column without an immediate constraint allows. */
    ParkingValues(List<Operation> operations, boolean parksForeignKeys, boolean avoidsNulls) {
        this.avoidsNulls = avoidsNulls;
        this.operations = operations;
        this.parksForeignKeys = parksForeignKeys;
    }

    /** Whether a cycle was left for the store to judge, although parking a foreign key could have opened it. */
    boolean hasSparedForeignKey() {
        return sparedForeignKey;
    }

    /** Whether a null stood in for a unique value, where parking might serve too. */
    boolean hasLeftToNull() {
        return leftToNull;
    }

    /** Parks an optional value, once the store has refused an attempt with null. An attribute that changes anyway comes first. */
    boolean parkInsteadOfNull(Operation holder, List<Attribute> attributes, @Nullable Object[] row) {
        if (!avoidsNulls) {
            leftToNull = true;
            return false;
        }
        List<Attribute> changing = attributes.stream()
                .filter(each -> !Values.equal(holder.base[each.index()], holder.values[each.index()]))
                .toList();
        return park(holder, changing, row) || park(holder, attributes, row);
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
            case INT, LONG, DECIMAL, DOUBLE, DATE, TIME, DATETIME, INSTANT -> freeInOrder(holder, attribute);
            default -> null;
        };
    }

    /** A value just outside those in use fits wherever they do. If they reach both limits of the column, a gap must serve. */
    private @Nullable Object freeInOrder(Operation holder, Attribute attribute) {
        Taken taken = takenIn(holder, attribute);
        Object free;
        if (!isAtLimit(attribute, taken.values.last(), 1)) {
            free = neighbour(attribute, taken.values.last(), 1);
        } else if (!isAtLimit(attribute, taken.values.first(), -1)) {
            free = neighbour(attribute, taken.values.first(), -1);
        } else {
            if (!taken.hasAllStored) {
                addStored(holder, attribute, List.of(query -> query), taken);
                taken.hasAllStored = true;
            }
            free = taken.values.headSet(taken.values.last()).stream()
                    .map(value -> neighbour(attribute, value, 1))
                    .filter(value -> !taken.values.contains(value))
                    .findFirst()
                    // A column that is full from zero up may yet be signed.
                    .orElseGet(() -> taken.values.first() instanceof Number least && least.doubleValue() == 0
                            ? neighbour(attribute, least, -1)
                            : null);
        }
        Optional.ofNullable(free).ifPresent(taken.values::add);
        return free;
    }

    /** Whether a step up (1) or down (-1) from a value may leave the column's range. */
    private static boolean isAtLimit(Attribute attribute, Object value, int step) {
        return switch (attribute.type()) {
            case INT, LONG -> {
                long number = ((Number) value).longValue();
                // Zero is the least value of an unsigned column.
                yield (step < 0 && number == 0) || Arrays.binarySearch(COLUMN_LIMITS, step > 0 ? number : ~number) >= 0;
            }
            case DECIMAL ->
                ((BigDecimal) neighbour(attribute, value, step)).precision()
                        > attribute.precision().orElse(Integer.MAX_VALUE);
            case DATE -> isAtLimit(((LocalDate) value).getYear(), step);
            case DATETIME -> isAtLimit(((LocalDateTime) value).getYear(), step);
            case INSTANT -> isAtLimit(((Instant) value).atOffset(ZoneOffset.UTC).getYear(), step);
            case TIME -> ((LocalTime) value).plusSeconds(step).isBefore((LocalTime) value) == (step > 0);
            default -> false;
        };
    }

    private static boolean isAtLimit(int year, int step) {
        return step > 0 ? year >= LAST_YEAR : year <= FIRST_YEAR;
    }

    private static Object neighbour(Attribute attribute, Object value, int step) {
        return switch (attribute.type()) {
            case DECIMAL -> {
                BigDecimal number = (BigDecimal) value;
                int scale = attribute.scale().orElse(0);
                yield number.add(BigDecimal.valueOf(step, scale));
            }
            // A large double has no digit for one, least of all in a column of single precision.
            case DOUBLE -> (Double) value + step * Math.max(1, Math.rint(Math.abs((Double) value) / 1024));
            case DATE -> ((LocalDate) value).plusDays(step);
            case TIME -> ((LocalTime) value).plusSeconds(step);
            case DATETIME -> ((LocalDateTime) value).plusDays(step);
            case INSTANT -> ((Instant) value).plus(Duration.ofDays(step));
            default -> attribute.type().convert(((Number) value).longValue() + step);
        };
    }

    private Taken takenIn(Operation holder, Attribute attribute) {
        Entity root = holder.entity().root();
        return columns.computeIfAbsent(List.of(root, attribute.name()), unused -> {
            Taken taken = new Taken();
            addStored(holder, attribute, List.of(extreme(attribute, false), extreme(attribute, true)), taken);
            for (Operation operation : operations) {
                if (operation.entity().root() == root
                        && operation.entity().findProperty(attribute.name()) instanceof Attribute own) {
                    Stream.of(operation.base[own.index()], operation.values[own.index()])
                            .filter(value -> value != null && !(value instanceof Pending))
                            .forEach(taken.values::add);
                }
            }
            return taken;
        });
    }

    private static UnaryOperator<Query> extreme(Attribute attribute, boolean highest) {
        return query -> query.withOrders(List.of(new Order(List.of(), attribute, highest, false)))
                .withPage(0, 1);
    }

    private static void addStored(
            Operation holder, Attribute attribute, List<UnaryOperator<Query>> selections, Taken taken) {
        for (Table table : holder.entity().tables()) {
            if (table.columns().contains(attribute)) {
                Query whole = Query.of(
                        table,
                        List.of(attribute),
                        attribute.isRequired() ? Condition.always() : new Condition.IsNull(attribute).not());
                selections.forEach(selection -> holder.participant
                        .selectOwn(selection.apply(whole))
                        .toList()
                        .forEach(row -> Optional.ofNullable(row[0]).ifPresent(taken.values::add)));
            }
        }
    }
}
