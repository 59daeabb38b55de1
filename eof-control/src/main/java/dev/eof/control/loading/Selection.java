package dev.eof.control.loading;

import dev.eof.api.FetchSpecification;
import dev.eof.api.Key;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.api.exchange.EntityRow;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Expression;
import dev.eof.api.model.FlattenedAttribute;
import dev.eof.api.model.Property;
import dev.eof.api.model.Relationship;
import dev.eof.api.value.Values;
import dev.eof.control.objects.AttributeSet;
import dev.eof.control.objects.EntityLayout;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Reads;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The attributes by which a program's fetch chose or ordered its objects. The program depends on them as on a read. */
public final class Selection {
    static final Selection NONE = new Selection(AttributeSet.NONE, AttributeSet.NONE);

    private final AttributeSet filtered;
    private final AttributeSet all;

    private Selection(AttributeSet filtered, AttributeSet all) {
        this.filtered = filtered;
        this.all = all;
    }

    public static Selection of(Entity entity, FetchSpecification<?> specification) {
        AttributeSet filtered = attributesOf(entity, specification.qualifier());
        AttributeSet all = filtered;
        for (SortOrdering ordering : specification.sortOrderings()) {
            all = all.plus(attributesOf(entity, ordering.keyPath()));
        }
        return all.isEmpty() ? NONE : new Selection(filtered, all);
    }

    /** The attributes of a concrete entity that the qualifier tests, and in which a change is a conflict. */
    List<Attribute> guardedIn(EntityLayout layout) {
        List<Attribute> guarded = new ArrayList<>();
        filtered.and(layout.guarded)
                .forEach(index -> guarded.add(layout.entity.attributes().get(index)));
        return guarded;
    }

    /**
     * Marks an object that the fetch gave.
     *
     * @param committed the row that its outermost context has, which may be newer or older than the selected one
     */
    void mark(ManagedObject object, @Nullable Object[] committed, EntityRow row) {
        @Nullable Object[] selected = row.values();
        for (int i = all.next(0); i >= 0; i = all.next(i + 1)) {
            if (filtered.has(i) && (row.overtaken() || !Values.equal(committed[i], selected[i]))) {
                Reads.selected(object, i, selected[i]);
            } else {
                Reads.mark(object, i);
            }
        }
    }

    /** Marks an object that was chosen by these attributes, and then fetched by its key. */
    public void markRead(ManagedObject object) {
        all.forEach(index -> Reads.mark(object, index));
    }

    /** It walks without recursion, since the qualifier has not yet been checked for its depth. */
    private static AttributeSet attributesOf(Entity entity, Qualifier whole) {
        AttributeSet attributes = AttributeSet.NONE;
        Deque<Qualifier> parts = new ArrayDeque<>(List.of(whole));
        for (Qualifier part = parts.poll(); part != null; part = parts.poll()) {
            if (part instanceof Qualifier.And and) {
                parts.addAll(and.qualifiers());
            } else if (part instanceof Qualifier.Or or) {
                parts.addAll(or.qualifiers());
            } else if (part instanceof Qualifier.Not not) {
                parts.add(not.qualifier());
            } else if (part instanceof Qualifier.Exists exists) {
                attributes = attributes.plus(attributesOf(entity, exists.keyPath()));
            } else if (part instanceof Qualifier.Comparison comparison) {
                attributes = attributes.plus(attributesOf(entity, comparison.keyPath()));
                if (comparison.operand() instanceof Key<?> other) {
                    attributes = attributes.plus(attributesOf(entity, other.path()));
                }
            }
        }
        return attributes;
    }

    /** The entity's own attributes at the start of a key path. The planner reports a key that is unknown. */
    private static AttributeSet attributesOf(Entity entity, String keyPath) {
        int dot = keyPath.indexOf('.');
        Property first = entity.findProperty(dot < 0 ? keyPath : keyPath.substring(0, dot));
        return attributesOf(first);
    }

    private static AttributeSet attributesOf(@Nullable Property first) {
        if (first instanceof FlattenedAttribute flattened) {
            return flattened.path().isEmpty()
                    ? Expression.along(List.of(flattened.attribute())).inputs().stream()
                            .map(input -> attributesOf(input.start()))
                            .reduce(AttributeSet.NONE, AttributeSet::plus)
                    : attributesOf(flattened.path().get(0));
        }
        if (first instanceof Relationship relationship) {
            Relationship step = relationship.path().get(0);
            return step.sourceHoldsKey() ? AttributeSet.of(step.sourceAttributes()) : AttributeSet.NONE;
        }
        return first instanceof Attribute attribute ? AttributeSet.of(attribute.index()) : AttributeSet.NONE;
    }
}
