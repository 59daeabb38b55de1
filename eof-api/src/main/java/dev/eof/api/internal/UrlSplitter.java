package dev.eof.api.internal;

import dev.eof.api.internal.SafeUrl.Kind;
import dev.eof.api.internal.SafeUrl.Withheld;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads a URL as a scheme, an account, a location and options, and withholds whatever it does not recognise as safe. A
 * password may hold any separator, so a URL that can be read in two ways is withheld whole.
 */
final class UrlSplitter {
    private static final Pattern NETWORK = Pattern.compile("(?:[\\w+.-]+:){1,4}//");
    private static final Pattern ORACLE = Pattern.compile("(?i)jdbc:oracle:\\w+:");
    private static final Pattern FILE = Pattern.compile(
            "(?:csv|jdbc:(?:sqlite|h2|derby|hsqldb|duckdb)):(?:(?:file|mem|memory|res|zip|split|nio\\w*|async):){0,3}");
    private static final Pattern SCHEME = Pattern.compile("(?:jdbc:)?[\\w+.-]+:|");

    private static final Pattern HOST = Pattern.compile("(?:\\[[\\w:.%]*]|[\\p{L}\\w.%\\\\-]*)(?::\\d*)?");
    private static final Pattern USER = Pattern.compile("[\\p{L}\\w.%+@-]*:");
    private static final Pattern ORACLE_USER = Pattern.compile("[\\w.$#\\[\\]]*/");
    private static final Pattern ACCOUNT_IN_PATH = Pattern.compile("[^/\\\\]*:/?[^/\\\\:]+:.*|[^/\\\\]*:[^/\\\\].*");

    private static final String NAME = "(?<![\\w.-])[\\w.-]++\\s*=";
    private static final String SECRET_NAME = "(?=[\\w.-]*" + SettingNames.SECRET_WORD + ")" + NAME;
    private static final Pattern OPTIONS = Pattern.compile(NAME + "|(?<=[?;])");
    private static final Pattern FILE_OPTIONS = Pattern.compile("(?i)(?<=[?;&])\\s*" + NAME + "|" + SECRET_NAME);
    private static final Pattern OPTION = Pattern.compile("\\s*([\\w.-]+)\\s*=");
    private static final Pattern SECRET_INSIDE =
            Pattern.compile("(?is)" + SettingNames.SECRET_WORD + "\\w*(?:\\s*[=:'\"]|%3D)|:.*@");
    private static final Pattern SWITCH = Pattern.compile("(?i)true|false|on|off|yes|no|");

    private final String url;

    /** The URL with digits in the place of each variable, which may stand for a host, a port or a value. */
    private final String text;

    private final boolean isNetwork;
    private final boolean isOracle;
    private final boolean isFile;
    private final List<Withheld> withheld = new ArrayList<>();

    /** Where the scheme ends. */
    private final int start;

    private UrlSplitter(String url) {
        this.url = url;
        this.text = Variables.FORM
                .matcher(url)
                .replaceAll(match -> "0".repeat(match.group().length()));
        this.isOracle = lengthOf(ORACLE, 0) >= 0;
        this.isNetwork = !isOracle && lengthOf(NETWORK, 0) >= 0;
        this.isFile = !isNetwork && lengthOf(FILE, 0) >= 0;
        this.start = lengthOf(isOracle ? ORACLE : isNetwork ? NETWORK : isFile ? FILE : SCHEME, 0);
    }

    /** The parts that may not be shown, in order. */
    static List<Withheld> withheldIn(String url) {
        UrlSplitter splitter = new UrlSplitter(url);
        return splitter.split()
                ? splitter.withheld
                : List.of(new Withheld(splitter.start, url.length(), Kind.UNREADABLE, "url"));
    }

    private boolean split() {
        int location = start;
        for (int at = text.indexOf('@', start); at >= 0; at = text.indexOf('@', at + 1)) {
            location = endsAccount(location, at) ? at + 1 : location;
        }
        if (location > start ? !account(location - 1) : isOracle) {
            return false;
        }
        int options = optionsFrom(location);
        options(options);
        return isLocation(location, options);
    }

    private boolean endsAccount(int location, int at) {
        int options = optionsFrom(location);
        if (options > at) {
            return !isFile
                    || ACCOUNT_IN_PATH.matcher(text.substring(location, at)).matches();
        }
        if (!isLocation(location, options)) {
            return true;
        }
        // In host:5432/db?name=me@example, only a name that is known tells a port from the start of a password.
        return !isFile
                && (location > start || text.substring(start, options).contains(":"))
                && OPTION.matcher(text)
                        .region(options, at)
                        .results()
                        .map(option -> option.group(1))
                        .noneMatch(name -> SettingNames.isHarmless(name) || SettingNames.isSecret(name));
    }

    /** Returns false if what looks like an account may as well be a location with options. */
    private boolean account(int end) {
        if (text.substring(start, end).matches("(?s).*[?;&/,(:][\\w.-]+=.*")) {
            return false;
        }
        int user = lengthOf(isOracle ? ORACLE_USER : USER, start);
        int from = user >= 0 && start + user <= end ? start + user : start;
        if (from < end) {
            withheld.add(new Withheld(from, end, Kind.ACCOUNT, from == start ? "account" : "password"));
        }
        return true;
    }

    private int optionsFrom(int location) {
        Matcher first = (isFile ? FILE_OPTIONS : OPTIONS).matcher(text).region(location, text.length());
        return first.find() ? first.start() : text.length();
    }

    private boolean isLocation(int from, int to) {
        String hosts = text.substring(from, to).split("[/?;(]|:$", 2)[0];
        return !isNetwork || Pattern.compile(",").splitAsStream(hosts).allMatch(HOST.asMatchPredicate());
    }

    private void options(int from) {
        String separators = switch (from == 0 ? ' ' : text.charAt(from - 1)) {
            case '?', '&' -> "&";
            case ';', ':' -> ";";
            default -> "/,;() ";
        };
        boolean afterSecret = false;
        for (int at = from, end; at < text.length(); at = end + 1) {
            end = endOfOption(at, separators);
            Matcher option = OPTION.matcher(text).region(at, end);
            if (option.lookingAt()) {
                afterSecret |= option(option, end, afterSecret);
            } else if (at < end && afterSecret) {
                continueSecret(at, end);
            } else if (at < end && !text.startsWith("csv:")) {
                withheld.add(new Withheld(at, end, Kind.OPTION, "option"));
            }
        }
    }

    /** Returns whether the option holds a secret. */
    private boolean option(Matcher option, int end, boolean afterSecret) {
        String name = option.group(1);
        String value = text.substring(option.end(), end);
        if (afterSecret
                && SettingNames.isUsual(name, value)
                && !SECRET_INSIDE.matcher(value).find()) {
            return false;
        }
        if (SettingNames.isSecret(name) && (!afterSecret || (SettingNames.isUsual(name) && !value.isEmpty()))) {
            withheld.add(new Withheld(option.end(), end, Kind.PASSWORD, "password"));
            // Nothing that follows a variable can be the rest of its value.
            return !Variables.FORM.matcher(url).region(option.end(), end).matches();
        }
        if (afterSecret) {
            // The name too may be a piece of the password before it.
            withheld.add(new Withheld(option.start(), end, Kind.PASSWORD, "option"));
            return true;
        }
        if (SECRET_INSIDE.matcher(value).find()) {
            withheld.add(new Withheld(option.end(), end, Kind.PASSWORD, name));
            return true;
        }
        if (!SettingNames.isHarmless(name)
                && !text.startsWith("csv:")
                && !SWITCH.matcher(value).matches()) {
            withheld.add(new Withheld(option.end(), end, Kind.OPTION, name));
        }
        return false;
    }

    /** What has no name is taken for more of the password before it. */
    private void continueSecret(int from, int to) {
        Withheld last = withheld.get(withheld.size() - 1);
        if (text.substring(last.end(), from).contains("=")) {
            withheld.add(new Withheld(from, to, Kind.PASSWORD, "option"));
        } else {
            withheld.set(withheld.size() - 1, new Withheld(last.start(), to, Kind.PASSWORD, last.name()));
        }
    }

    /** A separator counts unless it follows a backslash, or is inside the braces or quotes that a value starts with. */
    private int endOfOption(int from, String separators) {
        int at = from;
        while (at < text.length() && separators.indexOf(text.charAt(at)) < 0) {
            int opener = at > from && text.charAt(at - 1) == '=' ? "{\"'".indexOf(text.charAt(at)) : -1;
            int closed = opener < 0 ? -1 : text.indexOf("}\"'".charAt(opener), at + 1);
            boolean escapes = text.charAt(at) == '\\' && separators.equals(";");
            at = Math.max(closed, escapes ? at + 1 : at) + 1;
        }
        return Math.min(at, text.length());
    }

    /** The length of a pattern's match at a position, or -1. */
    private int lengthOf(Pattern pattern, int from) {
        Matcher matcher = pattern.matcher(text).region(from, text.length());
        return matcher.lookingAt() ? matcher.end() - from : -1;
    }
}
