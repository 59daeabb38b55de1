package dev.eof.control.bulk;

import dev.eof.api.exchange.Batching;
import dev.eof.api.exchange.EntityRow;
import dev.eof.api.internal.BatchReader;
import dev.eof.api.model.DeleteRule;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.Relationship;
import dev.eof.api.spi.BulkWrite;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.value.Tuple;
import dev.eof.control.objects.EntityLayout;
import dev.eof.control.properties.DeleteRules;
import dev.eof.control.properties.KeyWriter;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One call of {@code deleteAll}. It first finds every row that is to go and checks the rules, which writes nothing. Then
 * it nullifies the members that stay, and has {@link DeleteOrder} delete the rest.
 */
final class BulkDelete {
    private final BulkWriter writer;
    private final BulkReader reader;
    private final RowRules rules;

    BulkDelete(BulkWriter writer) {
        this.writer = writer;
        this.reader = writer.reader;
        this.rules = writer.rules;
    }

    /** An owned row whose only owner lets go of it is an orphan, which a save deletes. */
    static boolean cascades(Entity owner, Relationship relationship) {
        return relationship.deleteRule(owner) == DeleteRule.CASCADE
                || (nullifies(owner, relationship)
                        && relationship.ownsDestination()
                        && relationship.destination().foreignKeys().stream()
                                .filter(key -> key != relationship.foreignKey())
                                .flatMap(key -> key.relationships().stream())
                                .noneMatch(other -> other.ownsDestination() && !other.sourceHoldsKey()));
    }

    static boolean nullifies(Entity owner, Relationship relationship) {
        return relationship.deleteRule(owner) == DeleteRule.NULLIFY && DeleteRules.concernsMembers(owner, relationship);
    }

    long run(Matches matches) {
        try (DoomedRows doomed = new DoomedRows()) {
            boolean plain = matches.kinds().stream().allMatch(this::hasNoRules);
            long pushed = matches.pushDownOrSelect(
                    writer,
                    (kind, where) -> plain ? BulkWrite.delete(kind.table(), where) : null,
                    (kind, key) -> doomed.add(writable(kind), key));
            long count = pushed + doomed.keys.size();
            doomed.keys.forEachBatch((kind, keys) -> follow(
                    kind,
                    keys,
                    each -> cascades(kind, each),
                    (relationship, owners) -> cascade(relationship, owners, doomed)));
            Set<Relationship> withSurvivors = new HashSet<>();
            doomed.keys.forEachBatch((kind, keys) ->
                    follow(kind, keys, each -> needsCheck(kind, each), (relationship, owners) -> {
                        if (check(kind, relationship, owners, doomed)) {
                            withSurvivors.add(relationship);
                        }
                    }));
            doomed.keys.forEachBatch((kind, keys) -> follow(
                    kind,
                    keys,
                    each -> withSurvivors.contains(each) && nullifies(kind, each),
                    (relationship, owners) -> nullify(relationship, owners, doomed)));
            new DeleteOrder(writer, doomed).deleteAll();
            return count;
        }
    }

    /** Some stores check a reference within one table row by row, so such rows have to be deleted in order. */
    private boolean hasNoRules(Entity kind) {
        return kind.relationships().stream().noneMatch(each -> cascades(kind, each) || needsCheck(kind, each))
                && kind.foreignKeys().stream().noneMatch(key -> key.target().root() == kind.root());
    }

    private boolean needsCheck(Entity owner, Relationship relationship) {
        return relationship.deleteRule(owner) == DeleteRule.DENY
                || (nullifies(owner, relationship) && !cascades(owner, relationship))
                || (relationship.deleteRule(owner) == DeleteRule.STORE
                        && writer.restricted.guards(relationship.destination()));
    }

    private Entity writable(Entity kind) {
        if (kind.isReadOnly()) {
            throw rules.refusal(kind, null, null, kind + " is read-only");
        }
        return kind;
    }

    /** The destinations are read again under a lock, which spares one that someone has just moved away. */
    private void cascade(Relationship relationship, Map<Tuple, @Nullable Object[]> owners, DoomedRows doomed) {
        try (EntityKeySpools found = new EntityKeySpools()) {
            forEachBatch(
                    relationship,
                    owners,
                    rows -> rows.stream()
                            .filter(row -> !doomed.has(row))
                            .forEach(row -> found.add(
                                    writable(row.entity()), row.entity().keyOf(row.values()))));
            found.forEachBatch((kind, keys) -> reader.byKey(kind, keys, rows -> {
                List<EntityRow> reached = rows.stream()
                        .filter(row -> joinValues(relationship, row).stream().anyMatch(owners::containsKey))
                        .map(row -> new EntityRow(kind, row))
                        .toList();
                writer.restricted.checkReached(relationship, reached);
                reached.forEach(row -> doomed.add(kind, kind.keyOf(row.values())));
            }));
        }
    }

    /** The values by which a relationship leads to one of its destinations. */
    private static List<Tuple> joinValues(Relationship relationship, @Nullable Object[] destination) {
        ForeignKey key = relationship.foreignKey();
        return relationship.sourceHoldsKey() ? List.of(key.keyOf(destination)) : key.keysIn(destination);
    }

    /** Gives some relationships of an entity to an action, each with those of its rows that have something to join by. */
    private void follow(
            Entity kind,
            List<Tuple> keys,
            Predicate<Relationship> which,
            BiConsumer<Relationship, Map<Tuple, @Nullable Object[]>> action) {
        List<Relationship> relationships =
                kind.relationships().stream().filter(which).toList();
        Consumer<List<@Nullable Object[]>> followAll = rows -> relationships.forEach(relationship -> {
            ForeignKey key = relationship.foreignKey();
            Map<Tuple, @Nullable Object[]> owners = new LinkedHashMap<>();
            for (@Nullable Object[] row : rows) {
                (relationship.sourceHoldsKey() ? key.keysIn(row) : List.of(key.keyOf(row)))
                        .forEach(value -> owners.put(value, row));
            }
            owners.keySet().removeIf(Tuple::hasNull);
            action.accept(relationship, owners);
        });
        if (relationships.stream()
                .allMatch(each -> !each.sourceHoldsKey() && each.foreignKey().refersToPrimaryKey())) {
            followAll.accept(keys.stream()
                    .map(key -> kind.snapshotOf(kind.primaryKey(), key.toList().toArray()))
                    .toList());
        } else {
            reader.byKey(kind, keys, followAll);
        }
    }

    private void forEachBatch(
            Relationship relationship, Map<Tuple, @Nullable Object[]> owners, Consumer<List<EntityRow>> action) {
        ForeignKey key = relationship.foreignKey();
        Entity destination = relationship.destination();
        try (Cursor<EntityRow> rows = reader.having(
                destination,
                relationship.sourceHoldsKey() ? key.targetAttributes() : key.attributes(),
                owners.keySet(),
                false)) {
            BatchReader<EntityRow> batches =
                    new BatchReader<>(rows::next, Batching.SIZE, row -> BatchReader.weightOf(row.values()));
            for (List<EntityRow> some = batches.next(); !some.isEmpty(); some = batches.next()) {
                action.accept(some);
            }
        }
    }

    /** Throws if a rule forbids the delete. Tells whether the relationship has destinations that stay. */
    private boolean check(
            Entity kind, Relationship relationship, Map<Tuple, @Nullable Object[]> owners, DoomedRows doomed) {
        AtomicBoolean found = new AtomicBoolean();
        forEachBatch(relationship, owners, rows -> {
            List<EntityRow> staying =
                    rows.stream().filter(row -> !doomed.has(row)).toList();
            if (!staying.isEmpty() && relationship.deleteRule(kind) == DeleteRule.DENY) {
                throw rules.refusal(
                        kind,
                        joinValues(relationship, staying.get(0).values()).stream()
                                .map(owners::get)
                                .filter(Objects::nonNull)
                                .findFirst()
                                .orElse(null),
                        relationship.name(),
                        "cannot be deleted while this relationship has objects; delete or move them first");
            }
            writer.restricted.checkReached(relationship, staying);
            if (nullifies(kind, relationship)) {
                staying.forEach(row -> nullified(row.entity(), row.values(), relationship, owners.keySet()));
            }
            found.compareAndSet(false, !staying.isEmpty());
        });
        return found.get();
    }

    private void nullify(Relationship relationship, Map<Tuple, @Nullable Object[]> owners, DoomedRows doomed) {
        try (EntityKeySpools members = new EntityKeySpools()) {
            forEachBatch(
                    relationship,
                    owners,
                    rows -> rows.stream()
                            .filter(row -> !doomed.has(row) && !row.entity().isReadOnly())
                            .forEach(row ->
                                    members.add(row.entity(), row.entity().keyOf(row.values()))));
            members.forEachBatch((kind, keys) -> reader.byKey(
                    kind,
                    keys,
                    rows -> writer.updateRestricted(rows.stream()
                            .map(row ->
                                    ObjectChange.update(kind, row, nullified(kind, row, relationship, owners.keySet())))
                            .toList())));
        }
    }

    /** A member's values once it refers to none of some keys. Throws if it may not have them. */
    private @Nullable Object[] nullified(
            Entity kind, @Nullable Object[] row, Relationship relationship, Set<Tuple> gone) {
        ForeignKey key = relationship.foreignKey();
        if ((relationship.destination().isReadOnly() && kind.isReadOnly())
                || key.keysIn(row).stream().noneMatch(gone::contains)) {
            return row;
        }
        EntityLayout layout = rules.layoutOf(kind);
        @Nullable Object[] after = row.clone();
        if (key.isList()) {
            after[key.attributes().get(0).index()] = key.keysIn(row).stream()
                    .filter(value -> !gone.contains(value))
                    .map(value -> value.get(0))
                    .toList();
        } else {
            KeyWriter.columnsToClear(layout, row, key, reader.restrictions()).forEach(column -> after[column.index()] = null);
        }
        rules.checkUpdate(kind, after, layout.all.differing(row, after), (name, problem) -> {
            throw rules.refusal(kind, row, name, problem + ", but deleteAll would nullify it");
        });
        rules.advanceVersion(kind, after);
        return after;
    }
}
