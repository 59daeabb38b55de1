package dev.eof.control.bulk;

import dev.eof.api.exchange.EntityRow;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.value.Tuple;
import dev.eof.control.objects.AttributeSet;
import dev.eof.control.objects.EntityLayout;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Deletes the doomed rows so that none goes while another of its store refers to it. Mostly an order of the entities
 * does that. Within a cycle, optional references are cleared first, and required ones are followed row by row.
 */
final class DeleteOrder {
    private final BulkWriter writer;
    private final RowSet doomed;
    private final Set<Entity> waiting;
    private boolean cleared;

    DeleteOrder(BulkWriter writer, RowSet doomed) {
        this.writer = writer;
        this.doomed = doomed;
        this.waiting = new LinkedHashSet<>(doomed.keys.entities());
        waiting.removeIf(entity -> entity.embedding().isPresent());
    }

    void deleteAll() {
        deleteFreeEntities();
        waiting.forEach(this::clearOptionalReferences);
        cleared = true;
        deleteFreeEntities();
        if (!waiting.isEmpty()) {
            deleteRowByRow();
        }
    }

    private void deleteFreeEntities() {
        for (Entity free = nextFree(); free != null; free = nextFree()) {
            Entity kind = free;
            doomed.keys.of(kind).forEachBatch(keys -> writer.delete(kind, keys));
            waiting.remove(kind);
        }
    }

    private @Nullable Entity nextFree() {
        return waiting.stream()
                .filter(target -> waiting.stream()
                        .allMatch(holder -> obstacles(holder, target).isEmpty()))
                .findFirst()
                .orElse(null);
    }

    /** The keys by which rows of one entity may still refer to those of another. */
    private List<ForeignKey> obstacles(Entity holder, Entity target) {
        return holder.foreignKeys().stream()
                .filter(key -> !key.isList() && target.isKindOf(key.target()) && writer.inOneStore(holder, target))
                .filter(key -> !cleared || optionalColumns(holder, key).isEmpty())
                .toList();
    }

    private AttributeSet optionalColumns(Entity holder, ForeignKey key) {
        EntityLayout layout = writer.rules.layoutOf(holder);
        return AttributeSet.of(key.attributes())
                .minus(layout.primaryKey.plus(layout.storeMade).plus(layout.referred))
                .where(index -> !holder.attributes().get(index).isRequired()
                        && key.relationships().stream()
                                .noneMatch(each -> each.sourceHoldsKey() && each.isRequired(holder)));
    }

    private void clearOptionalReferences(Entity holder) {
        AttributeSet columns = waiting.stream()
                .flatMap(target -> obstacles(holder, target).stream())
                .map(key -> optionalColumns(holder, key))
                .reduce(AttributeSet.NONE, AttributeSet::plus);
        if (columns.isEmpty()) {
            return;
        }
        @Nullable Object[] nulls = new Object[holder.attributes().size()];
        doomed.keys
                .of(holder)
                .forEachBatch(keys -> writer.reader.byKey(holder, keys, rows -> {
                    List<ObjectChange> changes = writer.byShape(
                            rows.stream()
                                    .map(row -> ObjectChange.update(holder, row, columns.copy(nulls, row)))
                                    .toList(),
                            Function.identity());
                    if (!changes.isEmpty()) {
                        writer.write(changes);
                    }
                }));
    }

    /** Each pass deletes the rows that nothing refers to any more. A true cycle is left to the store. */
    private void deleteRowByRow() {
        EntityKeySpools rest = doomed.keys;
        boolean stuck = false;
        try {
            do {
                boolean forces = stuck;
                try (EntityKeySpools pass = rest) {
                    EntityKeySpools postponed = new EntityKeySpools();
                    rest = postponed;
                    long before = 0;
                    for (Entity kind : waiting) {
                        before += pass.of(kind).size();
                        pass.of(kind).forEachBatch(keys -> deleteUnreferred(kind, keys, forces, postponed));
                    }
                    stuck = postponed.size() == before;
                }
            } while (rest.size() > 0);
        } finally {
            rest.close();
        }
    }

    private void deleteUnreferred(Entity kind, List<Tuple> keys, boolean forces, EntityKeySpools postponed) {
        writer.reader.byKey(kind, keys, rows -> {
            Set<Tuple> free = rows.stream().map(kind::keyOf).collect(Collectors.toCollection(LinkedHashSet::new));
            waiting.stream()
                    .flatMap(holder -> obstacles(holder, kind).stream())
                    .distinct()
                    .filter(key -> !forces)
                    .forEach(key -> referred(kind, rows, key).stream()
                            .filter(free::remove)
                            .forEach(held -> postponed.add(kind, held)));
            if (!free.isEmpty()) {
                writer.delete(kind, List.copyOf(free));
            }
        });
    }

    /** The primary keys of those rows to which another doomed row refers. */
    private Set<Tuple> referred(Entity kind, List<@Nullable Object[]> rows, ForeignKey key) {
        Map<Tuple, Tuple> primaryKeys = new HashMap<>();
        rows.forEach(row -> primaryKeys.put(key.keyOf(row), kind.keyOf(row)));
        primaryKeys.keySet().removeIf(Tuple::hasNull);
        Set<Tuple> referred = new HashSet<>();
        try (Cursor<EntityRow> holders =
                writer.reader.having(key.holder(), key.attributes(), primaryKeys.keySet(), false)) {
            for (EntityRow holder = holders.next(); holder != null; holder = holders.next()) {
                Tuple target = primaryKeys.get(key.keysIn(holder.values()).get(0));
                if (target != null
                        && doomed.has(holder)
                        && !(holder.entity() == kind && target.equals(kind.keyOf(holder.values())))) {
                    referred.add(target);
                }
            }
        }
        return referred;
    }
}
