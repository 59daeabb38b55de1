package dev.eof.access.eomodeld;

import dev.eof.api.value.ValueType;

/** Where the primary key of a bundle's new object comes from. */
final class PrimaryKeys {
    /** The widths of a binary key that is made of random bytes. Fewer would collide. */
    private static final int NARROWEST = 8;

    private static final int WIDEST = 32;
    private static final int UUID_BYTES = 16;

    private PrimaryKeys() {}

    /** The {@code "keyGenerator"} of an entity, or nothing if none can make its key. */
    static String generator(SourceEntity entity) {
        if (entity.key.size() != 1) {
            return "";
        }
        Plist key = entity.attribute(entity.key.get(0));
        ValueType type = Column.typeOf(entity, key);
        if (type != ValueType.BYTES) {
            return type == ValueType.DECIMAL
                    ? "counter"
                    : type == ValueType.INT || type == ValueType.LONG ? "auto" : "";
        }
        int width = key.number("width", "maximumLength");
        if (width <= 0 || width == UUID_BYTES || width > WIDEST) {
            return "uuid";
        }
        return width >= NARROWEST ? "random" : "";
    }

    /** Whether only the program can give a new object this part of its key, which in WebObjects a delegate would do. */
    static boolean needsProgram(SourceEntity entity, String attribute, Entities entities) {
        return entity.key.contains(attribute)
                && !entity.plist.flag("isReadOnly")
                && generator(entity).isEmpty()
                && entity.joiningBy(attribute).stream().allMatch(PrimaryKeys::givesItsKey)
                && entities.leadingTo(entity).stream()
                        .filter(each -> !isOverruled(each, entity, attribute, entities))
                        .noneMatch(each ->
                                givesItsKey(each) && SourceEntity.joins(each).containsValue(attribute));
    }

    /** Whether a relationship would propagate a key to an entity that propagates it back, and prevails. */
    private static boolean isOverruled(Plist incoming, SourceEntity entity, String attribute, Entities entities) {
        return entity.joiningBy(attribute).stream()
                .map(own -> new SourceRelationship(entity, own, entities))
                .anyMatch(own -> own.propagates() && own.rivals().contains(incoming));
    }

    private static boolean givesItsKey(Plist relationship) {
        return relationship.flag("isToMany") || relationship.flag("propagatesPrimaryKey");
    }
}
