package dev.eof.access.rows;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.value.ValueType;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Lets the rows of one large fetch share their equal whole numbers, dates and short texts. It gives up on a column whose
 * values seldom repeat. Not thread-safe.
 */
public final class RepeatedValues {
    /** Fewer rows do not repay the tables. */
    private static final int LEAST_ROWS = 2000;

    /** Going through one column of many rows lets the processor overlap its cache misses. */
    private static final int BATCH = 500;

    private static final int SLOT_BITS_FOR_CODES = 14;

    /** Comparing texts reads the earlier one, which is quick only while all of them stay in the processor's cache. */
    private static final int SLOT_BITS_FOR_TEXTS = 12;

    private static final int LONGEST_TEXT = 64;

    private final Entity entity;
    private final List<Column> columns = new ArrayList<>();
    private final List<@Nullable Object[]> waiting = new ArrayList<>();
    private int rows;

    /**
     * A cache without chains; a map was several times slower. A number or a date is known by its code alone, and for
     * anything else the code spares a look at the values that differ.
     */
    private static final class Column {
        private final int index;
        private final boolean codeIsValue;
        private final int slotBits;
        private final long[] codes;
        private final @Nullable Object[] known;

        /** Runs out when fewer than a quarter of the values were known. */
        private int credit;

        Column(Attribute attribute) {
            ValueType type = attribute.type();
            this.index = attribute.index();
            this.codeIsValue = type == ValueType.INT || type == ValueType.LONG || type == ValueType.DATE;
            this.slotBits = codeIsValue ? SLOT_BITS_FOR_CODES : SLOT_BITS_FOR_TEXTS;
            this.codes = new long[1 << slotBits];
            this.known = new Object[codes.length];
            this.credit = codes.length / 2;
        }

        void share(List<@Nullable Object[]> rows) {
            for (@Nullable Object[] row : rows) {
                Object value = row[index];
                if (value != null && !(value instanceof String text && text.length() > LONGEST_TEXT)) {
                    row[index] = shared(value);
                }
            }
        }

        private Object shared(Object value) {
            long code = codeOf(value);
            int hash = Long.hashCode(code);
            // Neighbouring numbers and days get neighbouring slots, and so share lines of the processor's cache.
            int slot = (hash + (((hash >>> slotBits) * 0x9E3779B9) >>> slotBits)) & (codes.length - 1);
            slot = codes[slot] == code || known[slot] == null ? slot : slot ^ 1;
            Object earlier = known[slot];
            if (earlier != null && codes[slot] == code && (codeIsValue || value.equals(earlier))) {
                credit = Math.min(codes.length, credit + 3);
                return earlier;
            }
            credit--;
            codes[slot] = code;
            known[slot] = value;
            return value;
        }

        private long codeOf(Object value) {
            if (!codeIsValue) {
                return value.hashCode();
            }
            return value instanceof LocalDate date
                    ? (date.getYear() * 12L + date.getMonthValue()) * 31 + date.getDayOfMonth()
                    : ((Number) value).longValue();
        }
    }

    public RepeatedValues(Entity entity) {
        this.entity = entity;
    }

    public Entity entity() {
        return entity;
    }

    /**
     * Replaces values in a snapshot of the entity, now or at a later call, by equal ones from earlier rows. They are
     * immutable, so whoever reads the snapshot meanwhile cannot tell.
     */
    public void share(@Nullable Object[] values) {
        if (rows < LEAST_ROWS && ++rows == LEAST_ROWS) {
            entity.attributesToFetch().stream()
                    .filter(this::mayRepeat)
                    .forEach(attribute -> columns.add(new Column(attribute)));
        }
        if (!columns.isEmpty() && waiting.add(values) && waiting.size() == BATCH) {
            columns.forEach(column -> column.share(waiting));
            columns.removeIf(column -> column.credit <= 0);
            waiting.clear();
        }
    }

    private boolean mayRepeat(Attribute attribute) {
        return switch (attribute.type()) {
            case STRING, OBJECT_ID, UUID, INT, LONG, DATE ->
                !entity.primaryKey().equals(List.of(attribute));
            default -> false;
        };
    }
}
