package dev.eof.api.internal;

/** The names of the attributes that EOF adds to an embedded entity. */
public final class EmbeddedNames {
    public static final String IDENTITY = "#identity";
    public static final String RANK = "#rank";
    public static final String ELEMENT = "#element";
    public static final String HOME = "#home";

    private EmbeddedNames() {}
}
