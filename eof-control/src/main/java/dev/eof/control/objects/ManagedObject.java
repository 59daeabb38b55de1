package dev.eof.control.objects;

import static java.util.Objects.requireNonNull;

import dev.eof.api.Conflict;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.GlobalID;
import dev.eof.api.QueryException;
import dev.eof.api.ValidationException;
import dev.eof.api.Violation;
import dev.eof.api.exchange.RowPage;
import dev.eof.api.exchange.ShownRows;
import dev.eof.api.exchange.Snapshot;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.FlattenedAttribute;
import dev.eof.api.model.Property;
import java.lang.invoke.VarHandle;
import java.lang.ref.WeakReference;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a context keeps about one object: the immutable row that it was given, a {@link Change} if it differs from that
 * row, and what the program has {@linkplain Reads read}. Foreign keys among its values are the only record of its
 * relationships.
 */
public final class ManagedObject extends EnterpriseObject.State implements RowPage.Holder {
    /** Something that is true of an object or not. */
    public enum Flag {
        /** Its values must be loaded before they are used. */
        FAULT,
        /** It has never been loaded, so its row holds only the key. */
        KEY_ONLY,
        /** Someone else has deleted its row. */
        GONE,
        /** Its {@code awakeFrom...} hook has run. */
        AWAKE,
        /** Its hook waits until the program first sees it, as when a channel has read it ahead or its fetch has failed. */
        WAITING,
        /** A transaction is to hold it from its first read on. */
        HOLD_WHEN_READ,
        /** It was reached by a foreign key. */
        DESTINATION,
        /** Its row is outside the restrictions that its own context has set. */
        HIDDEN;

        private final int bit = 1 << ordinal();
    }

    private static final int NEEDS_A_LOOK = Flag.FAULT.bit | Flag.GONE.bit | Flag.WAITING.bit | Flag.HIDDEN.bit;

    Siblings siblings;

    /** The one weak reference to this object, which every table and group shares. */
    @Nullable
    WeakReference<ManagedObject> handle;

    int readBits;
    char readEra;

    /** Where newer rows come from: a {@link Snapshot}, a {@link RowPage}, a {@link Projection}, the parent context's object, or nowhere. */
    private @Nullable Object source;

    private @Nullable Object @Nullable [] row;
    private @Nullable Change change;

    /** Pairs of a key and what is kept under it. Most objects have none, and few have many. */
    private @Nullable Object @Nullable [] attachments;

    private byte flags;

    ManagedObject(
            EnterpriseObject object, Siblings siblings, @Nullable Object @Nullable [] row, @Nullable Object source) {
        super(object);
        this.siblings = siblings;
        this.row = row;
        this.source = source;
        attach();
    }

    /** Null if no context has the object. */
    public static @Nullable ManagedObject from(EnterpriseObject object) {
        return (ManagedObject) of(object);
    }

    public Scope scope() {
        return siblings.scope;
    }

    public EntityLayout layout() {
        return siblings.layout;
    }

    public Entity entity() {
        return siblings.layout.entity;
    }

    public Siblings siblings() {
        return siblings;
    }

    public WeakReference<ManagedObject> handle() {
        if (handle == null) {
            handle = new WeakReference<>(this);
        }
        return handle;
    }

    public boolean is(Flag flag) {
        return (flags & flag.bit) != 0;
    }

    public void set(Flag flag, boolean on) {
        flags = (byte) (on ? flags | flag.bit : flags & ~flag.bit);
    }

    /** The values that its edits start from. Only for an object that is stored. */
    public @Nullable Object[] row() {
        return requireNonNull(row);
    }

    public @Nullable Object @Nullable [] rowIfStored() {
        return row;
    }

    /** The values that it shows, without loading anything. */
    public @Nullable Object[] values() {
        return change == null ? row() : change.values();
    }

    /** How it differs from its row; for an unedited object, in nothing. */
    public Change change() {
        return change == null ? Change.of(row(), true) : change;
    }

    /** Replaces the row and the change. Only {@code ObjectStates} calls this, since indexes must follow. */
    public void replace(@Nullable Object @Nullable [] newRow, @Nullable Change newChange) {
        if (newRow != row) {
            leavePage();
            row = newRow;
        }
        change = newChange;
    }

    /** Whether the context's parent, or the store, has it. */
    public boolean isStored() {
        return row != null;
    }

    /** False once this context has deleted it. */
    public boolean isPresent() {
        return change == null || change.present();
    }

    /** Whether a save would write it. */
    public boolean isEdited() {
        return change != null && (row != null || change.present());
    }

    /** Whether it belongs in the lists that its foreign keys name. */
    public boolean isListed() {
        return !is(Flag.HIDDEN) && (change == null ? !is(Flag.GONE) && !is(Flag.KEY_ONLY) : change.present());
    }

    /** Whether this context or one above it has deleted it. */
    public boolean isDeleted() {
        return (source instanceof ManagedObject above && !decidesItsPresence()) ? above.isDeleted() : !isPresent();
    }

    /** What it offers to a nested context: its values, or null if it is deleted here or above. */
    public @Nullable Object @Nullable [] valuesUnlessDeleted() {
        return isPresent() && !isDeleted() ? values() : null;
    }

    /** Whether it has an unsaved insert or delete. Once that has been saved to a parent, it is the parent's to undo. */
    private boolean decidesItsPresence() {
        return isStored() != isPresent();
    }

    /** Whether it is known to be outside the restrictions of this context or of one above it. */
    public boolean isHidden() {
        return is(Flag.HIDDEN) || (source instanceof ManagedObject above && above.isHidden());
    }

    /** Whether it is neither hidden, deleted nor known to have lost its row. An edited parent vouches for its child. */
    public boolean exists() {
        if (isHidden()) {
            return false;
        }
        if (decidesItsPresence()) {
            return isPresent();
        }
        if (source instanceof ManagedObject above) {
            return above.isEdited() ? !above.isDeleted() : above.exists();
        }
        if (row == null) {
            return false;
        }
        if (source instanceof Projection projection && !projection.owner.isEdited() && !projection.owner.exists()) {
            return false;
        }
        return (source instanceof Snapshot snapshot && !scope().stable) ? !snapshot.isDeleted() : !is(Flag.GONE);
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

    /** The snapshot that it follows. It has none in a nested context, and none while it is on a page. */
    public @Nullable Snapshot snapshot() {
        return source instanceof Snapshot snapshot ? snapshot : null;
    }

    /** The field of which the outermost context has made this embedded object, or null. */
    public @Nullable Projection projection() {
        return source instanceof Projection projection ? projection : null;
    }

    /** The outermost context's object in whose row this one is saved. That is its own counterpart, unless it is embedded. */
    public ManagedObject document() {
        Projection projection = top().projection();
        return projection == null ? top() : projection.owner.document();
    }

    /** Makes it follow a snapshot, a projection, its counterpart in the parent context, or nothing. */
    public void setSource(@Nullable Object newSource) {
        if (newSource != source) {
            leavePage();
            source = newSource;
        }
    }

    /** Gives it a snapshot in place of its page. That precedes any change, since another thread may be indexing the page. */
    public void leavePage() {
        if (source instanceof RowPage page) {
            page.index(this);
        }
    }

    void compactPage() {
        if (source instanceof RowPage page) {
            page.compact();
        }
    }

    @Override
    public @Nullable Object @Nullable [] rowOn(RowPage page) {
        return source == page ? row : null;
    }

    @Override
    public void follow(Snapshot snapshot) {
        // The owner reads this field without a lock, and must find the snapshot complete.
        VarHandle.releaseFence();
        source = snapshot;
    }

    /** What is kept under a key, or null. Relationships keep their destinations alive this way. */
    public @Nullable Object attached(Object key) {
        for (int i = 0; attachments != null && i < attachments.length; i += 2) {
            if (attachments[i] == key) {
                return attachments[i + 1];
            }
        }
        return null;
    }

    public void attach(Object key, @Nullable Object value) {
        int length = attachments == null ? 0 : attachments.length;
        for (int i = 0; attachments != null && i < length; i += 2) {
            if (attachments[i] == key) {
                attachments[i + 1] = value;
                return;
            }
        }
        if (value != null) {
            attachments = attachments == null ? new Object[2] : Arrays.copyOf(attachments, length + 2);
            attachments[length] = key;
            attachments[length + 1] = value;
        }
    }

    public void runValidation(Consumer<Violation> violations) {
        validate(!isPresent(), violations);
    }

    /** Runs {@code awakeFromInsertion} or {@code awakeFromFetch}, unless one of them has run. */
    public void wake(boolean inserted) {
        if (!is(Flag.AWAKE)) {
            set(Flag.AWAKE, true);
            set(Flag.WAITING, false);
            awake(inserted);
        }
    }

    public ValidationException refusal(@Nullable String key, String problem) {
        return new ValidationException(List.of(new Violation(object(), key, problem)));
    }

    /** Describes how it differs from another party's values, or from no row if those are null. */
    public Conflict conflictWith(@Nullable Object @Nullable [] theirs) {
        @Nullable Object[] base = Reads.asSeen(this, row == null ? values() : row);
        boolean hidden =
                source instanceof ManagedObject above && scope().visibility.rejects(above);
        return new Conflict(object(), shown(base), shown(values()), theirs == null || hidden ? null : shown(theirs));
    }

    private Map<String, @Nullable Object> shown(@Nullable Object[] values) {
        Map<String, @Nullable Object> shown =
                new LinkedHashMap<>(ShownRows.of(entity(), Pending.visibleRow(entity(), values)));
        entity().embeddings().stream()
                .filter(scope().visibility::restrictsWithin)
                .forEach(embedding -> shown.remove(embedding.relationship().name()));
        return shown;
    }

    @Override
    public GlobalID globalID() {
        scope().catchUpIfFree();
        if (source instanceof ManagedObject above) {
            return above.globalID();
        }
        return row != null ? entity().globalIDForSnapshot(row) : siblings.identities.temporaryIdOf(this);
    }

    @Override
    protected String entityName() {
        return entity().name();
    }

    @Override
    protected boolean isFault() {
        scope().catchUpIfFree();
        return needsLoading();
    }

    @Override
    protected boolean standsForNoRow() {
        return !isStored() && !isPresent();
    }

    /** Whether it can be read as it is. This is the quick test; false means only that a closer look is needed. */
    public boolean isUpToDate() {
        if ((flags & NEEDS_A_LOOK) != 0) {
            return false;
        }
        if (change != null) {
            return row != null || change.present();
        }
        if (source instanceof Snapshot snapshot) {
            return snapshot.shows(row);
        }
        return source instanceof Projection projection ? projection.isUpToDate() : !(source instanceof ManagedObject);
    }

    /** Whether it is a fault, or is unedited and follows something that must be read again. */
    public boolean needsLoading() {
        if (is(Flag.FAULT) || change != null) {
            return is(Flag.FAULT);
        }
        if (source instanceof Projection projection) {
            return !is(Flag.GONE) && projection.owner.needsLoading();
        }
        return source instanceof Snapshot snapshot
                ? !scope().stable && (snapshot.isStale() || scope().visibility.awaitsVerdict(this, snapshot))
                : source instanceof ManagedObject above && above.needsLoading();
    }

    @Override
    protected @Nullable Object read(String key) {
        Scope scope = scope();
        scope.enter();
        try {
            return scope.properties().read(this, key);
        } finally {
            scope.exit();
        }
    }

    @Override
    protected void write(String key, @Nullable Object value) {
        scope().properties().write(this, key, value);
    }

    @Override
    protected @Nullable Object value(String key) {
        Scope scope = scope();
        scope.enter();
        try {
            return scope.properties().value(this, key);
        } finally {
            scope.exit();
        }
    }

    @Override
    protected void take(String key, @Nullable Object value) {
        scope().properties().take(this, key, value);
    }

    @Override
    protected boolean isInAccessor(String key, boolean setter) {
        return scope().properties().isInAccessor(this, key, setter);
    }

    @Override
    protected void relate(String key, EnterpriseObject other, boolean related) {
        scope().properties().relate(this, key, other, related);
    }

    @Override
    protected @Nullable Object comparable(String key) {
        return scope().<@Nullable Object>guarded(() -> scope().properties().comparable(this, key));
    }

    @Override
    protected Object comparableLiteral(String key, Object literal) {
        Property property = entity().findProperty(key);
        if (key.contains(".@min.") || key.contains(".@max.")) {
            property = lastOf(key);
        }
        if (property instanceof FlattenedAttribute flattened) {
            return flattened.attribute().literal(literal);
        }
        return property instanceof Attribute attribute ? attribute.literal(literal) : literal;
    }

    @Override
    protected Object zeroAt(String keyPath) {
        return lastOf(keyPath) instanceof Attribute sum ? sum.type().convert(0) : BigDecimal.ZERO;
    }

    /** Null for a path that the model does not know, as through a method of the application's class. */
    private @Nullable Property lastOf(String keyPath) {
        try {
            List<Property> path = entity().path(keyPath);
            return path.get(path.size() - 1);
        } catch (QueryException e) {
            return null;
        }
    }

    @Override
    public String toString() {
        return globalID().toString();
    }
}
