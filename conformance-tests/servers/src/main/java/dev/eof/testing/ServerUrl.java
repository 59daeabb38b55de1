package dev.eof.testing;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A JDBC or MongoDB URL in parts. {@link java.net.URI} takes neither JDBC's schemes nor lists of hosts. */
record ServerUrl(String server, String database, String options) {
    private static final Pattern FORM = Pattern.compile("([^/]+//[^/?]*)/?([^?]*)\\??(.*)");

    static ServerUrl parse(String url) {
        Matcher parts = FORM.matcher(url);
        if (!parts.matches()) {
            throw new IllegalArgumentException("A server's URL must have the form scheme://host/database?options");
        }
        return new ServerUrl(parts.group(1), parts.group(2), parts.group(3));
    }

    ServerUrl withDatabase(String name) {
        return new ServerUrl(server, name, options);
    }

    ServerUrl withOption(String option) {
        return new ServerUrl(server, database, options.isEmpty() ? option : options + "&" + option);
    }

    String text() {
        return server + "/" + database + (options.isEmpty() ? "" : "?" + options);
    }
}
