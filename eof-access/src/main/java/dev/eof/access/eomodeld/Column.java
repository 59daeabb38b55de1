package dev.eof.access.eomodeld;

import dev.eof.access.modelfile.NodeBuilder;
import dev.eof.api.value.ValueType;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** A stored attribute in the terms of the JSON model. A size of zero is not set. */
record Column(
        String name,
        String externalName,
        ValueType type,
        ValueType stored,
        int width,
        int precision,
        int scale,
        Use use) {
    /** The widest text that the JSON model compares when locking, unless told otherwise. */
    private static final int WIDEST_LOCKED = 4000;

    /** An {@code NSTimestamp} reaches the database in milliseconds. */
    private static final int TIME_DIGITS = 3;

    record Use(boolean required, boolean shown, boolean locks, boolean readOnly) {}

    static Column of(SourceEntity entity, Plist attribute, boolean readOnly) {
        String name = attribute.text("name");
        ValueType type = typeOf(entity, attribute);
        ValueType stored = type == ValueType.BOOLEAN ? ValueTypes.ofBooleanColumn(attribute) : type;
        boolean hasWidth = stored == ValueType.STRING || stored == ValueType.BYTES;
        int width = hasWidth ? attribute.number("width", "maximumLength") : 0;
        int precision = type == ValueType.DECIMAL ? attribute.number("precision") : type.hasTime() ? TIME_DIGITS : 0;
        int scale = type == ValueType.DECIMAL ? attribute.number("scale") : 0;
        boolean listed = entity.plist.has("attributesUsedForLocking") && !entity.key.contains(name);
        boolean locks = listed
                ? entity.plist.texts("attributesUsedForLocking").contains(name)
                : locksByDefault(stored, width, readOnly);
        Use use = new Use(!attribute.flag("allowsNull"), entity.shows(name), locks, readOnly);
        return new Column(
                name,
                nameOf(attribute),
                type,
                stored,
                width,
                precision > 0 ? Math.max(precision, scale) : 0,
                scale,
                use);
    }

    static String nameOf(Plist attribute) {
        return attribute.text("columnName", "externalName", "name");
    }

    /** Where nothing tells the type, a key is most likely a number. */
    static ValueType typeOf(SourceEntity entity, Plist attribute) {
        return ValueTypes.of(attribute)
                .orElseGet(() -> entity.identifiesBy(attribute.text("name")) ? ValueType.INT : ValueType.STRING);
    }

    /** Leaves out what is the default or, for an attribute that overrides an inherited one, what is so in both. */
    NodeBuilder node(Plist source, List<Column> overridden) {
        List<Column> all = Stream.concat(Stream.of(this), overridden.stream()).toList();
        Predicate<Predicate<Column>> any = test -> all.stream().anyMatch(test);
        return new NodeBuilder(source.location())
                .put("name", name)
                .putIf(any.test(column -> !column.externalName.equals(name)), "externalName", externalName)
                .put("type", type.toString())
                .putIf(stored != type, "storedAs", stored.toString())
                .putIf(width > 0, "width", width)
                .putIf(precision > 0, "precision", precision)
                .putIf(scale > 0, "scale", scale)
                .putIf(any.test(column -> column.use.required), "required", use.required)
                .putIf(any.test(column -> !column.use.shown), "classProperty", use.shown)
                .putIf(any.test(Column::locksUnusually), "usedForLocking", use.locks)
                .putIf(any.test(column -> column.use.readOnly), "readOnly", use.readOnly);
    }

    private boolean locksUnusually() {
        return use.locks != locksByDefault(stored, width, use.readOnly);
    }

    private static boolean locksByDefault(ValueType stored, int width, boolean readOnly) {
        return stored != ValueType.DOUBLE && stored != ValueType.BYTES && width <= WIDEST_LOCKED && !readOnly;
    }
}
