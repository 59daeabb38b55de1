package dev.eof.access.eomodeld;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One part of an external name. WebObjects puts a name into SQL as it stands, so a bundle quotes one that needs it.
 *
 * @param text the name without quotes
 * @param quoted whether it had quotes, and so keeps its case
 */
record SqlName(String text, boolean quoted) {
    private static final String QUOTED = "\"(?:[^\"]++|\"\")++\"|`[^`]+`|\\[[^\\]]+]";
    private static final Pattern ONE = Pattern.compile(QUOTED);
    private static final Pattern TWO = Pattern.compile("([\\w$#]+|" + QUOTED + ")\\.([\\w$#]+|" + QUOTED + ")");

    static SqlName of(String name) {
        return ONE.matcher(name).matches()
                ? new SqlName(name.substring(1, name.length() - 1).replace("\"\"", "\""), true)
                : new SqlName(name, false);
    }

    /** A schema and a name, or else the name alone. */
    static List<SqlName> partsOf(String name) {
        Matcher two = TWO.matcher(name);
        return two.matches() ? List.of(of(two.group(1)), of(two.group(2))) : List.of(of(name));
    }

    /** Of some external names, those in double quotes that no name without quotes can mean, as they mix cases. */
    static Set<String> onlyQuoted(Stream<String> names) {
        return names.filter(name -> name.endsWith("\""))
                .map(SqlName::partsOf)
                .map(parts -> parts.get(parts.size() - 1).text)
                .filter(text ->
                        !text.equals(text.toLowerCase(Locale.ROOT)) && !text.equals(text.toUpperCase(Locale.ROOT)))
                .collect(Collectors.toSet());
    }

    /** A model tells names apart by their text, so one without quotes gives way to a quoted one that looks the same. */
    SqlName apartFrom(Set<String> onlyQuoted) {
        return !quoted && onlyQuoted.contains(text) ? new SqlName(text.toLowerCase(Locale.ROOT), false) : this;
    }

    /** The name and any schema, without quotes. */
    static String plain(String name) {
        return String.join(".", partsOf(name).stream().map(SqlName::text).toList());
    }
}
