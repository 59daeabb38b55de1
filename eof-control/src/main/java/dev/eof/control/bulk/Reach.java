package dev.eof.control.bulk;

import dev.eof.api.model.DeleteRule;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Relationship;
import dev.eof.api.model.UpdateRule;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Set;

/** Finds the concrete entities whose rows a bulk change may change, by itself or through what the store does. */
final class Reach {
    private final Set<Entity> reached = new LinkedHashSet<>();
    private final Set<Entity> deleted = new HashSet<>();

    private Reach() {}

    static Set<Entity> of(Entity entity, boolean deletes, BulkWriter writer) {
        Reach reach = new Reach();
        if (deletes) {
            reach.addDeleted(entity);
        } else {
            reach.addUpdated(entity);
        }
        if (writer.writesOtherRows(Homes.entityOf(entity))) {
            entity.model().entities().forEach(other -> reach.reached.addAll(other.concreteEntities()));
        }
        return reach.reached;
    }

    private void addDeleted(Entity entity) {
        for (Entity kind : entity.concreteEntities()) {
            if (deleted.add(kind)) {
                reached.add(kind);
                addHome(kind);
                kind.embeddings().forEach(embedding -> addDeleted(embedding.entity()));
                for (Relationship relationship : kind.relationships()) {
                    if (BulkDelete.cascades(kind, relationship) || relationship.deleteRule(kind) == DeleteRule.STORE) {
                        addDeleted(relationship.destination());
                    } else if (BulkDelete.nullifies(kind, relationship)) {
                        addUpdated(relationship.destination());
                    }
                }
            }
        }
    }

    private void addHome(Entity kind) {
        kind.embedding().ifPresent(embedding -> addUpdated(embedding.owner()));
    }

    private void addUpdated(Entity entity) {
        for (Entity kind : entity.concreteEntities()) {
            if (reached.add(kind)) {
                addHome(kind);
                kind.referringKeys().stream()
                        .filter(key -> key.updateRule() == UpdateRule.STORE)
                        .forEach(key -> addUpdated(key.holder()));
            }
        }
    }
}
