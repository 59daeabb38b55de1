package dev.eof.api.internal;

import java.util.Locale;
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

    /** A secret's name as a whole word or the end of one, in lower case. */
    private static final Pattern WORD = Pattern.compile("""
            (?x) passw|pwd
            | (?:pw|pass(?:phrase|code)?|secret|token|credential|(?:api|access|private|encryption|hex)[_-]?key)
                (?:s|key|value|hash)? (?![a-z])""");

    private static final Pattern HUMP = Pattern.compile("(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])");

    /** Whole names, which unlike an ending leave no room for a piece of a password. */
    private static final Pattern USUAL = Pattern.compile("""
            (?ix) user|password|pwd|(?:ssl|keyStore|trustStore|db)password|(?:u|db)passwd
            | ssl|sslmode|tls|useSSL|requireSSL|encrypt|trustServerCertificate|verifyServerCertificate|tcpKeepAlive
            | allowPublicKeyRetrieval|allowMultiQueries|autoReconnect|useUnicode|characterEncoding|serverTimezone
            | rewriteBatchedStatements|reWriteBatchedInserts|useServerPrepStmts|cachePrepStmts|tinyInt1isBit|readOnly
            | zeroDateTimeBehavior|capitalizeTypenames|currentSchema|mode|create|ifexists|auto_server|db_close_delay
            | db_close_on_exit|database_to_lower|database_to_upper|journal_mode|foreign_keys|isolation|locking
            | w|retryWrites|retryReads|directConnection|authSource|readPreference""");

    /** The fixed words that such options take. */
    private static final Pattern USUAL_VALUE = Pattern.compile("""
            (?ix) true|false|on|off|yes|no|-?1|0+|disabled?|allow|prefer(?:red)?|required?|verify[_-](?:ca|full|identity)
            | utf-?8|utf8mb4|utc|convertToNull|public|mysql|mariadb|postgresql|oracle|mssqlserver|wal
            | read_committed|repeatable_read|serializable|optimistic|pessimistic|majority|admin
            | (?:primary|secondary)(?:Preferred)?|nearest""");

    /** Options that take a name or a number, and that people put after a password. Each is too long to be part of one by chance. */
    private static final Pattern WITH_ANY_VALUE = Pattern.compile("""
            (?ix) user(?:name)?|(?:current)?Schema|database(?:Name)?|app(?:lication)?Name|options|replicaSet|authSource
            | authMechanism|(?:server|connection)?TimeZone|character(?:Encoding|SetResults)|connectionCollation|stringtype
            | (?:connect|socket|login|lock_?|busy_|serverSelection)Timeout(?:MS)?|prepareThreshold|preferQueryMode
            | defaultRowFetchSize|targetServerType|sessionVariables|ssl(?:root)?cert|sslkey|sslfactory|tlsCAFile
            | (?:max|min)PoolSize|non_keywords|default_null_ordering|write_delay|useCursorFetch|useAffectedRows
            | useBulkStmts|permitMysqlScheme|useLegacyDatetimeCode""");

    private SettingNames() {}

    /** Whether a word of the name means a secret, as in {@code dbPw}, but not in {@code secretary}. */
    public static boolean hasSecretWord(String name) {
        return WORD.matcher(HUMP.matcher(name).replaceAll("_").toLowerCase(Locale.ROOT))
                .find();
    }

    /** Whether the whole name is that of a usual option. */
    static boolean isUsual(String name) {
        return USUAL.matcher(name).matches();
    }

    /** Whether an option is so well known that it is safe even where it might be the rest of a password. */
    static boolean isUsual(String name, String value) {
        return WITH_ANY_VALUE.matcher(name).matches()
                || (isUsual(name)
                        && !isSecret(name)
                        && USUAL_VALUE.matcher(value).matches());
    }

    /** Whether the name says that the value is a password or the like. */
    public static boolean isSecret(String name) {
        return (SECRET.matcher(name).find() || hasSecretWord(name))
                && !OF_A_FILE.matcher(name).matches();
    }

    /** Whether the value is known to be no secret. */
    static boolean isHarmless(String name) {
        return !isSecret(name) && HARMLESS.matcher(name).matches();
    }
}
