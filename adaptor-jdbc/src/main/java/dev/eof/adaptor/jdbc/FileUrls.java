package dev.eof.adaptor.jdbc;

import dev.eof.api.StoreException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The URLs of databases that are files, which their drivers find from the working directory and create if missing. */
final class FileUrls {
    private static final Pattern SQLITE =
            Pattern.compile("(jdbc:sqlite:(?:file:)?+)(?!:|//)([^?]+)(?!.*mode=memory)(\\?.*)?");
    private static final Pattern H2 = Pattern.compile("(jdbc:h2:(?:file:)?+)(?!~|\\w\\w+:)([^;]+)(;.*)?");

    private FileUrls() {}

    /** The URL with an absolute path. Throws {@link StoreException} if the file is not there. */
    static String locate(String url) {
        Matcher sqlite = SQLITE.matcher(url);
        Matcher parts = sqlite.matches() ? sqlite : H2.matcher(url);
        if (!parts.matches()) {
            return url;
        }
        boolean isUri = parts.group(1).equals("jdbc:sqlite:file:");
        String given =
                isUri ? URLDecoder.decode(parts.group(2).replace("+", "%2B"), StandardCharsets.UTF_8) : parts.group(2);
        Path path = Path.of(given).toAbsolutePath().normalize();
        Path file = sqlite.matches() ? path : Path.of(path + ".mv.db");
        if (!Files.exists(file)) {
            throw new StoreException("There is no database file " + file + ". Check the URL.");
        }
        return parts.group(1) + (isUri ? path.toUri().getRawPath() : path) + Objects.toString(parts.group(3), "");
    }
}
