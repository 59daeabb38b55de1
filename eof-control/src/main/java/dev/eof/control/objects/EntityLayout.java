package dev.eof.control.objects;

import dev.eof.api.exchange.EmbeddedLayout;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What editing needs to know of an entity's attributes, worked out once for a coordinator. Immutable. */
public final class EntityLayout {
    public final Entity entity;
    public final List<ForeignKey> foreignKeys;
    public final List<ForeignKey> referringKeys;
    public final AttributeSet all;
    public final AttributeSet primaryKey;

    /** The version attribute, if there is one. */
    public final AttributeSet version;

    /** The attributes that only the store or a save writes. */
    public final AttributeSet storeMade;

    /** The attributes in which a new object's null means the store's default until it is written. */
    public final AttributeSet defaulted;

    /** The attributes in which someone else's change is a conflict: those that lock, or all under a version. */
    public final AttributeSet guarded;

    /** The attributes to which foreign keys refer. */
    public final AttributeSet referred;

    /** The attributes in which a {@link Pending} can stand: keys of any kind, and what may have keys inside. */
    final AttributeSet awaitable;

    /** Null unless the entity is embedded. */
    public final @Nullable EmbeddedLayout embedded;

    /** What a new object holds before the program sets anything. */
    public final Map<Attribute, Object> startingValues;

    /** For each attribute, itself alone. */
    private final AttributeSet[] singles;

    /** The attributes of each foreign key that has several. */
    private final List<AttributeSet> compoundKeys;

    public EntityLayout(Entity entity) {
        this.entity = entity;
        this.startingValues = startingValuesOf(entity);
        this.embedded = entity.embedding().map(EmbeddedLayout::new).orElse(null);
        this.foreignKeys = List.copyOf(entity.foreignKeys());
        this.referringKeys = List.copyOf(entity.referringKeys());
        this.all = AttributeSet.of(entity.attributes());
        this.primaryKey = AttributeSet.of(entity.primaryKey());
        this.version = AttributeSet.of(entity.versionAttribute().stream().toList());
        this.storeMade =
                all.where(index -> entity.attributes().get(index).isReadOnly()).plus(version);
        this.defaulted = AttributeSet.of(entity.defaultedAttributes());
        this.guarded = version.isEmpty() ? AttributeSet.of(entity.lockingAttributes()) : all.minus(primaryKey);
        this.singles = new AttributeSet[entity.attributes().size()];
        Arrays.setAll(singles, AttributeSet::of);
        AttributeSet targets = AttributeSet.NONE;
        for (ForeignKey key : referringKeys) {
            targets = targets.plus(AttributeSet.of(key.targetAttributes()));
        }
        this.referred = targets;
        List<AttributeSet> compound = new ArrayList<>();
        AttributeSet held = AttributeSet.NONE;
        for (ForeignKey key : foreignKeys) {
            held = held.plus(AttributeSet.of(key.attributes()));
            if (key.attributes().size() > 1) {
                compound.add(AttributeSet.of(key.attributes()));
            }
        }
        this.compoundKeys = List.copyOf(compound);
        this.awaitable = all.where(
                        index -> !entity.attributes().get(index).type().isScalar()
                                || entity.attributes().get(index).isSynthetic())
                .plus(primaryKey)
                .plus(referred)
                .plus(held);
    }

    /** The model's defaults, and over them the values that make a row one of this entity. */
    public static Map<Attribute, Object> startingValuesOf(Entity entity) {
        Map<Attribute, Object> values = new LinkedHashMap<>();
        for (Attribute attribute : entity.attributes()) {
            if (!attribute.isReadOnly() && entity.versionAttribute().orElse(null) != attribute) {
                attribute.defaultValue().ifPresent(value -> values.put(attribute, value));
            }
        }
        values.putAll(entity.restrictedValues());
        return values;
    }

    public AttributeSet setOf(List<Attribute> attributes) {
        return attributes.size() == 1 ? singles[attributes.get(0).index()] : AttributeSet.of(attributes);
    }

    /** Some attributes, with the other attributes of each to-one that they belong to, since a to-one is one property. */
    public AttributeSet wholeProperties(AttributeSet attributes) {
        AttributeSet whole = attributes;
        for (int i = 0; i < compoundKeys.size(); i++) {
            if (!compoundKeys.get(i).and(attributes).isEmpty()) {
                whole = whole.plus(compoundKeys.get(i));
            }
        }
        return whole;
    }
}
