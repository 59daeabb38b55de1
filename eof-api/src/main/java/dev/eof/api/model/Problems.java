package dev.eof.api.model;

import dev.eof.api.ModelException;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Collects everything that is wrong with a group, so that it can be reported at once. */
final class Problems {
    final Set<String> errors = new LinkedHashSet<>();
    final Set<String> warnings = new LinkedHashSet<>();

    void throwIfAny() {
        if (!errors.isEmpty()) {
            throw new ModelException(errors.stream()
                    .sorted(Comparator.comparing(Problems::place))
                    .toList());
        }
    }

    /** File and line, padded so that it sorts. */
    private static String place(String problem) {
        Matcher place = Pattern.compile("(.*?):(\\d+): ").matcher(problem);
        return place.lookingAt()
                ? place.group(1) + "0".repeat(Math.max(0, 10 - place.group(2).length())) + place.group(2)
                : "";
    }
}
