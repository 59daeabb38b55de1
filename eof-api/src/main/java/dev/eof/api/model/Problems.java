package dev.eof.api.model;

import dev.eof.api.ModelException;
import dev.eof.api.internal.Names;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Collects everything that is wrong with a group, so that it can be reported at once. */
final class Problems {
    private static final Pattern PLACE = Pattern.compile("(.*?):(\\d+): ");

    /** Each suggestion compares a name with all others, and nobody reads more than this many. */
    private static final int MOST_SUGGESTIONS = 100;

    final Set<String> errors = new LinkedHashSet<>();
    final Set<String> warnings = new LinkedHashSet<>();

    private int suggestions;

    /** What a mistyped name was meant to be, for the first problems only. */
    String suggest(String name, Collection<String> candidates) {
        return suggestions++ < MOST_SUGGESTIONS ? Names.suggest(name, candidates) : "";
    }

    void throwIfAny() {
        if (!errors.isEmpty()) {
            throw new ModelException(errors.stream()
                    .sorted(Comparator.comparing(Problems::place))
                    .toList());
        }
    }

    /** File and line, padded so that it sorts. */
    private static String place(String problem) {
        Matcher place = PLACE.matcher(problem);
        return place.lookingAt()
                ? place.group(1) + "0".repeat(Math.max(0, 10 - place.group(2).length())) + place.group(2)
                : "";
    }
}
