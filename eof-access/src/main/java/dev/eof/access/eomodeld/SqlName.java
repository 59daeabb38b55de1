package dev.eof.access.eomodeld;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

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

    /** The name and any schema, without quotes. */
    static String plain(String name) {
        return String.join(".", partsOf(name).stream().map(SqlName::text).toList());
    }
}
