package dev.eof.api.internal;

import java.util.regex.Pattern;

/** What the name of a setting, or of an option in a URL, tells about its value. Case is ignored. */
public final class SettingNames {
    static final String SECRET_WORD =
            "(?:pass|pwd|secret|token|credential|(?:api|access|private|encryption|hex)[_-]?key)";

    private static final Pattern SECRET = Pattern.compile("(?i)" + SECRET_WORD);

    /** These settings may start with the name of a file, such as {@code passengers}, which says nothing of their value. */
    private static final Pattern OF_A_FILE = Pattern.compile("""
            (?sx) .+ \\. (?:encoding|separator|quote|spaces|header|headerLine|subheader|footer|quotedEmpty|shortRows
                |nullText|decimalSeparator|percent|dateOrder|firstYear|dateEpoch|maxFieldSize|maxRecordSize)""");

    /** The options of the usual drivers, by their endings or by their whole names. */
    private static final Pattern HARMLESS = Pattern.compile("""
            (?ix) [\\w.-]* (?:user|name|schema|database|host|port|number|mode|type|timeout|time|ms|seconds|size|threshold
                |count|limit|zone|encoding|charset|collation|source|preference|mechanism|level|version|cert|file|path
                |factory|behavior|delay|retries|protocol|lock|store|keywords|ordering|format|class|precision|server
                |socket|pipe|cipher|representation|rows|length|interval)
            | uid|db|ssl|sslkey|tls|encrypt|service|options|init|w|replicaSet|compressors|readPreferenceTags|cache|vfs
            | synchronous|foreign_keys|immutable|autosave|sessionVariables|instance|domain|role|isolation|locking
            | description|address|address_list|connect_data|sid""");

    private SettingNames() {}

    /** Whether the name says that the value is a password or the like. */
    public static boolean isSecret(String name) {
        return SECRET.matcher(name).find() && !OF_A_FILE.matcher(name).matches();
    }

    /** Whether the value is known to be no secret. */
    static boolean isHarmless(String name) {
        return !isSecret(name) && HARMLESS.matcher(name).matches();
    }
}
