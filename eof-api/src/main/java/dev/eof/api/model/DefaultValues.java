package dev.eof.api.model;

import dev.eof.api.internal.ValueSizes;
import dev.eof.api.value.Values;

/** Reads an attribute's {@code "default"}, without the application's classes, which a tool does not have. */
final class DefaultValues {
    private DefaultValues() {}

    static void read(Section section, Attribute attribute) {
        if (!attribute.type().isScalar()) {
            section.error("default", "\"default\" does not apply to the type " + attribute.type());
            return;
        }
        Object written = section.constant("default");
        try {
            if (written != null) {
                attribute.startWith(stored(attribute, written, "boolean".equals(section.text("type"))));
            }
        } catch (IllegalArgumentException e) {
            section.error("default", "in \"default\": " + e.getMessage());
        }
    }

    private static Object stored(Attribute attribute, Object written, boolean isBoolean) {
        Object value = isBoolean ? attribute.literal(written) : attribute.type().convert(written);
        Object stored = StoredForms.of(attribute, value);
        String problem = Values.equal(value, stored)
                ? ValueSizes.problem(stored, attribute.width(), attribute.precision(), attribute.scale())
                : "the time has more digits of a second than \"precision\" keeps";
        if (problem != null) {
            throw new IllegalArgumentException(problem);
        }
        return stored;
    }
}
