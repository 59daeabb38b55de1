package dev.eof.control.save;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.UpdateRule;
import dev.eof.api.spi.ObjectChange.Kind;
import dev.eof.api.value.Tuple;
import dev.eof.control.objects.Awaiting;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Pending;
import dev.eof.control.save.Operation.Dependency;
import dev.eof.control.save.Operation.Dependency.Reason;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Works out which writes must precede which, from foreign keys and unique keys. */
final class Dependencies {
    private record Row(Object constraint, Tuple key) {}

    private final Map<Row, Operation> inserted = new HashMap<>();
    private final Map<Row, Operation> deleted = new HashMap<>();
    private final Map<Row, Operation> freed = new HashMap<>();

    private boolean any;

    private Dependencies() {}

    /** Links the operations, and tells whether there is any link. */
    static boolean link(List<Operation> operations) {
        Dependencies dependencies = new Dependencies();
        Set<ForeignKey> held = new HashSet<>();
        operations.stream().map(Operation::entity).distinct().forEach(entity -> held.addAll(entity.foreignKeys()));
        operations.forEach(operation -> dependencies.index(operation, held));
        operations.forEach(dependencies::link);
        dependencies.linkEmbedded(operations);
        return dependencies.any;
    }

    private void index(Operation operation, Set<ForeignKey> held) {
        for (ForeignKey foreignKey : operation.kind == Kind.UPDATE
                ? List.<ForeignKey>of()
                : operation.entity().referringKeys()) {
            if (held.contains(foreignKey)) {
                (operation.kind == Kind.INSERT ? inserted : deleted)
                        .put(new Row(foreignKey, foreignKey.keyOf(operation.values)), operation);
            }
        }
        for (ForeignKey foreignKey :
                operation.kind == Kind.UPDATE ? operation.entity().referringKeys() : List.<ForeignKey>of()) {
            // Holders that follow a changed value can refer to it only once the update has made it.
            if (foreignKey.updateRule() != UpdateRule.NO_ACTION
                    && !foreignKey.keyOf(operation.base).equals(foreignKey.keyOf(operation.values))) {
                inserted.put(new Row(foreignKey, foreignKey.keyOf(operation.values)), operation);
            }
        }
        if (operation.kind != Kind.INSERT) {
            eachUniqueChange(operation, operation.base, (row, attributes) -> freed.put(row, operation));
        }
    }

    private void link(Operation operation) {
        for (ForeignKey foreignKey : inserted.isEmpty() && deleted.isEmpty()
                ? List.<ForeignKey>of()
                : operation.entity().foreignKeys()) {
            if (operation.kind == Kind.UPDATE
                    && !foreignKey.differs(operation.base, operation.values)
                    && !refersToReplacedRow(operation, foreignKey)) {
                continue;
            }
            for (Tuple key : operation.kind == Kind.DELETE ? List.<Tuple>of() : foreignKey.keysIn(operation.values)) {
                Operation target = inserted.get(new Row(foreignKey, key));
                if (target != null
                        && (Pending.occursIn(key)
                                || (target != operation && enforced(foreignKey, operation, target)))) {
                    add(target, operation, Reason.REFERENCE, foreignKey.attributes());
                }
            }
            for (Tuple key : operation.kind == Kind.INSERT ? List.<Tuple>of() : foreignKey.keysIn(operation.base)) {
                Operation target = deleted.get(new Row(foreignKey, key));
                if (target != null && enforced(foreignKey, operation, target)) {
                    add(operation, target, Reason.RELEASE, foreignKey.attributes());
                }
            }
        }
        if (operation.kind != Kind.DELETE && !freed.isEmpty()) {
            eachUniqueChange(operation, operation.values, (row, attributes) -> {
                Operation holder = freed.get(row);
                if (holder != null) {
                    add(holder, operation, Reason.UNIQUE, attributes);
                }
            });
        }
    }

    /** A row waits for the keys by which the objects embedded in it refer to new ones. */
    private void linkEmbedded(List<Operation> operations) {
        Map<ManagedObject, Operation> awaited = new HashMap<>();
        for (Operation operation : operations) {
            for (Embedding embedding : operation.entity().embeddings()) {
                if (operation.kind != Kind.DELETE
                        && operation.values[embedding.field().index()] instanceof Awaiting field) {
                    if (awaited.isEmpty()) {
                        operations.stream()
                                .filter(each -> each.kind == Kind.INSERT)
                                .forEach(each -> awaited.put(each.object, each));
                    }
                    Awaiting.standInsOf(field).stream()
                            .map(standIn -> awaited.get(standIn.origin()))
                            .filter(Objects::nonNull)
                            .distinct()
                            .forEach(insert -> add(insert, operation, Reason.REFERENCE, List.of(embedding.field())));
                }
            }
        }
    }

    private boolean refersToReplacedRow(Operation holder, ForeignKey foreignKey) {
        return foreignKey.keysIn(holder.values).stream()
                .map(key -> new Row(foreignKey, key))
                .anyMatch(row -> deleted.containsKey(row) && inserted.containsKey(row));
    }

    /** No store enforces a reference into another, and one without transactions has no foreign keys. */
    private static boolean enforced(ForeignKey foreignKey, Operation holder, Operation target) {
        return holder.participant == target.participant
                && !foreignKey.isList()
                && holder.participant.store.store().hasTransactions();
    }

    private static void eachUniqueChange(
            Operation operation, @Nullable Object[] values, BiConsumer<Row, List<Attribute>> action) {
        Entity entity = operation.entity();
        ifChanged(operation, entity.primaryKey(), values, action);
        entity.uniqueKeys().forEach(attributes -> ifChanged(operation, attributes, values, action));
    }

    private static void ifChanged(
            Operation operation,
            List<Attribute> attributes,
            @Nullable Object[] values,
            BiConsumer<Row, List<Attribute>> action) {
        int[] positions = Attribute.indexes(attributes);
        Tuple key = Tuple.pick(values, positions);
        boolean changes = operation.kind != Kind.UPDATE
                || !Tuple.pick(operation.base, positions).equals(Tuple.pick(operation.values, positions));
        if (changes && !key.hasNull()) {
            action.accept(
                    new Row(
                            List.of(
                                    operation.entity().root(),
                                    attributes.stream().map(Attribute::name).toList()),
                            key),
                    attributes);
        }
    }

    private void add(Operation first, Operation then, Reason reason, List<Attribute> attributes) {
        Dependency.add(first, then, reason, attributes);
        any = true;
    }
}
