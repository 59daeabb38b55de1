package dev.eof.control.bulk;

import dev.eof.api.LockException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.exchange.SaveEffects;
import dev.eof.api.model.DeleteRule;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.UpdateRule;
import dev.eof.api.spi.BulkWrite;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.spi.ObjectContext;
import dev.eof.api.spi.StoreTransaction;
import dev.eof.api.value.Tuple;
import dev.eof.control.journal.BulkShare;
import dev.eof.control.objects.AttributeSet;
import dev.eof.control.save.BulkTransaction;
import dev.eof.control.save.SaveParts;
import dev.eof.control.store.Stores;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.function.IntFunction;

/** Makes the writes of one bulk change, and keeps them within the context's restrictions and the required to-manys. */
final class BulkWriter implements AutoCloseable {
    final BulkReader reader;
    final RowRules rules;
    final BulkRestrictions restricted;
    final Survivors survivors;

    private final Stores stores;
    private final ObjectContext context;
    private final BulkTransaction transaction;
    private final RequiredMembers required;
    private final Map<Entity, StoreTransaction> writers = new HashMap<>(2);
    private final Map<Entity, AttributeSet> written = new HashMap<>(2);
    private boolean tried;

    BulkWriter(SaveParts parts, Stores stores) {
        this.stores = stores;
        this.context = parts.intake().scope().context;
        this.transaction = parts.bulk();
        this.reader = new BulkReader(parts);
        this.rules = new RowRules(parts);
        this.survivors = new Survivors(parts.intake().identities());
        this.restricted = new BulkRestrictions(reader, rules);
        this.required = new RequiredMembers(reader, rules);
    }

    /** Whether a store may hold some of this change. */
    boolean hasTried() {
        return tried;
    }

    boolean hasWritten() {
        return !written.isEmpty();
    }

    /** The attributes that this change has set in some row of an entity. */
    AttributeSet attributesWritten(Entity entity) {
        AttributeSet attributes = written.getOrDefault(entity, AttributeSet.NONE);
        for (ForeignKey key : entity.foreignKeys()) {
            if (key.updateRule() == UpdateRule.STORE
                    || key.relationships().stream().anyMatch(each -> each.deleteRule() == DeleteRule.STORE)) {
                attributes = attributes.plus(AttributeSet.of(key.attributes()));
            }
        }
        return attributes;
    }

    boolean inOneStore(Entity one, Entity other) {
        return stores.of(one.model()) == stores.of(other.model());
    }

    /** Whether the store's triggers may carry a change of an entity to other rows. */
    boolean writesOtherRows(Entity entity) {
        return entity.concreteEntities().stream()
                .anyMatch(kind ->
                        !kind.isReadOnly() && SaveEffects.of(writerOf(kind)).writesOtherRows(kind));
    }

    StoreTransaction writerOf(Entity entity) {
        StoreTransaction writer = writers.get(entity);
        if (writer == null) {
            writer = transaction.shareOf(entity).hold.writer();
            SaveEffects.of(writer).willWrite(List.of(entity));
            if (writer.mode() != StoreTransaction.Mode.ATOMIC) {
                throw BulkTransaction.cannotTakeBack(entity);
            }
            writers.put(entity, writer);
        }
        return writer;
    }

    /** Has the store change all matching rows by itself, and gives their number. Empty if they must be read instead. */
    OptionalLong pushDown(BulkWrite write) {
        Entity entity = write.table().entity();
        BulkShare share = transaction.shareOf(entity);
        if (entity.tables().size() > 1
                || entity.isReadOnly()
                || RequiredMembers.concerns(entity, write)
                || restricted.concerns(entity, write.columns())
                || !share.hold.readsBulkWrites()
                || !share.mayLead(context)) {
            return OptionalLong.empty();
        }
        StoreTransaction writer = writerOf(entity);
        boolean triedBefore = tried;
        tried = true;
        OptionalLong count;
        try {
            count = writer.writeAll(write);
        } catch (ArithmeticException e) {
            throw rules.refusal(entity, null, write.additions().get(0).column().name(), RowRules.OVERFLOW);
        } catch (UnsupportedByStoreException refusedValue) {
            tried = triedBefore || refusedValue.getCause() != null;
            throw refusedValue;
        }
        tried = triedBefore || count.orElse(0) > 0;
        if (count.orElse(0) > 0) {
            share.wroteUnrecorded(entity);
            written.merge(entity, AttributeSet.of(write.columns()), AttributeSet::plus);
        }
        return count;
    }

    /** Deletes rows of a concrete entity. A few rows are no reason for their store to take the lead of the save. */
    void delete(Entity entity, List<Tuple> keys) {
        Condition some = new Condition.In(entity.primaryKey(), new LinkedHashSet<>(keys));
        if (!transaction.shareOf(entity).needsNoRecord()
                || pushDown(BulkWrite.delete(entity.table(), some)).isEmpty()) {
            reader.byKey(
                    entity,
                    keys,
                    rows -> write(rows.stream()
                            .map(row -> ObjectChange.delete(entity, row))
                            .toList()));
        }
    }

    /** Writes inserts or updates of one concrete entity, unless the restrictions forbid one. Each has a place for messages. */
    void writeRestricted(List<ObjectChange> changes, IntFunction<String> place) {
        restricted.checkBefore(changes, place);
        write(changes);
        restricted.checkAfter(changes, place);
    }

    /** Writes those updates of one concrete entity that change something. */
    void updateRestricted(List<ObjectChange> updates) {
        List<ObjectChange> changes = byShape(updates, Function.identity());
        if (!changes.isEmpty()) {
            writeRestricted(changes, unused -> "");
        }
    }

    /** Judges changes of one kind and embedded entity, which the writes of their homes are to make. */
    void admitEmbedded(List<ObjectChange> changes) {
        if (changes.get(0).kind() == ObjectChange.Kind.UPDATE) {
            restricted.checkBefore(changes, unused -> "");
        }
        required.note(changes);
    }

    /** Puts the updates that change the same attributes together, so that they share statements, and drops empty ones. */
    <T> List<T> byShape(List<T> updates, Function<T, ObjectChange> changeOf) {
        Map<AttributeSet, List<T>> shapes = new LinkedHashMap<>();
        for (T update : updates) {
            ObjectChange change = changeOf.apply(update);
            shapes.computeIfAbsent(
                            rules.layoutOf(change.entity()).all.differing(change.base(), change.values()),
                            unused -> new ArrayList<>())
                    .add(update);
        }
        shapes.remove(AttributeSet.NONE);
        return shapes.values().stream().flatMap(List::stream).toList();
    }

    /** Writes changes of one kind and concrete entity. */
    void write(List<ObjectChange> changes) {
        ObjectChange first = changes.get(0);
        Entity entity = first.entity();
        StoreTransaction writer = writerOf(entity);
        required.note(changes);
        tried = true;
        if (!writer.write(changes)) {
            throw LockException.aborted("Someone else changed a row of " + entity + " during a bulk change.", null);
        }
        AttributeSet attributes = written.getOrDefault(entity, AttributeSet.NONE);
        for (ObjectChange change : first.kind() == ObjectChange.Kind.UPDATE ? changes : List.<ObjectChange>of()) {
            attributes = attributes.plus(
                    rules.layoutOf(entity).all.minus(attributes).differing(change.base(), change.values()));
        }
        written.put(entity, attributes);
        // A replay must store the very values that the store made this time.
        transaction
                .shareOf(entity)
                .wrote(
                        entity.defaultedAttributes().isEmpty() || first.kind() != ObjectChange.Kind.INSERT
                                ? changes
                                : changes.stream()
                                        .map(change -> ObjectChange.insert(entity, change.values()))
                                        .toList(),
                        context);
    }

    /** Checks what can be judged only when all is written. */
    void finish() {
        if (hasWritten()) {
            required.check();
            restricted.checkPaths();
        }
    }

    @Override
    public void close() {
        try (restricted) {
            required.close();
        }
    }
}
