package dev.eof.api.internal;

/** A bound on input, set well above real use. A system property changes it. */
public enum Limit {
    QUALIFIER_LENGTH("qualifierLength", 1_000_000, "characters in a qualifier"),
    QUALIFIER_NESTING("qualifierNesting", 100, "levels of nesting in a qualifier"),
    KEY_PATH_DEPTH("keyPathDepth", 32, "steps in a key path"),
    INHERITANCE_DEPTH("inheritanceDepth", 1000, "ancestors of an entity"),
    MODEL_SIZE("modelSize", 32 << 20, "bytes in a model file");

    private final String property;
    private final int standard;
    private final String what;

    Limit(String name, int standard, String what) {
        this.property = "dev.eof.limit." + name;
        this.standard = standard;
        this.what = what;
    }

    public int value() {
        return Integer.getInteger(property, standard);
    }

    public String refusal() {
        return "more than " + value() + " " + what + "; the system property " + property + " raises this limit";
    }
}
