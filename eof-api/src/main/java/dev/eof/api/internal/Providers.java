package dev.eof.api.internal;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Selects the one provider that serves a URL. */
public final class Providers {
    private static final Map<String, String> KNOWN =
            Map.of("jdbc:", "jdbc", "mongodb:", "mongodb", "mongodb+srv:", "mongodb", "csv:", "csv");

    private Providers() {}

    /** Throws {@link IllegalArgumentException}, showing no more of the URL than its scheme, if there are none or several. */
    public static <P> P choose(String url, List<P> providers, Function<P, List<String>> prefixes) {
        if (url.isEmpty()) {
            throw new IllegalArgumentException("the connection has no URL.");
        }
        List<P> matching = providers.stream()
                .filter(provider -> prefixes.apply(provider).stream().anyMatch(url::startsWith))
                .toList();
        if (matching.size() == 1) {
            return matching.get(0);
        }
        Matcher start = Pattern.compile("[\\w+.-]+:").matcher(url);
        String scheme = start.lookingAt() ? start.group() : "";
        if (!matching.isEmpty()) {
            throw new IllegalArgumentException("several providers take '" + scheme + "' URLs: "
                    + matching.stream()
                            .map(provider -> provider.getClass().getName())
                            .toList() + ". Remove all but one.");
        }
        List<String> found = providers.stream()
                .flatMap(provider -> prefixes.apply(provider).stream())
                .distinct()
                .sorted()
                .toList();
        String kind = KNOWN.get(scheme);
        throw new IllegalArgumentException((scheme.isEmpty()
                        ? "the URL does not begin with a scheme, as in jdbc:sqlite:shop.db or csv:folder"
                        : "no adaptor takes '" + scheme + "' URLs")
                + " (adaptors were found for: " + (found.isEmpty() ? "none" : String.join(", ", found)) + "). "
                + (kind == null
                        ? "Correct the URL, or add the module that provides its adaptor."
                        : "Add the module dev.eof.adaptor." + kind + " (dev.eof:eof-adaptor-" + kind + ")."));
    }
}
