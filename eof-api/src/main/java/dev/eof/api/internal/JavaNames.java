package dev.eof.api.internal;

import java.text.Normalizer;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Makes Java identifiers of the names in a model. */
public final class JavaNames {
    private static final Pattern PLAIN_WORDS = Pattern.compile("[A-Za-z0-9]++(?:_[A-Za-z0-9]++)*+");

    private JavaNames() {}

    /** The runs of letters and digits in a name, without accents. */
    public static List<String> words(String name) {
        // Unicode's tables are slow to load, and most names do not need them.
        if (PLAIN_WORDS.matcher(name).matches()) {
            return List.of(name.split("_"));
        }
        String plain = Normalizer.normalize(name, Normalizer.Form.NFKD).replaceAll("(?<=\\p{IsLatin})\\p{M}+", "");
        return Pattern.compile("[\\p{L}\\p{Nd}][\\p{L}\\p{Nd}\\p{Mn}\\p{Mc}]*")
                .matcher(Normalizer.normalize(plain, Normalizer.Form.NFC))
                .results()
                .map(MatchResult::group)
                .toList();
    }

    public static String capitalized(String word) {
        int first = word.codePointAt(0);
        return Character.toString(Character.toUpperCase(first)) + word.substring(Character.charCount(first));
    }

    /** The simple name of each entity's class. They differ by more than case, as files must on some systems. */
    public static Map<String, String> classNames(Collection<String> entityNames) {
        Set<String> taken = new HashSet<>();
        return assign(entityNames, JavaNames::className, name -> taken.add(name.toLowerCase(Locale.ROOT)));
    }

    /**
     * Gives each name its identifier, with a number added until {@code claim} accepts it. Names that need no change
     * choose first, and the order in which they are given does not matter.
     */
    public static Map<String, String> assign(
            Collection<String> names, UnaryOperator<String> identifier, Predicate<String> claim) {
        Map<String, String> assigned = new HashMap<>();
        names.stream()
                .sorted(Comparator.comparing(
                                (String name) -> !identifier.apply(name).equals(name))
                        .thenComparing(Comparator.naturalOrder()))
                .forEachOrdered(name -> {
                    String wanted = identifier.apply(name);
                    String free = wanted;
                    for (int number = 2; !claim.test(free); number++) {
                        free = wanted + number;
                    }
                    assigned.put(name, free);
                });
        return assigned;
    }

    private static String className(String entityName) {
        String name = words(entityName).stream().map(JavaNames::capitalized).collect(Collectors.joining());
        return name.isEmpty() || Character.isDigit(name.codePointAt(0)) ? "Entity" + name : name;
    }
}
