package dev.eof.control.bulk;

import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.exchange.EntityKeys;
import dev.eof.api.exchange.EntityRow;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.Relationship;
import dev.eof.api.spi.BulkWrite;
import dev.eof.api.spi.ObjectChange;
import dev.eof.control.objects.AttributeSet;
import dev.eof.control.restriction.Restrictions;
import dev.eof.control.store.Cleanup;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Notes the owners that a bulk change takes members from, and refuses it if a required relationship ends up empty. */
final class RequiredMembers implements AutoCloseable {
    private final BulkReader reader;
    private final RowRules rules;
    private final Map<Relationship, KeySpool> shrunk = new LinkedHashMap<>(2);

    RequiredMembers(BulkReader reader, RowRules rules) {
        this.reader = reader;
        this.rules = rules;
    }

    /** Whether a write may take members from a required relationship. */
    static boolean concerns(Entity holder, BulkWrite write) {
        AttributeSet changed = AttributeSet.of(write.columns());
        return holder.foreignKeys().stream()
                .filter(key -> write.isDelete()
                        || !changed.and(AttributeSet.of(key.attributes())).isEmpty())
                .anyMatch(key -> !requiredOver(key).isEmpty());
    }

    /** Whether deleting a row may take a member from a required relationship. */
    static boolean concerns(Entity holder) {
        return holder.foreignKeys().stream().anyMatch(key -> !requiredOver(key).isEmpty());
    }

    private static List<Relationship> requiredOver(ForeignKey key) {
        return key.target().concreteEntities().stream()
                .flatMap(owner -> owner.relationships().stream().filter(each -> each.isRequired(owner)))
                .filter(each -> !each.path().get(0).sourceHoldsKey()
                        && each.path().get(0).foreignKey() == key)
                .distinct()
                .toList();
    }

    void note(List<ObjectChange> changes) {
        for (ForeignKey key : changes.get(0).entity().foreignKeys()) {
            for (Relationship relationship : requiredOver(key)) {
                KeySpool owners = shrunk.computeIfAbsent(relationship, unused -> new KeySpool());
                changes.stream()
                        .filter(change -> change.kind() == ObjectChange.Kind.DELETE
                                || key.differs(change.base(), change.values()))
                        .flatMap(change -> key.keysIn(change.base()).stream())
                        .distinct()
                        .forEach(owners::add);
            }
        }
    }

    void check() {
        shrunk.forEach((relationship, owners) -> owners.forEachBatch(keys -> {
            FetchSpecification<?> empty = EntityKeys.fetchOf(
                            relationship.source(),
                            relationship.path().get(0).foreignKey().targetAttributes(),
                            keys)
                    .where(new Qualifier.Not(new Qualifier.Exists(relationship.name(), Qualifier.all())));
            for (EntityRow owner : reader.rows(empty, Restrictions.NONE, false).toList()) {
                if (relationship.isRequired(owner.entity())) {
                    throw rules.refusal(
                            owner.entity(), owner.values(), relationship.name(), RowRules.missing(relationship));
                }
            }
        }));
    }

    @Override
    public void close() {
        Cleanup.all(shrunk.values(), KeySpool::close);
    }
}
