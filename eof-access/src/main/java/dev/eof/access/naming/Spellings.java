package dev.eof.access.naming;

import java.text.Normalizer;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Turns the names that stores use into those of a model. */
public final class Spellings {
    private static final Pattern SEPARATOR = Pattern.compile("[^\\p{L}\\p{M}\\p{Nd}]+");
    private static final Pattern HUMP =
            Pattern.compile("(?<=[\\p{Ll}\\p{Nd}])(?=\\p{Lu})|(?<=\\p{Lu})(?=\\p{Lu}\\p{Ll})(?!.s$)");

    private Spellings() {}

    /** A name without its case, spaces and punctuation. */
    public static String fold(String name) {
        return String.join("", words(name));
    }

    /** {@code Postal code}, {@code POSTAL_CODE} and {@code PostalCode} all give {@code postalCode}. */
    public static String lowerCamel(String name) {
        List<String> words = words(name);
        return words.isEmpty()
                ? "unnamed"
                : identifier(words.get(0)
                        + words.stream().skip(1).map(Spellings::capital).collect(Collectors.joining()));
    }

    public static String upperCamel(String name) {
        return capital(lowerCamel(name));
    }

    /** The regular English plural. A word that ends in a single s is taken for one already. */
    public static String plural(String word) {
        if (word.matches(".*(ss|us|x|ch|sh)")) {
            return word + "es";
        }
        return word.endsWith("s") ? word : word.replaceFirst("(?<=[^aeiou])y$", "ie") + "s";
    }

    /** The first free choice, or else the last with a number, which is then taken. Case alone does not tell names apart. */
    public static String claim(Set<String> takenInLowerCase, List<String> choices) {
        String last = choices.get(choices.size() - 1);
        Iterator<String> names = choices.iterator();
        String name = names.next();
        int number = 2;
        while (!takenInLowerCase.add(name.toLowerCase(Locale.ROOT))) {
            name = names.hasNext() ? names.next() : last + number++;
        }
        return name;
    }

    private static List<String> words(String name) {
        return SEPARATOR
                .splitAsStream(Normalizer.normalize(name, Normalizer.Form.NFC).replaceAll("['\u2019]", ""))
                .flatMap(HUMP::splitAsStream)
                .filter(word -> !word.isEmpty())
                .map(word -> word.replace('\u0130', 'I').toLowerCase(Locale.ROOT))
                .toList();
    }

    private static String capital(String word) {
        int first = word.codePointAt(0);
        return Character.toString(Character.toUpperCase(first)) + word.substring(Character.charCount(first));
    }

    private static String identifier(String name) {
        return Character.isLetter(name.codePointAt(0)) ? name : "_" + name;
    }
}
