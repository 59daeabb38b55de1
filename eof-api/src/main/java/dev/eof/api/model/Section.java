package dev.eof.api.model;

import dev.eof.api.QueryException;
import dev.eof.api.spi.reader.ModelNode;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One JSON object of a model, read with typed getters that record a problem and carry on with a default. */
final class Section {
    private static final Set<String> ALWAYS_ALLOWED = Set.of("description", "userInfo", "$schema");

    private final Map<String, ModelNode> entries;
    private final String location;
    private final String subject;
    private final Problems problems;

    Section(ModelNode node, String subject, Problems problems) {
        this.entries = node instanceof ModelNode.Mapping mapping ? mapping.entries() : Map.of();
        this.location = node.location();
        this.subject = subject;
        this.problems = problems;
        if (!(node instanceof ModelNode.Mapping)) {
            error("expected an object in braces");
        }
    }

    /** The same object, described in messages by its name. */
    Section about(String newSubject) {
        return new Section(new ModelNode.Mapping(entries, location), newSubject, problems);
    }

    /** This object with another's entries laid over it. */
    Section overriddenBy(Section other) {
        Map<String, ModelNode> merged = new LinkedHashMap<>(entries);
        merged.putAll(other.entries);
        return new Section(new ModelNode.Mapping(merged, other.location), other.subject, problems);
    }

    /** Another object, which the compiler has made on this one's behalf. */
    Section like(ModelNode made) {
        return new Section(made, subject, problems);
    }

    /** The same object, for a look whose problems another reader reports. */
    Section quiet() {
        return new Section(new ModelNode.Mapping(entries, location), subject, new Problems());
    }

    ModelNode value(Object scalar) {
        return new ModelNode.Scalar(scalar, location);
    }

    ModelNode without(String key) {
        Map<String, ModelNode> rest = new LinkedHashMap<>(entries);
        rest.remove(key);
        return new ModelNode.Mapping(rest, location);
    }

    String location() {
        return location;
    }

    void allow(String... keys) {
        List<String> allowed = List.of(keys);
        for (String key : entries.keySet()) {
            if (!allowed.contains(key) && !ALWAYS_ALLOWED.contains(key)) {
                error(key, "unknown key \"" + key + "\"." + suggest(key, allowed));
            }
        }
    }

    Set<String> keys() {
        return entries.keySet();
    }

    boolean has(String key) {
        return entries.containsKey(key);
    }

    void error(String problem) {
        problems.errors.add(location + ": " + subject + ": " + problem);
    }

    void error(String key, String problem) {
        ModelNode node = entries.get(key);
        problems.errors.add((node == null ? location : node.location()) + ": " + subject + ": " + problem);
    }

    void warn(String problem) {
        problems.warnings.add(location + ": " + subject + ": " + problem);
    }

    String suggest(String name, Collection<String> candidates) {
        return problems.suggest(name, candidates);
    }

    /** Its "userInfo" in plain values. Empty unless that is an object. */
    Map<String, Object> userInfo() {
        return entries.get("userInfo") instanceof ModelNode.Mapping mapping ? plainEntries(mapping) : Map.of();
    }

    private static Map<String, Object> plainEntries(ModelNode.Mapping mapping) {
        Map<String, Object> values = new LinkedHashMap<>();
        mapping.entries().forEach((key, node) -> values.put(key, plain(node)));
        return Collections.unmodifiableMap(values);
    }

    private static Object plain(ModelNode node) {
        if (node instanceof ModelNode.Sequence sequence) {
            return sequence.items().stream().map(Section::plain).toList();
        }
        return node instanceof ModelNode.Mapping mapping ? plainEntries(mapping) : ((ModelNode.Scalar) node).value();
    }

    /** A name that can stand in a key path, or null after recording why not. */
    @Nullable
    String name() {
        String name = requiredText("name");
        if (name != null && (name.contains(".") || name.startsWith("@"))) {
            error(
                    "name",
                    "the name '" + name + "' has a dot or starts with @. Put the store's name in \"externalName\"");
            return null;
        }
        return name;
    }

    @Nullable
    String requiredText(String key) {
        if (!has(key)) {
            error("\"" + key + "\" is missing");
        }
        return text(key);
    }

    @Nullable
    String text(String key) {
        String text = scalar(key, String.class, "text in quotes");
        if (text != null && text.isBlank()) {
            error(key, "\"" + key + "\" is empty");
            return null;
        }
        return text;
    }

    String text(String key, String fallback) {
        return Objects.requireNonNullElse(text(key), fallback);
    }

    /** Text that may be blank. */
    String anyText(String key, String fallback) {
        return Objects.requireNonNullElse(scalar(key, String.class, "text in quotes"), fallback);
    }

    /** Any scalar, as text. */
    String setting(String key) {
        Object value = constant(key);
        return value == null ? "" : ValueType.format(value);
    }

    boolean flag(String key, boolean fallback) {
        return Objects.requireNonNullElse(scalar(key, Boolean.class, "true or false"), fallback);
    }

    int number(String key, int least, int most, int fallback) {
        BigDecimal number = scalar(key, BigDecimal.class, "a number");
        if (number == null) {
            return fallback;
        }
        if (number.compareTo(BigDecimal.valueOf(least)) < 0
                || number.compareTo(BigDecimal.valueOf(most)) > 0
                || number.stripTrailingZeros().scale() > 0) {
            error(key, "\"" + key + "\" must be a whole number from " + least + " to " + most);
            return fallback;
        }
        return number.intValue();
    }

    /** One of some words, or null. */
    @Nullable
    String word(String key, List<String> words) {
        String word = text(key);
        if (word != null && !words.contains(word)) {
            error(
                    key,
                    "unknown " + key + " '" + word + "'; the choices are " + String.join(", ", words) + "."
                            + suggest(word, words));
            return null;
        }
        return word;
    }

    /** A constant written in lower camel case, or null. */
    <E extends Enum<E>> @Nullable E choice(String key, Class<E> type) {
        if (!has(key)) {
            return null;
        }
        List<String> words = Arrays.stream(type.getEnumConstants())
                .map(constant -> Pattern.compile("_(.)")
                        .matcher(constant.name().toLowerCase(Locale.ROOT))
                        .replaceAll(letter -> letter.group(1).toUpperCase(Locale.ROOT)))
                .toList();
        String word = word(key, words);
        return word == null ? null : type.getEnumConstants()[words.indexOf(word)];
    }

    /** Text that a parser accepts, or null. */
    <T> @Nullable T parsed(String key, Function<String, T> parser) {
        String text = text(key);
        try {
            return text == null ? null : parser.apply(text);
        } catch (IllegalArgumentException | QueryException e) {
            error(key, "in \"" + key + "\": " + e.getMessage());
            return null;
        }
    }

    Section section(String key) {
        return new Section(entries.getOrDefault(key, new ModelNode.Mapping(Map.of(), location)), subject, problems);
    }

    List<Section> sections(String key) {
        return items(key, entries.get(key)).stream()
                .map(item -> new Section(item, subject, problems))
                .toList();
    }

    List<String> texts(String key) {
        return texts(key, entries.get(key));
    }

    /** A list of texts, of which a single one may stand without its brackets. */
    List<String> oneOrMoreTexts(String key) {
        if (entries.get(key) instanceof ModelNode.Scalar) {
            return Stream.ofNullable(text(key)).toList();
        }
        return texts(key);
    }

    /** A text, a decimal or a boolean; or null. */
    @Nullable
    Object constant(String key) {
        return scalar(key, Object.class, "text, a number, true or false");
    }

    List<List<String>> listsOfText(String key) {
        return items(key, entries.get(key)).stream()
                .map(item -> texts(key, item))
                .toList();
    }

    private List<String> texts(String key, @Nullable ModelNode node) {
        List<String> texts = new ArrayList<>();
        for (ModelNode item : items(key, node)) {
            if (item instanceof ModelNode.Scalar scalar && scalar.value() instanceof String text) {
                texts.add(text);
            } else {
                error(key, "\"" + key + "\" must list names in quotes");
            }
        }
        return texts;
    }

    private List<ModelNode> items(String key, @Nullable ModelNode node) {
        if (node instanceof ModelNode.Sequence sequence) {
            return sequence.items();
        }
        if (node != null) {
            error(key, "\"" + key + "\" must be a list in square brackets");
        }
        return List.of();
    }

    private <T> @Nullable T scalar(String key, Class<T> type, String expected) {
        ModelNode node = entries.get(key);
        if (node instanceof ModelNode.Scalar scalar && type.isInstance(scalar.value())) {
            return type.cast(scalar.value());
        }
        if (node != null) {
            error(key, "\"" + key + "\" must be " + expected);
        }
        return null;
    }
}
