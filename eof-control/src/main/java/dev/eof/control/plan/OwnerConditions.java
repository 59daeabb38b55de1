package dev.eof.control.plan;

import static java.util.Objects.requireNonNull;

import dev.eof.api.exchange.EmbeddedLayout;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Join;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Restates conditions on an embedded entity as conditions on its owner. A test is about the <i>element</i> if it reads only
 * what the owner's field holds, and about the <i>owner</i> if it joins up to that or reads copies of its key.
 */
final class OwnerConditions {
    private final Embedding embedding;
    private final List<Attribute> fields;
    private final List<Attribute> foreignKey;

    /** For each attribute that is a copy of one of the owner's, the original. */
    private final Map<Attribute, Attribute> originals = new HashMap<>();

    OwnerConditions(Embedding embedding) {
        EmbeddedLayout layout = new EmbeddedLayout(embedding);
        this.embedding = embedding;
        this.fields = layout.fields();
        this.foreignKey = layout.ownerKey.attributes();
        List<Attribute> copies = keyCopies(embedding);
        for (int i = 0; i < copies.size(); i++) {
            originals.put(copies.get(i), embedding.owner().primaryKey().get(i));
        }
        for (int i = 0; i < foreignKey.size(); i++) {
            originals.put(foreignKey.get(i), layout.ownerKey.targetAttributes().get(i));
        }
    }

    /** The first attributes of an embedded entity's primary key, which hold that of its owner. */
    static List<Attribute> keyCopies(Embedding embedding) {
        return embedding
                .entity()
                .primaryKey()
                .subList(0, embedding.owner().primaryKey().size());
    }

    /** Whether a join leads from a table to the objects that are embedded in its rows. */
    static boolean leadsDown(Join join) {
        return isEmbeddingKey(join.table().entity(), join.to());
    }

    /** Whether a join leads from an embedded entity's table to its owner. */
    static boolean leadsUp(Table near, Join join) {
        return isEmbeddingKey(near.entity(), join.from());
    }

    private static boolean isEmbeddingKey(Entity entity, List<Attribute> columns) {
        return entity.embedding()
                .filter(embedding ->
                        embedding.relationship().destinationAttributes().equals(columns))
                .isPresent();
    }

    /** The same join, by the owner's primary key if it follows an embedding, since only that key narrows a request. */
    static Join byPrimaryKey(Table near, Join join) {
        Entity far = join.table().entity();
        if (leadsDown(join)) {
            return new Join(
                    near.primaryKey(), join.table(), keyCopies(far.embedding().orElseThrow()));
        }
        return leadsUp(near, join)
                ? new Join(keyCopies(near.entity().embedding().orElseThrow()), join.table(), far.primaryKey())
                : join;
    }

    /** The attribute of the owner of which this is a copy, or null. */
    @Nullable
    Attribute originalOf(Attribute attribute) {
        return originals.get(attribute);
    }

    boolean isAboutOwner(Condition condition) {
        return condition.leaves().stream()
                .allMatch(leaf -> leaf instanceof Condition.Exists exists
                        ? exists.join().from().equals(foreignKey)
                        : originals.keySet().containsAll(leaf.columns()));
    }

    boolean isAboutElement(Condition condition) {
        return !condition.hasJoins() && condition.columns().stream().allMatch(this::isInElement);
    }

    boolean isInElement(Attribute attribute) {
        return attribute.index() >= 0 && attribute.index() < fields.size();
    }

    /** Whether each conjunct is about the element or about the owner. */
    boolean isSeparable(Condition condition) {
        return condition.conjuncts().stream().allMatch(part -> isAboutElement(part) || isAboutOwner(part));
    }

    /** The condition that a row of a concrete owner holds a matching object, or null if only keys can say that. */
    @Nullable
    Condition holding(Entity owner, Condition condition) {
        return isSeparable(condition)
                ? Condition.and(List.of(ownersPart(owner, condition), within(owner, elementsPart(condition))))
                : null;
    }

    /**
     * A condition that every row of a concrete owner matches if it holds a matching object. It decides the conjuncts that
     * are about the owner. It does not ask for a mere element, which would hide a field that holds something else.
     */
    Condition narrowing(Entity owner, Condition condition) {
        Condition ofElement = elementsPart(condition);
        List<Condition> parts = new ArrayList<>(List.of(ownersPart(owner, condition)));
        if (!ofElement.isAlways()) {
            parts.add(within(owner, ofElement));
        }
        for (Condition part : condition.conjuncts()) {
            if (!isAboutElement(part) && !isAboutOwner(part)) {
                parts.add(narrowingOfMixed(owner, part));
            }
        }
        return Condition.and(parts);
    }

    private Condition narrowingOfMixed(Entity owner, Condition part) {
        if (part instanceof Condition.Or or) {
            return KeySets.gather(
                    or.parts().stream().map(each -> narrowing(owner, each)).toList());
        }
        if (part instanceof Condition.In in && in.attributes().containsAll(keyCopies(embedding))) {
            int[] positions = Query.positions(keyCopies(embedding), in.attributes());
            return TableConditions.in(
                    owner.primaryKey(),
                    in.keys().stream()
                            .map(key -> Tuple.pick(key.toList().toArray(), positions))
                            .toList());
        }
        return Condition.always();
    }

    private Condition ownersPart(Entity owner, Condition condition) {
        return onOwner(
                owner,
                Condition.and(condition.conjuncts().stream()
                        .filter(this::isAboutOwner)
                        .toList()));
    }

    private Condition elementsPart(Condition condition) {
        return Condition.and(
                condition.conjuncts().stream().filter(this::isAboutElement).toList());
    }

    /** Restates a condition that is about the owner for the rows of one concrete entity. */
    private Condition onOwner(Entity owner, Condition condition) {
        return condition.replaceLeaves(leaf -> {
            if (leaf instanceof Condition.Exists exists) {
                return exists.join().table().entity() == owner ? exists.condition() : Condition.never();
            }
            return renamed(
                    leaf,
                    copy -> owner.attributes()
                            .get(requireNonNull(originals.get(copy)).index()));
        });
    }

    private Condition within(Entity owner, Condition ofElement) {
        Attribute field = owner.attributes().get(embedding.field().index());
        return ofElement.isNever()
                ? ofElement
                : TableConditions.on(owner, new Condition.Within(field, inside(field, ofElement)));
    }

    /** The conjuncts that are about the element, as a condition on what a concrete owner's field holds. */
    Condition onElement(Attribute field, Condition condition) {
        return inside(field, elementsPart(condition));
    }

    /** Each entity has its own attributes for what a field holds, in the same places. */
    private static Condition inside(Attribute container, Condition condition) {
        Attribute member = container.type() == ValueType.LIST ? container.element() : container;
        return condition.replaceLeaves(leaf -> renamed(
                leaf,
                tested -> member.type() == ValueType.EMBEDDED ? member.fields().get(tested.index()) : member));
    }

    private static Condition renamed(Condition leaf, UnaryOperator<Attribute> other) {
        if (leaf instanceof Condition.IsNull isNull) {
            return new Condition.IsNull(other.apply(isNull.attribute()));
        }
        if (leaf instanceof Condition.Compare compare) {
            return new Condition.Compare(other.apply(compare.attribute()), compare.operator(), compare.value());
        }
        if (leaf instanceof Condition.CompareColumns columns) {
            return new Condition.CompareColumns(
                    other.apply(columns.left()), columns.operator(), other.apply(columns.right()));
        }
        if (leaf instanceof Condition.Like like) {
            return new Condition.Like(other.apply(like.attribute()), like.pattern());
        }
        if (leaf instanceof Condition.In in) {
            return new Condition.In(in.attributes().stream().map(other).toList(), in.keys());
        }
        Condition.Within within = (Condition.Within) leaf;
        Attribute container = other.apply(within.attribute());
        return new Condition.Within(container, inside(container, within.condition()));
    }
}
