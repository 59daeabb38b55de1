package dev.eof.api.model;

import dev.eof.api.QueryException;
import dev.eof.api.value.ValueType;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * A stored value of an entity, a field of an embedded object, or the element of a list. Rows and snapshots hold its
 * <em>stored</em> form, of {@link #type()}; objects show its Java form, which differs for enums and value classes.
 *
 * <p>The attribute at the end of a key path may be computed instead, and then has an {@link #expression()}. No entity
 * lists such an attribute among its own, and no snapshot holds it.
 */
public final class Attribute implements Property {
    /** What the model says about size and use. */
    record Traits(
            int width,
            int precision,
            int scale,
            boolean required,
            boolean classProperty,
            boolean usedForLocking,
            boolean readOnly,
            boolean storeDefault,
            boolean storeCollation,
            FieldForm form,
            boolean verbatim,
            boolean validated,
            boolean cutToColumn,
            boolean nameFolded,
            List<String> formerNames,
            Map<String, Object> userInfo) {

        /** Those of an attribute that no model declares. */
        static Traits ofOwnMaking(int scale, boolean classProperty, boolean readOnly) {
            return new Traits(
                    -1,
                    -1,
                    scale,
                    false,
                    classProperty,
                    false,
                    readOnly,
                    false,
                    false,
                    FieldForm.USUAL,
                    false,
                    false,
                    false,
                    false,
                    List.of(),
                    Map.of());
        }
    }

    private final String owner;
    private final String name;
    private final String externalName;
    private final int index;
    private final ValueType type;
    private final Traits traits;
    private final List<Attribute> parts;
    private final @Nullable ValueClass valueClass;
    private final @Nullable Expression expression;
    private boolean synthetic;
    private @Nullable Object defaultValue;

    Attribute(
            String owner,
            String name,
            String externalName,
            int index,
            ValueType type,
            Traits traits,
            List<Attribute> parts,
            @Nullable ValueClass valueClass) {
        this(owner, name, externalName, index, type, traits, parts, valueClass, null);
    }

    private Attribute(
            String owner,
            String name,
            String externalName,
            int index,
            ValueType type,
            Traits traits,
            List<Attribute> parts,
            @Nullable ValueClass valueClass,
            @Nullable Expression expression) {
        this.expression = expression;
        this.owner = owner;
        this.name = name;
        this.externalName = externalName;
        this.index = index;
        this.type = type;
        this.traits = traits;
        this.parts = List.copyOf(parts);
        this.valueClass = valueClass;
    }

    static Attribute computed(String owner, String name, Expression expression) {
        Attribute source = Expressions.sourceOf(expression);
        ValueType type = expression.type();
        Traits traits =
                Traits.ofOwnMaking(type == ValueType.DECIMAL ? Expressions.scaleOf(expression) : -1, true, true);
        return new Attribute(
                owner, name, name, -1, type, traits, List.of(), source == null ? null : source.valueClass, expression);
    }

    static Attribute synthetic(String owner, String name, int index, ValueType type, boolean readOnly) {
        return new Attribute(owner, name, name, index, type, Traits.ofOwnMaking(-1, false, readOnly), List.of(), null)
                .markSynthetic();
    }

    /** A synthetic attribute that can hold this one's values. */
    Attribute syntheticCopy(String newOwner, String newName, int newIndex, boolean readOnly) {
        Traits hidden = Traits.ofOwnMaking(traits.scale, false, readOnly);
        return new Attribute(newOwner, newName, newName, newIndex, type, hidden, List.of(), valueClass).markSynthetic();
    }

    /** Only the compiler calls this, before the group is published. */
    Attribute markSynthetic() {
        synthetic = true;
        return this;
    }

    /** Only the compiler calls this, before the group is published. */
    void startWith(Object stored) {
        defaultValue = stored;
    }

    /** The positions of attributes in their entity's snapshots. */
    public static int[] indexes(List<Attribute> attributes) {
        int[] indexes = new int[attributes.size()];
        for (int i = 0; i < indexes.length; i++) {
            indexes[i] = attributes.get(i).index;
        }
        return indexes;
    }

    @Override
    public String name() {
        return name;
    }

    /** The column or field. In a document store, dots lead into nested documents, unless it {@link #isVerbatim}. */
    public String externalName() {
        return externalName;
    }

    /** The external names that it once had, from which a migration renames it. */
    public List<String> formerNames() {
        return traits.formerNames;
    }

    /** The stored form of the value that new objects start with, and with which a migration fills existing rows. */
    public Optional<Object> defaultValue() {
        return Optional.ofNullable(defaultValue instanceof byte[] bytes ? bytes.clone() : defaultValue);
    }

    /**
     * Whether EOF has added it for the sake of an {@link Embedding}: as the field that holds the objects, or to place one
     * of them. Applications have no use for it.
     */
    public boolean isSynthetic() {
        return synthetic;
    }

    /** How its value is worked out, if it is a derived attribute or an aggregate. */
    public Optional<Expression> expression() {
        return Optional.ofNullable(expression);
    }

    /** Its position in its entity's attributes and snapshots, which is the same in every sub-entity; -1 if it is computed. */
    public int index() {
        return index;
    }

    /** Whether a schema is created with the external name in the case that the store gives a name without quotes. */
    public boolean isNameFolded() {
        return traits.nameFolded;
    }

    public ValueType type() {
        return type;
    }

    /** The most code points or bytes that a value may have. */
    public OptionalInt width() {
        return optional(traits.width);
    }

    /** The digits of a decimal, or the digits of a second's fraction in a time. */
    public OptionalInt precision() {
        return optional(traits.precision);
    }

    /** A decimal's digits after the point. */
    public OptionalInt scale() {
        return optional(traits.scale);
    }

    public boolean isRequired() {
        return traits.required;
    }

    /** Whether a save checks that a required value is there. If not, only its column does. */
    public boolean isValidated() {
        return traits.validated;
    }

    /** Whether a date or time loses what its column or its type cannot hold, where otherwise it would be refused. */
    public boolean isCutToColumn() {
        return traits.cutToColumn;
    }

    @Override
    public Map<String, Object> userInfo() {
        return traits.userInfo;
    }

    @Override
    public boolean isClassProperty() {
        return traits.classProperty;
    }

    public boolean isUsedForLocking() {
        return traits.usedForLocking;
    }

    /** Whether only the store writes it. */
    public boolean isReadOnly() {
        return traits.readOnly;
    }

    /** Whether the store gives it a value in a new row, if the program has set none. */
    public boolean hasStoreDefault() {
        return traits.storeDefault;
    }

    /** Whether sorts and ranges use the store's own order of text, to keep an index. Equality stays exact. */
    public boolean usesStoreCollation() {
        return traits.storeCollation;
    }

    /** How a document store holds its values. A list and its elements have the same form. */
    public FieldForm form() {
        return traits.form;
    }

    /** Whether the external name is that of one field in a document store, whatever dots or dollar signs it has. */
    public boolean isVerbatim() {
        return traits.verbatim;
    }

    /** The description of a list's elements. */
    public Attribute element() {
        if (type != ValueType.LIST) {
            throw new IllegalStateException(this + " is not a list");
        }
        return parts.get(0);
    }

    /** The fields of an embedded object, whose map is keyed by their names. Empty for other types. */
    public List<Attribute> fields() {
        return type == ValueType.EMBEDDED ? parts : List.of();
    }

    /** The fields of an embedded object, or of those in a list. */
    List<Attribute> innerFields() {
        return (type == ValueType.LIST ? element() : this).fields();
    }

    /** The fields along a key path into an embedded object. Throws {@link QueryException} if a key is unknown. */
    public List<Property> path(String keyPath) {
        return PropertyPaths.resolve(this, keyPath);
    }

    /** The name of the class of the Java form, without loading it. */
    public String javaClassName() {
        return valueClass == null ? type.javaClass().getCanonicalName() : valueClass.name();
    }

    /** The Java form of a stored value. Bytes are copied, and a missing list is empty. */
    public @Nullable Object toJava(@Nullable Object stored) {
        if (stored == null) {
            return type == ValueType.LIST ? List.of() : null;
        }
        if (valueClass != null) {
            return valueClass.fromStored(type == ValueType.BYTES ? ((byte[]) stored).clone() : stored);
        }
        return switch (type) {
            case BYTES -> ((byte[]) stored).clone();
            case LIST -> ((List<?>) stored).stream().map(element()::toJava).toList();
            case EMBEDDED -> StoredForms.embeddedToJava(this, (Map<?, ?>) stored);
            case ANY -> StoredForms.of(this, stored);
            default -> stored;
        };
    }

    /**
     * The stored form of a value: of the stored type, unshared, padded to the scale, and cut to a time's precision.
     *
     * @throws IllegalArgumentException saying what was expected, without the value
     */
    public @Nullable Object toStored(@Nullable Object value) {
        return value == null ? null : StoredForms.of(this, unwrap(value));
    }

    /**
     * What a qualifier's literal means beside this attribute's stored values, or beside a list's elements.
     *
     * @throws IllegalArgumentException if it has no meaning there
     */
    public Object literal(Object value) {
        return type == ValueType.LIST ? element().literal(value) : type.literal(unwrap(value));
    }

    /**
     * The stored values that mean the same as this one, starting with the one that a save writes. Only a boolean that is kept
     * as text has several.
     */
    public List<Object> spellingsOf(Object stored) {
        return valueClass != null && type == ValueType.STRING && stored instanceof String text
                ? valueClass.spellingsOf(text, width().orElse(Integer.MAX_VALUE))
                : List.of(stored);
    }

    private Object unwrap(Object value) {
        return valueClass == null ? value : valueClass.toStored(value);
    }

    private static OptionalInt optional(int number) {
        return number < 0 ? OptionalInt.empty() : OptionalInt.of(number);
    }

    /** Entity and name, as in {@code Track.name}. */
    @Override
    public String toString() {
        // The field of embedded objects goes by the name of their relationship.
        boolean holdsObjects = (type == ValueType.LIST || type == ValueType.EMBEDDED) && name.startsWith("#");
        return owner + "." + (holdsObjects ? name.substring(1) : name);
    }
}
