package dev.eof.adaptor.mongodb.filter;

/** The server has no filter with exactly a condition's meaning, so the adaptor disclaims it. */
final class Untranslatable extends RuntimeException {
    private static final long serialVersionUID = 1;

    Untranslatable() {
        super("MongoDB was given a condition that its adaptor disclaims", null, false, false);
    }
}
