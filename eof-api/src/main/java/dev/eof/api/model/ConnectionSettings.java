package dev.eof.api.model;

import dev.eof.api.ModelException;
import dev.eof.api.internal.Printable;
import dev.eof.api.internal.SafeUrl;
import dev.eof.api.internal.SettingNames;
import dev.eof.api.internal.Variables;
import dev.eof.api.value.ValueType;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Matcher;
import org.jspecify.annotations.Nullable;

/** How to reach a store: a URL and named settings. {@link #toString} and {@link #redact} keep passwords out of messages. */
public final class ConnectionSettings {
    private final Map<String, String> settings;
    private final Path directory;
    private final boolean literalUrl;

    ConnectionSettings(Map<String, String> settings, Path directory, boolean literalUrl) {
        this.settings = Collections.unmodifiableMap(new TreeMap<>(settings));
        this.directory = directory;
        this.literalUrl = literalUrl;
    }

    /** A URL taken as it stands. A relative path in it starts at the working directory. */
    public static ConnectionSettings of(String url) {
        return new ConnectionSettings(Map.of("url", url), Path.of("").toAbsolutePath(), true);
    }

    /** A copy with one more setting. */
    public ConnectionSettings with(String key, String value) {
        Map<String, String> changed = new HashMap<>(settings);
        changed.put(key, value);
        return new ConnectionSettings(changed, directory, literalUrl);
    }

    ConnectionSettings withUrl(String url) {
        return new ConnectionSettings(with("url", url).settings, Path.of("").toAbsolutePath(), true);
    }

    /**
     * A copy in which <code>${NAME}</code> and <code>${NAME:-default}</code> are replaced by the system property, or
     * else the environment variable, of that name.
     *
     * @throws ModelException if a variable has no value and no default
     */
    public ConnectionSettings resolved() {
        Map<String, String> expanded = new HashMap<>(settings);
        expanded.replaceAll((key, value) -> literalUrl && key.equals("url")
                ? value
                : Variables.FORM
                        .matcher(value)
                        .replaceAll(match -> Matcher.quoteReplacement(variable(key, match.group(1), match.group(2)))));
        return new ConnectionSettings(expanded, directory, true);
    }

    private static String variable(String key, String name, @Nullable String fallback) {
        String value = System.getProperty(name, System.getenv(name));
        if (fallback != null && (value == null || value.isEmpty())) {
            return fallback;
        }
        if (value == null) {
            throw new ModelException("the connection's " + key + " needs " + name
                    + ". Set an environment variable or a system property of that name.");
        }
        return value;
    }

    /** The URL, which may hold a password; empty if the model gives none. */
    public String url() {
        return settings.getOrDefault("url", "");
    }

    /** What a relative path in the URL is relative to. */
    public Path directory() {
        return directory;
    }

    /** Every setting, secrets included. */
    public Map<String, String> asMap() {
        return settings;
    }

    public Optional<String> get(String key) {
        return Optional.ofNullable(settings.get(key));
    }

    /** A setting that is true or false, and false when absent. */
    public boolean flag(String key) {
        return read(key, false, "true or false", text -> (Boolean) ValueType.BOOLEAN.parse(text));
    }

    /** A setting that is a positive whole number. */
    public int number(String key, int fallback) {
        return read(key, fallback, "a whole number above zero", text -> {
            int number = Integer.parseInt(text);
            if (number <= 0) {
                throw new IllegalArgumentException();
            }
            return number;
        });
    }

    /** A setting such as {@code 500ms}, {@code 10s}, {@code 5m} or {@code 1h}. */
    public Duration duration(String key, Duration fallback) {
        return read(key, fallback, Durations.EXPECTED, Durations::parse);
    }

    /** How long to wait for a connection: {@code connectTimeout}, 10 seconds by default. */
    public Duration connectTimeout() {
        return duration("connectTimeout", Duration.ofSeconds(10));
    }

    /** How long to wait for a lock: {@code lockTimeout}, 10 seconds by default. */
    public Duration lockTimeout() {
        return duration("lockTimeout", Duration.ofSeconds(10));
    }

    /** How long one request may take: {@code queryTimeout}. Zero, the default, means no limit. */
    public Duration queryTimeout() {
        return duration("queryTimeout", Duration.ZERO);
    }

    private <T> T read(String key, T fallback, String expected, Function<String, T> parser) {
        String text = settings.get(key);
        try {
            return text == null ? fallback : parser.apply(text);
        } catch (IllegalArgumentException e) {
            throw new ModelException("The connection setting " + key + " must be " + expected + ".");
        }
    }

    /** Text, such as a driver's message, without the secrets of this connection. */
    public String redact(@Nullable String text) {
        String safe = new SafeUrl(url()).maskIn(String.valueOf(text));
        for (Map.Entry<String, String> setting : settings.entrySet()) {
            safe = SettingNames.isSecret(setting.getKey()) ? SafeUrl.mask(safe, setting.getValue()) : safe;
        }
        return safe;
    }

    /**
     * A copy that is safe to write down. Variables stand for its secrets: <code>${PREFIX_PASSWORD}</code> for the first
     * in the URL, and <code>${PREFIX_KEY}</code> for a setting, or for an option of the URL that is not known to be safe.
     */
    public ConnectionSettings withSecretsAsVariables(String prefix) {
        SecretVariables variables = new SecretVariables(prefix);
        Map<String, String> safe = new TreeMap<>(settings);
        safe.replaceAll(variables::setting);
        return new ConnectionSettings(safe, directory, false);
    }

    /** The parts of the URL that are known to be safe, with {@code ***} for the others. */
    @Override
    public String toString() {
        return Printable.line(new SafeUrl(SecretVariables.withoutSecretDefaults(url())).toString());
    }
}
