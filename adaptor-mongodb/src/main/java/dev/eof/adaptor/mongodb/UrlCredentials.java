package dev.eof.adaptor.mongodb;

import dev.eof.api.ModelException;
import dev.eof.api.model.ConnectionSettings;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Puts the settings {@code user}, {@code password} and {@code authSource} into the URL. The driver reads the options that
 * go with a user, such as {@code authSource} and {@code authMechanism}, and those in DNS, only if the URL has that user.
 */
final class UrlCredentials {
    private static final Pattern PARTS = Pattern.compile(
            "(?<scheme>[^/]*//)(?:(?<user>[^/?:@]*)(?::(?<password>[^/?@]*))?@)?(?<hosts>[^/?@]*)/?(?<database>[^?]*)\\??(?<options>.*)",
            Pattern.DOTALL);

    private UrlCredentials() {}

    /** The result holds a secret, and is for the driver alone. */
    static String added(ConnectionSettings settings) {
        Matcher url = PARTS.matcher(settings.url());
        if (!url.matches() || url.group("database").startsWith("@")) {
            return settings.url();
        }
        Optional<String> ownUser = settings.get("user").map(UrlCredentials::encoded);
        String user = ownUser.orElse(url.group("user"));
        if (user == null) {
            return settings.url();
        }
        // The URL's password belongs to the URL's user.
        Optional<String> inUrl =
                Optional.ofNullable(url.group("password")).filter(unused -> user.equals(url.group("user")));
        Optional<String> given = settings.get("password").map(UrlCredentials::encoded);
        Optional<String> password = ownUser.isPresent() ? given.or(() -> inUrl) : inUrl.or(() -> given);
        if (password.filter(text -> !text.isEmpty()).isEmpty()
                && !url.group("options").toLowerCase(Locale.ROOT).contains("authmechanism=")
                && ownUser.isPresent()) {
            throw new ModelException("The MongoDB connection has a user but no password. Set \"password\".");
        }
        // Of two options with one name, the driver takes the later.
        String options = Stream.concat(
                        Stream.of(url.group("options")).filter(text -> !text.isEmpty()),
                        settings.get("authSource").map(source -> "authSource=" + encoded(source)).stream())
                .collect(Collectors.joining("&"));
        return url.group("scheme") + user + password.map(text -> ":" + text).orElse("") + "@" + url.group("hosts") + "/"
                + url.group("database") + (options.isEmpty() ? "" : "?" + options);
    }

    private static String encoded(String text) {
        return URLEncoder.encode(text, StandardCharsets.UTF_8).replace("+", "%20");
    }
}
