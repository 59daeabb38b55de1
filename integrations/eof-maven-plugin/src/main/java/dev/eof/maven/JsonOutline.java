package dev.eof.maven;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.TokenStreamContext;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.json.JsonReadFeature;

/**
 * The keys by which a model differs from other JSON. One mistake must not hide a model, so no single key decides.
 *
 * @param keys those of the outermost object, or all that the text has if it is not well formed
 * @param itemKeys those of the objects in its lists, or again all
 */
record JsonOutline(Set<String> keys, Set<String> itemKeys, boolean wellFormed) {
    private static final Set<String> OF_A_MODEL = Set.of("connection", "formatVersion", "classPackage");
    private static final Set<String> OF_AN_ENTITY = Set.of("primaryKey", "attributes", "embeddedIn");
    private static final Pattern KEY = Pattern.compile("(?<!\\w)(\\w++)[\"']?\\s*+:");
    private static final int SEARCHED_BYTES = 1 << 20;
    private static final JsonFactory JSON = JsonFactory.builder()
            .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS, JsonReadFeature.ALLOW_TRAILING_COMMA)
            .build();

    static JsonOutline of(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file);
                JsonParser json = JSON.createParser(ObjectReadContext.empty(), in)) {
            return parsed(json);
        } catch (JacksonException e) {
            return searched(file);
        }
    }

    private static JsonOutline parsed(JsonParser json) {
        Set<String> keys = new HashSet<>();
        Set<String> itemKeys = new HashSet<>();
        JsonToken first = json.nextToken();
        while (first == JsonToken.START_OBJECT && !json.streamReadContext().inRoot()) {
            if (json.nextToken() == JsonToken.PROPERTY_NAME) {
                TokenStreamContext place = json.streamReadContext();
                if (place.getNestingDepth() == 1) {
                    keys.add(json.currentName());
                } else if (place.getNestingDepth() == 3 && place.getParent().inArray()) {
                    itemKeys.add(json.currentName());
                }
            }
        }
        // A brace too many ends a model early. Another object is the next of a file of JSON lines.
        if (first == JsonToken.START_OBJECT) {
            json.nextToken();
        }
        return new JsonOutline(keys, itemKeys, first != null);
    }

    private static JsonOutline searched(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            // The keys are ASCII, which this finds in UTF-16 too.
            String text = new String(in.readNBytes(SEARCHED_BYTES), StandardCharsets.ISO_8859_1).replace("\0", "");
            Set<String> keys =
                    KEY.matcher(text).results().map(key -> key.group(1)).collect(Collectors.toSet());
            return new JsonOutline(keys, keys, false);
        }
    }

    boolean isModel() {
        long signs = Stream.of(
                        keys.contains("entities"),
                        !Collections.disjoint(keys, OF_A_MODEL),
                        itemKeys.contains("name") && !Collections.disjoint(itemKeys, OF_AN_ENTITY))
                .filter(sign -> sign)
                .count();
        return signs >= 2 || (!wellFormed && keys.contains("name") && signs == 1);
    }

    /** Whether it might be a model after all, though {@link #isModel} says no. */
    boolean isDoubtful() {
        return !wellFormed
                || (keys.contains("name") && (keys.contains("entities") || !Collections.disjoint(keys, OF_A_MODEL)));
    }
}
