package dev.eof.control.bulk;

import dev.eof.api.exchange.Batching;
import dev.eof.api.exchange.EmbeddedLayout;
import dev.eof.api.exchange.EntityRow;
import dev.eof.api.internal.BatchReader;
import dev.eof.api.model.DeleteRule;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.Relationship;
import dev.eof.api.spi.BulkWrite;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.value.Tuple;
import dev.eof.control.properties.DeleteRules;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One call of {@code deleteAll}. It first finds every row that is to go and checks the rules, which writes nothing. Then
 * a {@link HomeRewriter} nullifies the members that stay and removes embedded objects, and {@link DeleteOrder} deletes the rest.
 */
final class BulkDelete {
    private final BulkWriter writer;
    private final BulkReader reader;
    private final RowRules rules;
    private final Nullifications nullifications;
    private final HomeRewriter rewriter;

    BulkDelete(BulkWriter writer) {
        this.nullifications = new Nullifications(writer);
        this.rewriter = new HomeRewriter(writer);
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

    /** It can run once. */
    long run(Matches matches) {
        try (rewriter;
                RowSet doomed = new RowSet()) {
            long count = select(matches, doomed) + doomed.keys.size();
            doomed.keys.forEachBatch((kind, keys) -> {
                descend(kind, keys, doomed);
                follow(
                        kind,
                        keys,
                        each -> leadsOut(each) && cascades(kind, each),
                        (relationship, owners) -> cascade(relationship, owners, doomed));
            });
            doomed.keys.forEachBatch((kind, keys) -> {
                follow(
                        kind,
                        keys,
                        each -> needsCheck(kind, each),
                        (relationship, owners) -> check(kind, relationship, owners, doomed));
                if (isRequiredInside(kind)) {
                    reader.byKey(
                            kind,
                            keys,
                            rows -> writer.admitEmbedded(rows.stream()
                                    .map(row -> ObjectChange.delete(kind, row))
                                    .toList()));
                }
            });
            rewriter.rewrite(
                    (kind, row) -> doomed.has(kind, kind.keyOf(row)) ? null : nullifications.applyTo(kind, row));
            new DeleteOrder(writer, doomed).deleteAll();
            return count;
        }
    }

    /** Adds the matches to the doomed rows, except for those that a statement deletes at once, whose number it gives. */
    private long select(Matches matches, RowSet doomed) {
        if (matches.embedded != null) {
            matches.embedded.select(reader, doomed, rewriter);
            return 0;
        }
        boolean plain = matches.kinds().stream().allMatch(this::hasNoRules);
        return matches.pushDownOrSelect(
                writer,
                (kind, where) -> plain ? BulkWrite.delete(kind.table(), where) : null,
                (kind, key) -> doomed.add(writable(kind), key));
    }

    private static boolean leadsOut(Relationship relationship) {
        return relationship.isFlattened() || !relationship.foreignKey().isEmbedding();
    }

    private static boolean isRequiredInside(Entity kind) {
        return kind.embedding().isPresent() && RequiredMembers.concerns(kind);
    }

    /** Whether embedded objects can go with their owner without a look at them. */
    private boolean goUnseen(Embedding embedding) {
        Entity kind = embedding.entity();
        return hasNoRules(kind) && !isRequiredInside(kind) && !writer.restricted.guardsByOwnValues(kind);
    }

    /** Dooms the objects inside doomed rows, so that their own rules are applied. */
    private void descend(Entity kind, List<Tuple> keys, RowSet doomed) {
        List<Embedding> embeddings =
                kind.embeddings().stream().filter(each -> !goUnseen(each)).toList();
        if (embeddings.isEmpty()) {
            return;
        }
        reader.byKey(kind, keys, owners -> {
            for (Embedding embedding : embeddings) {
                Entity inner = embedding.entity();
                EmbeddedLayout layout = new EmbeddedLayout(embedding);
                List<EntityRow> members = owners.stream()
                        .flatMap(owner -> Homes.membersOf(layout, owner).stream())
                        .map(member -> new EntityRow(inner, member))
                        .toList();
                writer.restricted.checkReached(embedding.relationship(), members);
                members.forEach(member -> doomed.add(inner, inner.keyOf(member.values())));
            }
        });
    }

    /** Some stores check a reference within one table row by row, so such rows have to be deleted in order. */
    private boolean hasNoRules(Entity kind) {
        return kind.relationships().stream()
                        .noneMatch(each -> (leadsOut(each) && cascades(kind, each)) || needsCheck(kind, each))
                && kind.embeddings().stream().allMatch(this::goUnseen)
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
    private void cascade(Relationship relationship, Map<Tuple, @Nullable Object[]> owners, RowSet doomed) {
        try (EntityKeySpools found = new EntityKeySpools()) {
            forEachBatch(
                    relationship,
                    owners,
                    rows -> rows.stream()
                            .filter(row -> !doomed.covers(row))
                            .forEach(row -> found.add(
                                    writable(row.entity()), row.entity().keyOf(row.values()))));
            found.forEachBatch((kind, keys) -> reader.withNeighbours(kind, keys, rows -> {
                List<EntityRow> reached = rows.stream()
                        .filter(row -> joinValues(relationship, row).stream().anyMatch(owners::containsKey))
                        .map(row -> new EntityRow(kind, row))
                        .toList();
                writer.restricted.checkReached(relationship, reached);
                reached.forEach(row -> doomed.add(kind, kind.keyOf(row.values())));
                if (kind.embedding().isPresent()) {
                    reached.forEach(rewriter::pin);
                }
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

    /** Throws if a rule forbids the delete. Notes the members that are to be nullified. */
    private void check(Entity kind, Relationship relationship, Map<Tuple, @Nullable Object[]> owners, RowSet doomed) {

        forEachBatch(relationship, owners, rows -> {
            List<EntityRow> staying =
                    rows.stream().filter(row -> !doomed.covers(row)).toList();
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
                nullifications.add(relationship, owners.keySet(), staying);
                staying.stream().filter(row -> !row.entity().isReadOnly()).forEach(rewriter::note);
            }
        });
    }
}
