package dev.eof.adaptor.jdbc.dialect;

import dev.eof.api.ModelException;
import dev.eof.api.internal.SafeUrl;
import dev.eof.api.model.ConnectionSettings;
import java.util.Properties;

/**
 * The URL and properties that the driver is given.
 *
 * @param text the URL
 * @param properties the account and the timeouts
 * @param cleanUp deletes a temporary database when the adaptor closes
 */
public record DriverUrl(String text, Properties properties, Runnable cleanUp) {
    public DriverUrl(String text, Properties properties) {
        this(text, properties, () -> {});
    }

    /** Returns new properties that hold the user and the password. */
    public static Properties account(ConnectionSettings settings) {
        Properties properties = new Properties();
        settings.get("user").ifPresent(user -> properties.setProperty("user", user));
        settings.get("password").ifPresent(password -> properties.setProperty("password", password));
        return properties;
    }

    /**
     * How long a driver should wait on a silent socket, or zero for ever. The query timeout alone is not enough,
     * because a server that has gone silent would not answer a cancellation either.
     */
    public static long socketTimeoutMillis(ConnectionSettings settings) {
        return settings.queryTimeout().isZero()
                ? 0
                : settings.queryTimeout().toMillis() + settings.connectTimeout().toMillis();
    }

    /** Refuses a URL whose driver would take a password in it for a port or a database, and log it or send it to a server. */
    public static void refuseStrayPassword(String url) {
        if (new SafeUrl(url).hasPasswordBeforeQuery()) {
            throw new ModelException("A " + prefix(url)
                    + " URL has the form //host[:port]/database[?options], with no user:password@ before the host."
                    + " Percent-encode any @ in an option, and use the connection settings user and password.");
        }
    }

    /** The start of a URL that names its driver, such as {@code jdbc:h2:}. */
    public static String prefix(String url) {
        String[] parts = url.split(":", 3);
        return "jdbc:" + (parts.length < 2 ? "" : parts[1]) + ":";
    }

    /** Shows only the prefix, because the rest may hold a password. */
    @Override
    public String toString() {
        return prefix(text);
    }
}
