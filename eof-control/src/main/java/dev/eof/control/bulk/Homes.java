package dev.eof.control.bulk;

import static java.util.Objects.requireNonNull;

import dev.eof.api.exchange.EmbeddedLayout;
import dev.eof.api.exchange.EntityRow;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.Entity;
import dev.eof.api.value.Tuple;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Leads between embedded objects and their <i>homes</i>, the stored rows that hold them in the end. */
final class Homes {
    private Homes() {}

    /** The entity whose rows hold an entity's objects, which is itself unless it is embedded. */
    static Entity entityOf(Entity entity) {
        return entity.embedding().map(Embedding::outermost).orElse(entity);
    }

    /** An owner's primary key, given that of an object anywhere inside it. */
    static Tuple keyOf(Entity owner, Tuple inner) {
        return Tuple.of(inner.toList().subList(0, owner.primaryKey().size()).toArray());
    }

    /** Gives the key of an object's home with each concrete entity that may have it. */
    static void forEachCandidate(EntityRow row, BiConsumer<Entity, Tuple> action) {
        Tuple key = row.entity().keyOf(row.values());
        if (row.entity().embedding().isEmpty()) {
            action.accept(row.entity(), key);
        } else {
            entityOf(row.entity()).concreteEntities().forEach(home -> action.accept(home, keyOf(home, key)));
        }
    }

    /** The rows of the objects in one field of an owner, in their order. Each leads back to the owner's row. */
    static List<@Nullable Object[]> membersOf(EmbeddedLayout layout, @Nullable Object[] owner) {
        List<@Nullable Object[]> members = new ArrayList<>();
        for (Object element : EmbeddedLayout.elementsOf(layout.storedIn(owner))) {
            @Nullable Object[] member = layout.rowOf(owner, members.size(), requireNonNull(element));
            member[layout.home] = owner;
            members.add(member);
        }
        return members;
    }

    /** The rows of all the objects of an embedded entity in some homes. */
    static List<@Nullable Object[]> rowsIn(List<@Nullable Object[]> homes, Entity entity) {
        Embedding embedding = entity.embedding().orElse(null);
        if (embedding == null) {
            return homes;
        }
        EmbeddedLayout layout = new EmbeddedLayout(embedding);
        return rowsIn(homes, embedding.owner()).stream()
                .flatMap(owner -> membersOf(layout, owner).stream())
                .toList();
    }
}
