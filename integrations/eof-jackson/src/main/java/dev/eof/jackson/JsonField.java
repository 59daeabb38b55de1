package dev.eof.jackson;

import dev.eof.api.model.Attribute;
import java.util.List;

/** One field of an object's JSON. */
sealed interface JsonField {
    /** A key of the object, or a key path with an aggregate. */
    String key();

    /** The relationship paths that reading it follows. */
    List<String> needs();

    /** The paths that lead on from it. */
    PathTree paths();

    /** An attribute of any kind, or an aggregate. */
    record Value(String key, List<String> needs, PathTree paths, Attribute attribute) implements JsonField {}

    /** The destination or destinations of a relationship. */
    record Related(String key, PathTree paths) implements JsonField {
        @Override
        public List<String> needs() {
            return List.of(key);
        }
    }
}
