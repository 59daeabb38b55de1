package dev.eof.access.rows;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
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

    private static final int SLOT_BITS = 14;
    private static final int SLOTS = 1 << SLOT_BITS;
    private static final int LONGEST_TEXT = 64;

    private final Entity entity;
    private final List<Column> columns = new ArrayList<>();
    private final List<@Nullable Object[]> waiting = new ArrayList<>();
    private int rows;

    /** A cache without chains, whose hash codes spare a look at the values that differ. A map was several times slower. */
    private static final class Column {
        private final int index;
        private final int[] hashes = new int[SLOTS];
        private final @Nullable Object[] known = new Object[SLOTS];

        /** Runs out when fewer than a quarter of the values were known. */
        private int credit = SLOTS / 4;

        Column(int index) {
            this.index = index;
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

            int hash = value.hashCode();
            int slot = (hash * 0x9E3779B9) >>> (Integer.SIZE - SLOT_BITS);
            slot = hashes[slot] == hash || known[slot] == null ? slot : slot ^ 1;
            Object earlier = known[slot];
            if (earlier != null && hashes[slot] == hash && value.equals(earlier)) {
                credit = Math.min(SLOTS, credit + 3);
                return earlier;
            }
            credit--;
            hashes[slot] = hash;
            known[slot] = value;
            return value;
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
                    .forEach(attribute -> columns.add(new Column(attribute.index())));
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
