package dev.eof.conformance.rules;

/** Checks that something fails in the right way. */
final class Failures {
    private Failures() {}

    static <T extends RuntimeException> T expect(Class<T> type, String what, Runnable action) {
        String expectation = what + " should fail with a " + type.getSimpleName();
        try {
            action.run();
        } catch (RuntimeException e) {
            if (type.isInstance(e)) {
                return type.cast(e);
            }
            throw new AssertionError(expectation + ", but failed with " + e, e);
        }
        throw new AssertionError(expectation + ", but succeeded.");
    }
}
