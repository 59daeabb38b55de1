package dev.eof.api.model;

import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import dev.eof.api.value.Values;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Attributes of one entity that hold the values of another's. A relationship and its inverse share one foreign key,
 * which is how they stay in step.
 */
public final class ForeignKey {
    private final Entity holder;
    private final List<Attribute> attributes;
    private final Entity target;
    private final List<Attribute> targetAttributes;
    private final boolean refersToPrimaryKey;
    private final boolean isList;
    private final int[] positions;
    private final int[] targetPositions;
    final List<Relationship> relationships = new ArrayList<>();
    UpdateRule updateRule = UpdateRule.NO_ACTION;
    boolean matchesByCollation;
    boolean loose;
    boolean nullIfMissing;

    ForeignKey(Entity holder, List<Attribute> attributes, Entity target, List<Attribute> targetAttributes) {
        this.holder = holder;
        this.attributes = List.copyOf(attributes);
        this.target = target;
        this.targetAttributes = List.copyOf(targetAttributes);
        this.refersToPrimaryKey = targetAttributes.equals(target.primaryKey());
        this.isList = attributes.get(0).type() == ValueType.LIST;
        this.positions = Attribute.indexes(attributes);
        this.targetPositions = Attribute.indexes(targetAttributes);
    }

    public Entity holder() {
        return holder;
    }

    public List<Attribute> attributes() {
        return attributes;
    }

    public Entity target() {
        return target;
    }

    /** What each of {@link #attributes()} refers to. A primary key comes in its own order. */
    public List<Attribute> targetAttributes() {
        return targetAttributes;
    }

    /** The relationships that follow this key, in either direction. */
    public List<Relationship> relationships() {
        return Collections.unmodifiableList(relationships);
    }

    /** Whether it leads from an embedded object to its owner. */
    public boolean isEmbedding() {
        return holder.embedding != null && attributes.get(0).isSynthetic();
    }

    /** Whether the holder keeps a list of keys. */
    public boolean isList() {
        return isList;
    }

    public boolean refersToPrimaryKey() {
        return refersToPrimaryKey;
    }

    /** The rule that one of its relationships names, or else {@link UpdateRule#NO_ACTION}. */
    public UpdateRule updateRule() {
        return updateRule;
    }

    /**
     * Whether its text refers to whatever the store's collation takes for equal. Such a store shows a holder's value as
     * the target spells it.
     */
    public boolean matchesByCollation() {
        return matchesByCollation;
    }

    /** Whether a holder can exist without a target even if the key is its primary key, which it then gets for itself. */
    public boolean isLoose() {
        return loose;
    }

    /** Whether a key may lead to no row, and its to-one is then null. */
    public boolean isNullIfMissing() {
        return nullIfMissing;
    }

    /** The keys that a holder's snapshot refers to: none if it has a null, one, or those of a list. */
    public List<Tuple> keysIn(@Nullable Object[] holderValues) {
        if (isList && holderValues[positions[0]] instanceof List<?> keys) {
            return keys.stream().map(Tuple::of).toList();
        }
        Tuple key = Tuple.pick(holderValues, positions);
        return key.hasNull() ? List.of() : List.of(key);
    }

    /** The key by which holders refer to a target's snapshot. */
    public Tuple keyOf(@Nullable Object[] targetValues) {
        return Tuple.pick(targetValues, targetPositions);
    }

    /** Whether two snapshots of a holder refer to different targets. */
    public boolean differs(@Nullable Object[] a, @Nullable Object[] b) {
        for (int position : positions) {
            if (!Values.equal(a[position], b[position])) {
                return true;
            }
        }
        return false;
    }

    @Override
    public String toString() {
        return attributes + " -> " + targetAttributes;
    }
}
