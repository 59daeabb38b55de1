package dev.eof.api;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * An object of the graph. This class is the generic record; an entity may name a subclass, which needs a constructor
 * that takes nothing, or one that takes the editing context, the class description and the global ID. A constructor
 * must not touch properties: use {@link #awakeFromFetch} and {@link #awakeFromInsertion}.
 *
 * <p>An object belongs to one editing context and shares its rule of one thread at a time. It equals only itself. A
 * missing value is null; a to-many relationship or a list is never null. Reading may fire a fault, and so may throw
 * {@link StoreException} or {@link ObjectNotFoundException}. An unknown key throws {@link QueryException}.
 */
public class EnterpriseObject {
    private @Nullable State state;

    /** Makes an object that has no properties until an editing context takes it in. */
    public EnterpriseObject() {}

    /** The identity, which is temporary until the object is saved. Fetches nothing. */
    public final GlobalID globalID() {
        return state().globalID();
    }

    public final String entityName() {
        return state().entityName();
    }

    /** Whether the object's values have yet to be fetched. */
    public final boolean isFault() {
        return state().isFault();
    }

    /**
     * The value of a class property, through the getter if the subclass {@linkplain CallsAccessors asks for that} or
     * overrides a {@linkplain GeneratedAccessor generated one}. For any other key, the result of the subclass's public
     * method {@code key()}, {@code getKey()} or {@code isKey()}.
     */
    public @Nullable Object valueForKey(String key) {
        return state().value(key);
    }

    /**
     * Sets a class property, through the setter under the same conditions, or calls the subclass's {@code
     * setKey(value)} for any other key. A subclass may override this to add logic to all its setters. The other side of
     * a relationship follows by itself.
     *
     * @throws ValidationException if the value has the wrong type or the property is read-only
     */
    public void takeValueForKey(@Nullable Object value, String key) {
        state().take(key, value);
    }

    /** Reads a property without passing through its getter or an override of {@link #valueForKey}. */
    public final @Nullable Object storedValueForKey(String key) {
        return state().read(key);
    }

    /** Sets a property without passing through its setter or an override of {@link #takeValueForKey}. */
    public final void takeStoredValueForKey(@Nullable Object value, String key) {
        state().write(key, value);
    }

    /**
     * Follows keys separated by dots. An empty to-one gives null, and a to-many one flat list. After a to-many come
     * {@code @count}, or {@code @sum}, {@code @avg}, {@code @min} or {@code @max} and a key path; these skip nulls,
     * and sums and averages are {@code BigDecimal}s unless the values are doubles.
     */
    public final @Nullable Object valueForKeyPath(String keyPath) {
        if (keyPath.indexOf('.') >= 0) {
            return KeyPaths.valueAt(this, keyPath);
        }
        // An override of valueForKey has had its turn before the getter that is running, and must not have a second.
        return state != null && state.isInAccessor(keyPath, false) ? storedValueForKey(keyPath) : valueForKey(keyPath);
    }

    /** Sets the last key of a path on the object that the rest leads to. */
    public final void takeValueForKeyPath(@Nullable Object value, String keyPath) {
        int dot = keyPath.lastIndexOf('.');
        if (dot < 0 && state != null && state.isInAccessor(keyPath, true)) {
            takeStoredValueForKey(value, keyPath);
        } else if (dot < 0) {
            takeValueForKey(value, keyPath);
        } else if (valueForKeyPath(keyPath.substring(0, dot)) instanceof EnterpriseObject owner) {
            KeyPaths.take(owner, keyPath.substring(dot + 1), value);
        } else {
            throw new QueryException("Cannot set '" + keyPath + "' of " + this + ": '" + keyPath.substring(0, dot)
                    + "' does not lead to one enterprise object.");
        }
    }

    /** {@link #valueForKeyPath}, typed. */
    @SuppressWarnings("unchecked")
    public final <T> @Nullable T get(Key<T> key) {
        return (T) valueForKeyPath(key.path());
    }

    /** {@link #takeValueForKeyPath}, typed. */
    public final <T> void set(Key<T> key, @Nullable T value) {
        takeValueForKeyPath(value, key.path());
    }

    /** Adds to a to-many without firing it, or sets a to-one. Like {@link #takeValueForKey}, it may call an accessor. */
    public final void addObjectToBothSidesOfRelationshipWithKey(EnterpriseObject object, String key) {
        state().relate(key, object, true);
    }

    /** Removes from a to-many without firing it, or clears a to-one that leads to that object. It may call an accessor. */
    public final void removeObjectFromBothSidesOfRelationshipWithKey(EnterpriseObject object, String key) {
        state().relate(key, object, false);
    }

    /** Runs once, when a fetched object first has its values. */
    protected void awakeFromFetch() {}

    /** Runs once, when a new object is inserted into an editing context. */
    protected void awakeFromInsertion() {}

    /** Runs before an inserted or updated object is saved. Reports what is wrong, and changes nothing. */
    protected void validateForSave(Consumer<Violation> violations) {}

    /** Runs before the deletion of a stored object is saved. Reports what is wrong, and changes nothing. */
    protected void validateForDelete(Consumer<Violation> violations) {}

    /** The global ID. Fetches nothing. */
    @Override
    public String toString() {
        return state == null
                ? "uninserted " + getClass().getSimpleName()
                : state.globalID().toString();
    }

    final State state() {
        if (state == null) {
            throw new IllegalStateException(
                    "This " + getClass().getSimpleName() + " is in no editing context yet. Call insertObject first, "
                            + "and set initial values in awakeFromInsertion rather than in a constructor.");
        }
        return state;
    }

    /** What an editing context keeps about an object. Applications and stores neither call nor extend this class. */
    public abstract static class State {
        private final EnterpriseObject object;

        protected State(EnterpriseObject object) {
            this.object = object;
        }

        protected static @Nullable State of(EnterpriseObject object) {
            return object.state;
        }

        public final EnterpriseObject object() {
            return object;
        }

        protected final void attach() {
            if (object.state != null) {
                throw new IllegalArgumentException(object
                        + " already belongs to an editing context. Use localInstanceOf to reach it from another.");
            }
            object.state = this;
        }

        protected final void awake(boolean inserted) {
            if (inserted) {
                object.awakeFromInsertion();
            } else {
                object.awakeFromFetch();
            }
        }

        protected final void validate(boolean deleted, Consumer<Violation> violations) {
            if (deleted) {
                object.validateForDelete(violations);
            } else {
                object.validateForSave(violations);
            }
        }

        protected abstract GlobalID globalID();

        protected abstract String entityName();

        protected abstract boolean isFault();

        /** Whether it is neither stored nor inserted, like the blank that carries the violation of a bulk change. */
        protected abstract boolean standsForNoRow();

        protected abstract @Nullable Object read(String key);

        protected abstract void write(String key, @Nullable Object value);

        /** Reads through the class's getter, if key-value coding is to call one. */
        protected abstract @Nullable Object value(String key);

        /** Writes through the class's setter, if key-value coding is to call one. */
        protected abstract void take(String key, @Nullable Object value);

        /** Whether key-value coding has called the object's getter or setter for a key, which has not yet returned. */
        protected abstract boolean isInAccessor(String key, boolean setter);

        protected abstract void relate(String key, EnterpriseObject other, boolean related);

        /** Any property as a store compares it: custom values in their stored form. */
        protected abstract @Nullable Object comparable(String key);

        /** A qualifier's literal as a store compares it with that property. */
        protected abstract Object comparableLiteral(String key, Object literal);

        /** Zero in the class of the sum at a key path. */
        protected abstract Object zeroAt(String keyPath);
    }
}
