package dev.eof.access.eomodeld;

import dev.eof.access.modelfile.NodeBuilder;
import dev.eof.api.value.ValueType;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** A stored attribute in the terms of the JSON model. A size of zero is not set. */
record Column(
        String name,
        SqlName externalName,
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

    /** How many letters "false" has. A boolean in narrower text is Y or N. */
    private static final int WORD_WIDTH = 5;

    /** Who refuses a null. */
    enum Nulls {
        ALLOWED,
        REFUSED_BY_STORE,
        REFUSED
    }

    record Use(Nulls nulls, boolean shown, boolean locks, boolean readOnly) {}

    static Column of(SourceEntity entity, String name, Entities entities) {
        Plist attribute = entity.attribute(name);
        boolean readOnly = !entity.writes(name);
        ValueType type = typeOf(entity, attribute);
        ValueType stored = type == ValueType.BOOLEAN ? ValueTypes.ofBooleanColumn(attribute) : type;
        boolean hasWidth = stored == ValueType.STRING || stored == ValueType.BYTES;
        int width = hasWidth ? widthOf(attribute, type) : 0;
        int precision = type == ValueType.DECIMAL ? digitsOf(entity, attribute) : type.hasTime() ? TIME_DIGITS : 0;
        int scale = type == ValueType.DECIMAL ? attribute.number("scale") : 0;
        boolean listed = entity.plist.has("attributesUsedForLocking") && !entity.key.contains(name);
        boolean locks = listed ? entity.locks(name) : locksByDefault(stored, width, readOnly);
        Use use = new Use(
                nulls(entity, name, entities),
                entity.shows(name) || PrimaryKeys.needsProgram(entity, name, entities),
                locks,
                readOnly);
        return new Column(
                name,
                nameOf(attribute).apartFrom(entity.quotedColumns),
                type,
                stored,
                width,
                precision > 0 ? Math.max(precision, scale) : 0,
                scale,
                use);
    }

    /** A precision alone means a whole number only in a key or a column of fixed point. Elsewhere the column decides. */
    private static int digitsOf(SourceEntity entity, Plist attribute) {
        boolean fixed = attribute.number("scale") > 0
                || entity.identifiesBy(attribute.text("name"))
                || attribute.text("externalType").matches("(?i)dec(imal)?|numeric|number|\\w*int(eger|\\d)?");
        return fixed ? attribute.number("precision") : 0;
    }

    /** A boolean in a plain CHAR has one letter. */
    private static int widthOf(Plist attribute, ValueType type) {
        int width = attribute.number("width", "maximumLength");
        boolean isLetter = type == ValueType.BOOLEAN
                && attribute.text("externalType").matches("(?i)(n|bp)?char(acter)?|.*char.*\\(1\\)");
        return width <= 0 && isLetter ? 1 : width;
    }

    /**
     * WebObjects validates class properties only. A hidden foreign key is required by its relationship if that is
     * mandatory, and otherwise by its column. Nothing can set any other hidden attribute.
     */
    private static Nulls nulls(SourceEntity entity, String name, Entities entities) {
        if (entity.attribute(name).flag("allowsNull")) {
            return Nulls.ALLOWED;
        }
        List<Plist> setters = entity.joiningBy(name).stream()
                .filter(relationship -> !relationship.flag("isToMany")
                        && entities.shows(entity, relationship.text("name"))
                        && entities.find(relationship.text("destination"), entity)
                                .isPresent())
                .toList();
        if (entity.shows(name)
                || entity.key.contains(name)
                || setters.stream().anyMatch(each -> each.flag("isMandatory"))) {
            return Nulls.REFUSED;
        }
        return setters.isEmpty() ? Nulls.ALLOWED : Nulls.REFUSED_BY_STORE;
    }

    boolean isLetter() {
        return type == ValueType.BOOLEAN && stored == ValueType.STRING && width > 0 && width < WORD_WIDTH;
    }

    static SqlName nameOf(Plist attribute) {
        return SqlName.of(writtenName(attribute));
    }

    static String writtenName(Plist attribute) {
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
                .putIf(
                        any.test(column -> !column.externalName.text().equals(name)),
                        "externalName",
                        externalName.text())
                .putIf(any.test(column -> column.externalName.quoted()), "exactName", externalName.quoted())
                .put("type", type.toString())
                .putIf(stored != type, "storedAs", stored.toString())
                .putIf(isLetter(), "spelling", List.of("Y", "N"))
                .putIf(width > 0, "width", width)
                .putIf(precision > 0, "precision", precision)
                .putIf(scale > 0, "scale", scale)
                .flag("cutToColumn", type.hasTime() || type == ValueType.DATE)
                .putIf(any.test(column -> column.use.nulls != Nulls.ALLOWED), "required", use.nulls != Nulls.ALLOWED)
                .putIf(
                        any.test(column -> column.use.nulls == Nulls.REFUSED_BY_STORE),
                        "validated",
                        use.nulls != Nulls.REFUSED_BY_STORE)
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
