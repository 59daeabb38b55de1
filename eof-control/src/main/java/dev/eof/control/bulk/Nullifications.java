package dev.eof.control.bulk;

import dev.eof.api.exchange.EntityRow;
import dev.eof.api.exchange.KeyDigests;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.Relationship;
import dev.eof.api.value.Tuple;
import dev.eof.control.objects.EntityLayout;
import dev.eof.control.properties.KeyWriter;
import dev.eof.control.restriction.Restrictions;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The references that one {@code deleteAll} is to clear, so that a row loses all of its own in one write. */
final class Nullifications {
    private final RowRules rules;
    private final Restrictions restrictions;
    private final Map<Relationship, KeyDigests> gone = new LinkedHashMap<>();

    Nullifications(BulkWriter writer) {
        this.rules = writer.rules;
        this.restrictions = writer.reader.restrictions();
    }

    /** Notes that a relationship's members are to refer to none of some keys. Throws if one of these members must. */
    void add(Relationship relationship, Set<Tuple> keys, List<EntityRow> members) {
        Set<Tuple> held = new HashSet<>();
        for (EntityRow member : members) {
            cleared(member.entity(), member.values(), relationship, keys::contains);
            held.addAll(relationship.foreignKey().keysIn(member.values()));
        }
        held.stream()
                .filter(keys::contains)
                .forEach(key -> gone.computeIfAbsent(relationship, unused -> new KeyDigests())
                        .add(relationship.source(), key));
    }

    /** A row without the references that have been noted; the same array if it has none. */
    @Nullable
    Object[] applyTo(Entity kind, @Nullable Object[] row) {
        @Nullable Object[] after = row;
        for (Map.Entry<Relationship, KeyDigests> entry : gone.entrySet()) {
            Relationship relationship = entry.getKey();
            if (kind.isKindOf(relationship.destination())) {
                after = cleared(
                        kind, after, relationship, key -> entry.getValue().has(relationship.source(), key));
            }
        }
        return after;
    }

    private @Nullable Object[] cleared(
            Entity kind, @Nullable Object[] row, Relationship relationship, Predicate<Tuple> isGone) {
        ForeignKey key = relationship.foreignKey();
        if ((relationship.destination().isReadOnly() && kind.isReadOnly())
                || key.keysIn(row).stream().noneMatch(isGone)) {
            return row;
        }
        EntityLayout layout = rules.layoutOf(kind);
        @Nullable Object[] after = row.clone();
        if (key.isList()) {
            after[key.attributes().get(0).index()] = key.keysIn(row).stream()
                    .filter(isGone.negate())
                    .map(value -> value.get(0))
                    .toList();
        } else {
            KeyWriter.columnsToClear(layout, row, key, restrictions).forEach(column -> after[column.index()] = null);
        }
        rules.checkUpdate(kind, after, layout.all.differing(row, after), (name, problem) -> {
            throw rules.refusal(kind, row, name, problem + ", but deleteAll would nullify it");
        });
        return after;
    }
}
