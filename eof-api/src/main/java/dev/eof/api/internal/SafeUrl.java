package dev.eof.api.internal;

import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A connection's URL, divided into what is known to be safe and what is withheld. Every message and model that shows a URL
 * is built from the safe parts. Immutable.
 */
public final class SafeUrl {
    public static final String MASK = "***";

    /** What may stand before a URL in an argument, such as {@code --connection=Shop=}. */
    private static final Pattern BEFORE_URL =
            Pattern.compile("(?i)(?:[^=/:]+=){0,2}?(?=jdbc:|mongodb(?:\\+srv)?:|[a-z][\\w+.-]+:/)");

    /** Where a driver may cut a password that it takes for something else. */
    private static final Pattern SEPARATOR = Pattern.compile("[/?:@;&=#,\\\\\\s(){}\\[\\]]");

    /** Masking every "a" in a message would hide the message and show the secret. */
    private static final int SHORTEST_SEARCHED = 4;

    /** Why a part is withheld. */
    public enum Kind {
        /** It stands before the host, and is more than a user's name. */
        ACCOUNT,
        /** It is the value of a secret option, or may be the rest of one. */
        PASSWORD,
        /** It is the value of an option that is not known. */
        OPTION,
        /** It is all that follows the scheme, in a URL of no known form. */
        UNREADABLE
    }

    /** A range of the URL that may not be shown, and a name for it that may. */
    public record Withheld(int start, int end, Kind kind, String name) {}

    private final String url;
    private final List<Withheld> withheld;

    public SafeUrl(String url) {
        this.url = url;
        this.withheld = UrlSplitter.withheldIn(url).stream()
                .filter(part -> part.start < part.end)
                .toList();
    }

    /** Whether a text that was meant to be something else, such as a file's name, is a URL that may hold a password. */
    public static boolean mayHoldPassword(String text) {
        Matcher before = BEFORE_URL.matcher(text);
        return before.lookingAt()
                && new SafeUrl(text.substring(before.end()))
                        .withheld.stream().anyMatch(part -> part.kind != Kind.OPTION);
    }

    /** A text as it is, unless it {@linkplain #mayHoldPassword may hold a password}. */
    public static String shown(String text) {
        Matcher before = BEFORE_URL.matcher(text);
        return before.lookingAt() && mayHoldPassword(text)
                ? before.group() + new SafeUrl(text.substring(before.end()))
                : text;
    }

    public List<Withheld> withheld() {
        return withheld;
    }

    /** Whether a password may stand before the first question mark, where a driver takes it for a port or a database. */
    public boolean hasPasswordBeforeQuery() {
        int query = url.contains("?") ? url.indexOf('?') : url.length();
        return withheld.stream()
                .anyMatch(part -> part.start < query && part.kind != Kind.OPTION && !part.name.equals("account"));
    }

    /** The safe parts, and between them what a function makes of each withheld part and its text. */
    public String with(BiFunction<Withheld, String, String> replacement) {
        StringBuilder safe = new StringBuilder();
        int from = 0;
        for (Withheld part : withheld) {
            safe.append(url, from, part.start).append(replacement.apply(part, url.substring(part.start, part.end)));
            from = part.end;
        }
        return safe.append(url, from, url.length()).toString();
    }

    /** Masks the withheld parts in a text that was made elsewhere, and the pieces into which a driver may have cut them. */
    public String maskIn(String text) {
        String safe = withheld.isEmpty() ? text : text.replace(url, toString());
        for (Withheld part : withheld) {
            String secret = url.substring(part.start, part.end);
            safe = mask(mask(safe, secret), decoded(secret));
            if (part.kind != Kind.OPTION && SEPARATOR.matcher(secret).find()) {
                for (String piece : piecesOf(secret)) {
                    String form = piece.length() < SHORTEST_SEARCHED ? "(?<!\\w)%s(?!\\w)" : "%s";
                    safe = safe.replaceAll("(?iu)" + form.replace("%s", Pattern.quote(piece)), MASK);
                }
            }
        }
        return safe;
    }

    /** Masks a whole secret in a text, unless it is too short to be told from other words. */
    public static String mask(String text, String secret) {
        return secret.length() < SHORTEST_SEARCHED ? text : text.replace(secret, MASK);
    }

    private static List<String> piecesOf(String secret) {
        return Stream.of(secret, decoded(secret))
                .flatMap(SEPARATOR::splitAsStream)
                .filter(piece -> !piece.isEmpty() && !SettingNames.isUsual(piece))
                .distinct()
                .sorted((a, b) -> b.length() - a.length())
                .toList();
    }

    private static String decoded(String secret) {
        try {
            return URLDecoder.decode(secret, StandardCharsets.UTF_8);
        } catch (IllegalArgumentException notEncoded) {
            return secret;
        }
    }

    /** The safe parts, with a mask for each other part. */
    @Override
    public String toString() {
        return with((part, text) -> MASK);
    }
}
