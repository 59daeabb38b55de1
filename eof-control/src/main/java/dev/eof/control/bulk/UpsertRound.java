package dev.eof.control.bulk;

import dev.eof.api.ConstraintException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.ValidationException;
import dev.eof.api.exchange.EntityKeys;
import dev.eof.api.exchange.EntityRow;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.Cursors;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.value.Tuple;
import dev.eof.control.objects.AttributeSet;
import dev.eof.control.objects.EntityLayout;
import dev.eof.control.save.KeyMaker;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Writes some rows of an upsert whose keys all differ: it looks them up, updates those that exist, and inserts the others. */
final class UpsertRound {
    /** A write, and the row of the stream that asked for it. */
    private record Planned(GivenValues row, ObjectChange change) {}

    private final BulkWriter writer;
    private final RowRules rules;
    private final Entity entity;
    private final List<Attribute> key;
    private final int[] keyPositions;
    private final @Nullable Object[] blank;

    /** The largest whole-number key that the stream has given to a new row. */
    private long largestKey;

    private List<Tuple> refusedKeys = List.of();

    UpsertRound(BulkWriter writer, Entity entity, List<Attribute> key) {
        this.writer = writer;
        this.rules = writer.rules;
        this.entity = entity;
        this.key = key;
        this.keyPositions = Attribute.indexes(key);
        this.blank = new Object[entity.attributes().size()];
        EntityLayout.startingValuesOf(entity).forEach((attribute, value) -> blank[attribute.index()] = value);
    }

    /** Without {@code keepsOrder}, writes that are alike go together. */
    void write(Map<Tuple, GivenValues> rows, boolean keepsOrder) {
        Map<Tuple, EntityRow> stored = lookUp(rows);
        List<Planned> planned = new ArrayList<>(rows.size());
        rows.forEach((value, row) -> {
            EntityRow match = stored.get(value);
            ObjectChange change = match == null ? insert(row) : update(row, match);
            if (change != null) {
                planned.add(new Planned(row, change));
            }
        });
        requireFreeKeys(planned);
        assignKeys(planned.stream()
                .map(Planned::change)
                .filter(UpsertRound::inserts)
                .toList());
        if (!keepsOrder) {
            List<Planned> updates = writer.byShape(
                    planned.stream().filter(each -> !inserts(each.change)).toList(), Planned::change);
            planned.removeIf(each -> !inserts(each.change));
            planned.addAll(
                    0,
                    updates.stream()
                            .sorted(Comparator.comparingInt(
                                    each -> each.change.entity().index()))
                            .toList());
        }
        for (int start = 0, end = 1; start < planned.size(); end++) {
            ObjectChange head = planned.get(start).change;
            if (end == planned.size()
                    || planned.get(end).change.kind() != head.kind()
                    || planned.get(end).change.entity() != head.entity()) {
                send(planned.subList(start, end));
                start = end;
            }
        }
    }

    /** Whether a key whose insert was refused has a committed row, although it had none a moment before. */
    boolean wasOvertaken() {
        return !refusedKeys.isEmpty()
                && Cursors.count(writer.reader.committed(EntityKeys.fetchOf(entity, key, refusedKeys))) > 0;
    }

    private static boolean inserts(ObjectChange change) {
        return change.kind() == ObjectChange.Kind.INSERT;
    }

    private Map<Tuple, EntityRow> lookUp(Map<Tuple, GivenValues> rows) {
        List<EntityRow> found =
                writer.reader.having(entity, key, rows.keySet(), true).toList();
        writer.reader.firstHidden(found, writer.reader.restrictions()).ifPresent(hidden -> {
            throw refusal(rows, hidden, "its key belongs to a row that this context does not see");
        });
        Map<Tuple, EntityRow> stored = new HashMap<>();
        for (EntityRow row : found) {
            if (stored.put(Tuple.pick(row.values(), keyPositions), row) != null) {
                throw refusal(rows, row, "several rows of the store have its key; remove the duplicates");
            }
        }
        return stored;
    }

    private ValidationException refusal(Map<Tuple, GivenValues> rows, EntityRow match, String problem) {
        GivenValues row = rows.get(Tuple.pick(match.values(), keyPositions));
        return rules.refusal(entity, null, key.get(0).name(), (row == null ? "" : row.place()) + problem);
    }

    private BiConsumer<@Nullable String, String> refusing(Entity kind, GivenValues row) {
        return (name, problem) -> {
            throw rules.refusal(kind, null, name, row.place() + problem);
        };
    }

    /** Null if the row stays exactly as it is. */
    private @Nullable ObjectChange update(GivenValues row, EntityRow match) {
        Entity kind = match.entity();
        @Nullable Object[] after = row.over(match.values());
        AttributeSet changed = row.given().differing(match.values(), after);
        BiConsumer<@Nullable String, String> problems = refusing(kind, row);
        rules.checkUpdate(kind, after, changed, problems);
        rules.checkOwnership(kind, after, changed, problems);
        if (changed.isEmpty()) {
            return null;
        }
        rules.advanceVersion(kind, after);
        return ObjectChange.update(kind, match.values(), after);
    }

    private ObjectChange insert(GivenValues row) {
        @Nullable Object[] values = row.over(blank);
        List<Attribute> defaulted = entity.defaultedAttributes().isEmpty()
                ? List.of()
                : entity.defaultedAttributes().stream()
                        .filter(attribute -> values[attribute.index()] == null
                                && (!row.given().has(attribute.index())
                                        || entity.primaryKey().contains(attribute)))
                        .toList();
        rules.checkInsert(entity, values, defaulted, refusing(entity, row));
        rules.advanceVersion(entity, values);
        return new ObjectChange(ObjectChange.Kind.INSERT, entity, values, values, defaulted);
    }

    /** A hierarchy shares its keys, but no constraint spans the tables of horizontal sub-entities. */
    private void requireFreeKeys(List<Planned> planned) {
        Entity root = entity.root();
        if (root.concreteEntities().size() == 1) {
            return;
        }
        Map<Tuple, GivenValues> added = new HashMap<>();
        planned.stream()
                .filter(each -> inserts(each.change))
                .forEach(each -> added.put(entity.keyOf(each.change.values()), each.row));
        added.keySet().removeIf(Tuple::hasNull);
        for (EntityRow taken : writer.reader
                .having(root, root.primaryKey(), added.keySet(), false)
                .toList()) {
            GivenValues row = added.get(taken.entity().keyOf(taken.values()));
            if (row != null && taken.entity() != entity) {
                throw rules.refusal(
                        entity,
                        null,
                        entity.primaryKey().get(0).name(),
                        row.place() + "another kind of " + root + " has this primary key");
            }
        }
    }

    private void assignKeys(List<ObjectChange> inserts) {
        Attribute primary = entity.primaryKey().get(0);
        List<ObjectChange> lacking = new ArrayList<>();
        for (ObjectChange insert : inserts) {
            Object value = insert.values()[primary.index()];
            if (value instanceof Number number) {
                largestKey = Math.max(largestKey, number.longValue());
            } else if (value == null && !insert.defaulted().contains(primary)) {
                lacking.add(insert);
            }
        }
        List<Object> made = lacking.isEmpty()
                ? List.of()
                : KeyMaker.make(entity, lacking.size(), largestKey, writer.writerOf(entity));
        for (int i = 0; i < made.size(); i++) {
            lacking.get(i).values()[primary.index()] = made.get(i);
        }
    }

    private void send(List<Planned> run) {
        try {
            writer.writeRestricted(
                    run.stream().map(Planned::change).toList(),
                    at -> run.get(at).row.place());
        } catch (ConstraintException e) {
            if (e.kind() == ConstraintException.Kind.UNIQUE && inserts(run.get(0).change)) {
                refusedKeys = run.stream()
                        .map(each -> Tuple.pick(each.row.values(), keyPositions))
                        .toList();
            }
            String detail = String.valueOf(e.getMessage()).replaceFirst("^.*? constraint: ", "");
            throw new ConstraintException(e.kind(), e.entityName(), placeOf(run) + ", the store says: " + detail, e);
        } catch (UnsupportedByStoreException e) {
            throw new UnsupportedByStoreException("The store refused a value " + placeOf(run) + ". " + e.getMessage());
        }
    }

    /** A store does not say which row of a batch it has refused. */
    private static String placeOf(List<Planned> run) {
        LongSummaryStatistics numbers =
                run.stream().mapToLong(each -> each.row.number()).summaryStatistics();
        return (run.size() == 1
                        ? "in row " + numbers.getMin()
                        : "in one of the rows " + numbers.getMin() + " to " + numbers.getMax())
                + " of upsertAll";
    }
}
