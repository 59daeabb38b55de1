package dev.eof.orderdesk.model;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.Key;
import dev.eof.api.Violation;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** The rule for the names that clients send, some of whose characters a store could not hold. */
final class Names {
    private static final Pattern UNPRINTABLE = Pattern.compile("[\\p{Cc}\\p{Cs}]");

    private Names() {}

    static void check(EnterpriseObject object, Key<String> key, Consumer<Violation> violations) {
        String name = object.get(key);
        if (name != null && (name.isBlank() || UNPRINTABLE.matcher(name).find())) {
            violations.accept(new Violation(object, key.path(), "it must be printable text"));
        }
    }
}
