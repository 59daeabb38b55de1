package dev.eof.access.rows;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.TableEffect;
import dev.eof.api.model.DeleteRule;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.Table;
import dev.eof.api.model.UpdateRule;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.value.Tuple;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns the changes of one save into batches of row writes, and learns what the store made of them. */
public final class RowWriter {
    private final Adaptor adaptor;
    private final RowReader reader;
    private final Map<Table, Set<TableEffect>> effects = new HashMap<>(2);
    private final Map<ObjectChange, @Nullable Object[]> rowsAfter = new HashMap<>(2);
    private final Map<Entity, Set<Tuple>> randomKeys = new HashMap<>(2);
    private RowChanges.Guard guard;

    /** With {@code compares}, writes compare the locking attributes, and otherwise only the key. */
    public RowWriter(Adaptor adaptor, RowReader reader, boolean compares) {
        this.adaptor = adaptor;
        this.reader = reader;
        this.guard = compares ? RowChanges.Guard.VALUES : RowChanges.Guard.KEY;
    }

    /** Notes the primary keys that the save has drawn at random for an entity. */
    public void noteRandomKeys(Entity entity, List<Object> keys) {
        randomKeys.put(entity, keys.stream().map(key -> Tuple.of(key)).collect(Collectors.toSet()));
    }

    /** Whether one of an entity's tables has an effect. */
    public boolean has(AdaptorChannel channel, Entity entity, TableEffect effect) {
        for (Table table : entity.tables()) {
            if (effectsOf(channel, table).contains(effect)) {
                return true;
            }
        }
        return false;
    }

    /** Whether any table of the save so far has an effect. */
    public boolean hasMet(TableEffect effect) {
        return effects.values().stream().anyMatch(some -> some.contains(effect));
    }

    private Set<TableEffect> effectsOf(AdaptorChannel channel, Table table) {
        return effects.computeIfAbsent(table, unused -> {
            Set<TableEffect> known = channel.effectsOf(table);
            return !table.entity().isReadBack()
                    ? known
                    : Stream.concat(known.stream(), Stream.of(TableEffect.ALTERS_VALUES, TableEffect.WRITES_OTHER_ROWS))
                            .collect(Collectors.toSet());
        });
    }

    /**
     * Compares and locks the rows of all the save's changes now, if one write could alter a row that a later one
     * expects. The store's own doing would otherwise look like someone else's.
     *
     * @return false on a conflict
     */
    public boolean verify(AdaptorChannel channel, List<ObjectChange> changes) {
        if (!mayInterfere(channel, changes)) {
            return true;
        }
        Set<List<Object>> seen = new HashSet<>();
        Map<Entity, List<ObjectChange>> expecting = new TreeMap<>(Comparator.comparingInt(Entity::index));
        for (ObjectChange change : changes) {
            if (seen.add(rowOf(change)) && change.kind() != ObjectChange.Kind.INSERT) {
                expecting
                        .computeIfAbsent(change.entity(), unused -> new ArrayList<>())
                        .add(change);
            }
        }
        for (List<ObjectChange> some : expecting.values()) {
            for (Table table : some.get(0).entity().tables()) {
                if (!new RowChanges(target(channel, table), guard, rowsAfter).lock(some)) {
                    return false;
                }
            }
        }
        guard = RowChanges.Guard.LOCKED;
        return true;
    }

    private boolean mayInterfere(AdaptorChannel channel, List<ObjectChange> changes) {
        Set<List<Object>> altered = new HashSet<>();
        for (ObjectChange change : changes) {
            Entity entity = change.entity();
            boolean alters = entity.hasValuesFromStore()
                    || !entity.defaultedAttributes().isEmpty()
                    || has(channel, entity, TableEffect.ALTERS_VALUES);
            if (has(channel, entity, TableEffect.WRITES_OTHER_ROWS)
                    || movesHolders(change)
                    || (alters && !altered.add(rowOf(change)))) {
                return true;
            }
        }
        return false;
    }

    /** Whether a foreign key of the store may change the rows that refer to this one. */
    private static boolean movesHolders(ObjectChange change) {
        for (ForeignKey key : change.entity().referringKeys()) {
            boolean moves = change.kind() == ObjectChange.Kind.DELETE
                    ? key.relationships().stream().anyMatch(each -> each.deleteRule() == DeleteRule.STORE)
                    : key.updateRule() != UpdateRule.NO_ACTION
                            && !key.keyOf(change.base()).equals(key.keyOf(change.values()));
            if (moves) {
                return true;
            }
        }
        return false;
    }

    private static List<Object> rowOf(ObjectChange change) {
        return List.of(change.entity(), WrittenTable.keyOf(change));
    }

    /**
     * Writes changes of one kind and entity in an open transaction.
     *
     * @return false on a conflict
     */
    public boolean write(AdaptorChannel channel, List<ObjectChange> changes) {
        ObjectChange first = changes.get(0);
        List<Table> tables = new ArrayList<>(first.entity().tables());
        if (first.kind() == ObjectChange.Kind.DELETE) {
            Collections.reverse(tables);
        }
        for (Table table : tables) {
            rowsAfter.clear();
            if (first.kind() == ObjectChange.Kind.INSERT) {
                new RowInserts(target(channel, table), rowsAfter, randomKeys.getOrDefault(first.entity(), Set.of()))
                        .write(changes);
            } else if (!new RowChanges(target(channel, table), guard, rowsAfter).write(changes)) {
                return false;
            }
        }
        return true;
    }

    /** The whole row of a change in the last batch, if writing it has shown that; otherwise null. */
    public @Nullable Object @Nullable [] rowAfter(ObjectChange change) {
        return change.entity().tables().size() == 1 ? rowsAfter.get(change) : null;
    }

    private WrittenTable target(AdaptorChannel channel, Table table) {
        return new WrittenTable(adaptor, reader, channel, table, effectsOf(channel, table));
    }
}
