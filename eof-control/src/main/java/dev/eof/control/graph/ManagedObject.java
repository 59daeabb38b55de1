package dev.eof.control.graph;

import static java.util.Objects.requireNonNull;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.GlobalID;
import dev.eof.api.Violation;
import dev.eof.api.exchange.Snapshot;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.FlattenedAttribute;
import dev.eof.api.model.Property;
import dev.eof.api.model.Relationship;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a context keeps about one object. Its values are an immutable array: the shared snapshot itself until the first
 * write, and a new copy after each. Foreign keys in that array are the only record of relationships.
 */
public final class ManagedObject extends EnterpriseObject.State {
    Siblings siblings;

    /** A {@link Snapshot}, the parent context's object, the temporary ID of a new object, or nothing yet. */
    @Nullable
    Object source;

    /** The values that edits start from. Null if the object is not stored; in a fault, it may hold just the key. */
    @Nullable
    Object @Nullable [] base;

    /** Null in a fault, and the same array as {@code base} if nothing has changed. */
    @Nullable
    Object @Nullable [] values;

    /** By relationship index, what each one has led to; then the values that changed unseen. Keeps destinations alive. */
    private @Nullable Object @Nullable [] slots;

    /** A bit for each attribute that the program has read. Wide entities share bits, which errs towards a conflict. */
    private short readAttributes;

    boolean present;
    boolean awake;

    ManagedObject(EnterpriseObject object, Siblings siblings) {
        super(object);
        this.siblings = siblings;
        attach();
    }

    /** Null if no context has the object. */
    public static @Nullable ManagedObject from(EnterpriseObject object) {
        return (ManagedObject) of(object);
    }

    public Graph graph() {
        return siblings.graph;
    }

    public Entity entity() {
        return siblings.entity;
    }

    /** For an object that is no fault. */
    public @Nullable Object[] values() {
        return requireNonNull(values);
    }

    /** For an object that is stored. */
    public @Nullable Object[] base() {
        return requireNonNull(base);
    }

    /** Whether the context's parent, or the store, has it. */
    public boolean isStored() {
        return base != null;
    }

    /** False once it is deleted. */
    public boolean isPresent() {
        return present;
    }

    /** Whether this context or one above it has deleted it. */
    public boolean isDeleted() {
        return !present || (base != null && source instanceof ManagedObject above && above.isDeleted());
    }

    public boolean isChanged() {
        return base == null ? present : !present || (values != null && values != base);
    }

    /** Its counterpart in the parent context, or null. */
    public @Nullable ManagedObject inParent() {
        return source instanceof ManagedObject above ? above : null;
    }

    /** Its counterpart in the outermost context that has it. */
    public ManagedObject top() {
        return source instanceof ManagedObject above ? above.top() : this;
    }

    /** Whether no store has its row yet. */
    public boolean isUnsaved() {
        return !top().isStored();
    }

    public void runValidation(Consumer<Violation> violations) {
        validate(!present, violations);
    }

    void wake(boolean inserted) {
        if (!awake) {
            awake = true;
            awake(inserted);
        }
    }

    @Nullable
    Object slot(Relationship relationship) {
        return slots == null ? null : slots[relationship.index()];
    }

    void setSlot(Relationship relationship, @Nullable Object content) {
        if (slots != null || content != null) {
            slots()[relationship.index()] = content;
        }
    }

    private @Nullable Object[] slots() {
        if (slots == null) {
            slots = new Object[entity().relationships().size() + 1];
        }
        return slots;
    }

    /** Takes newer values, remembering what the program last saw of those that differ. */
    void adopt(@Nullable Object[] newer) {
        @Nullable Object[] old = base;
        base = newer;
        values = newer;
        if (old == null || old == newer) {
            return;
        }
        for (int i = 0; readAttributes != 0 && i < old.length; i++) {
            if ((readAttributes & bit(i)) != 0 && !Pending.same(old[i], newer[i])) {
                unseen(true).putIfAbsent(i, Optional.ofNullable(old[i]));
            }
        }
        forgetDestinations(old, newer);
    }

    /** Drops what relationships led to, where their keys differ between two sets of values. */
    void forgetDestinations(@Nullable Object[] before, @Nullable Object[] after) {
        for (int i = 0; slots != null && i < slots.length - 1; i++) {
            Relationship relationship = entity().relationships().get(i);
            for (Attribute attribute : relationship.sourceAttributes()) {
                if (slots[i] != null && !Pending.same(before[attribute.index()], after[attribute.index()])) {
                    forget(relationship, false);
                }
            }
        }
    }

    /** With {@code refetch}, a list is also dropped for the other objects and contexts that share it. */
    void forget(Relationship relationship, boolean refetch) {
        if (refetch && slot(relationship) instanceof Members members) {
            members.markStale();
        }
        setSlot(relationship, null);
        graph().root.structureVersion++;
    }

    /** Before an attribute is written: if it changed since it was read, the save must compare with what was read. */
    void revertUnseen(int index) {
        Optional<Object> seen = slots == null ? null : unseen(false).remove(index);
        if (seen == null || base == null) {
            return;
        }
        @Nullable Object[] older = base.clone();
        older[index] = seen.orElse(null);
        // Any version that the row no longer has will do.
        entity().versionAttribute().ifPresent(version -> older[version.index()] = null);
        base = older;
    }

    /** Notes that the program has seen an attribute's present value. */
    public void noteRead(int index) {
        readAttributes |= bit(index);
        if (slots != null && slots[slots.length - 1] != null) {
            unseen(false).remove(index);
        }
    }

    private static short bit(int index) {
        return (short) (1 << (index & (Short.SIZE - 1)));
    }

    void forgetReads() {
        readAttributes = 0;
        if (slots != null) {
            slots[slots.length - 1] = null;
        }
    }

    @SuppressWarnings("unchecked")
    private Map<Integer, Optional<Object>> unseen(boolean create) {
        @Nullable Object[] all = slots();
        Object known = all[all.length - 1];
        if (known == null) {
            known = new HashMap<Integer, Optional<Object>>();
            all[all.length - 1] = create ? known : null;
        }
        return (Map<Integer, Optional<Object>>) known;
    }

    @Override
    public GlobalID globalID() {
        if (source instanceof ManagedObject above) {
            return above.globalID();
        }
        if (base != null) {
            return entity().globalIDForSnapshot(base);
        }
        return source instanceof GlobalID known ? known : graph().registry.identify(this);
    }

    @Override
    protected String entityName() {
        return entity().name();
    }

    @Override
    public boolean isFault() {
        return values == null || (!graph().stable && base != null && !isChanged() && sourceIsStale());
    }

    boolean sourceIsStale() {
        return source instanceof Snapshot snapshot
                ? snapshot.isStale()
                : source instanceof ManagedObject above && above.isFault();
    }

    @Override
    protected @Nullable Object read(String key) {
        ThreadGuard guard = graph().guard;
        guard.enter();
        try {
            return Properties.read(this, key);
        } finally {
            guard.exit();
        }
    }

    @Override
    protected void write(String key, @Nullable Object value) {
        graph().editor.step(() -> Properties.write(this, key, value));
    }

    @Override
    protected void relate(String key, EnterpriseObject other, boolean related) {
        graph().editor
                .step(() -> graph().relationships.relate(this, Properties.relationship(this, key), other, related));
    }

    @Override
    protected @Nullable Object comparable(String key) {
        return graph().<@Nullable Object>guarded(() -> Properties.comparable(this, key));
    }

    @Override
    protected Object comparableLiteral(String key, Object literal) {
        Property property = entity().findProperty(key);
        if (property instanceof FlattenedAttribute flattened) {
            return flattened.attribute().literal(literal);
        }
        return property instanceof Attribute attribute ? attribute.literal(literal) : literal;
    }

    @Override
    public String toString() {
        return globalID().toString();
    }
}
