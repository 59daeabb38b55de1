package dev.eof.adaptor.csv;

import dev.eof.api.ModelException;
import dev.eof.api.model.ConnectionSettings;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;

/** A URL such as {@code csv:people?dateOrder=dmy}: a folder or a file, and the settings with those of the URL added. */
record CsvUrl(Path folder, ConnectionSettings settings) {
    static final String PREFIX = "csv:";

    static CsvUrl parse(ConnectionSettings connection) {
        String path = connection.url().substring(PREFIX.length());
        ConnectionSettings settings = connection;
        int query = queryIn(path);
        if (query < path.length()) {
            for (String setting : path.substring(query + 1).split("&")) {
                String[] pair = setting.split("=", 2);
                settings = settings.with(pair[0], pair.length == 2 ? pair[1] : "true");
            }
            path = path.substring(0, query);
        }
        try {
            return new CsvUrl(connection.directory().resolve(path), settings);
        } catch (InvalidPathException e) {
            throw new ModelException("The csv: URL does not name a folder or a file: " + e.getReason() + ".");
        }
    }

    /** The connection's URL, with the folder's path made absolute. */
    static String absolute(ConnectionSettings connection) {
        String url = connection.url();
        return PREFIX + parse(connection).folder.toAbsolutePath().normalize() + url.substring(queryIn(url));
    }

    /** Where the settings start, or the length if there are none. */
    private static int queryIn(String text) {
        int query = text.lastIndexOf('?');
        return query >= 0 && text.indexOf('=', query) > 0 ? query : text.length();
    }
}
