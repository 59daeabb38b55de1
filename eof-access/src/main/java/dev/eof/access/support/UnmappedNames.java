package dev.eof.access.support;

import dev.eof.api.model.Attribute;

/** The keys under which an embedded object's map carries the fields that the model does not describe. */
public final class UnmappedNames {
    /** The suffix sets a stored field apart from an attribute that has its name but another external name. */
    private static final String SUFFIX = " (unmapped)";

    private UnmappedNames() {}

    /** The key for a stored field. */
    public static String key(Attribute embedded, String field) {
        return isAttribute(embedded, field) ? field + SUFFIX : field;
    }

    /** The stored field for a key. */
    public static String field(Attribute embedded, String key) {
        String stem = key.endsWith(SUFFIX) ? key.substring(0, key.length() - SUFFIX.length()) : key;
        return isAttribute(embedded, stem) ? stem : key;
    }

    public static boolean isAttribute(Attribute embedded, String name) {
        for (Attribute field : embedded.fields()) {
            if (field.name().equals(name)) {
                return true;
            }
        }
        return false;
    }
}
