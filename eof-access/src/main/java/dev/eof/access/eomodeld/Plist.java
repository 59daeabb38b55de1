package dev.eof.access.eomodeld;

import com.dd.plist.ASCIILocationInformation;
import com.dd.plist.ASCIIPropertyListParser;
import com.dd.plist.NSArray;
import com.dd.plist.NSData;
import com.dd.plist.NSDate;
import com.dd.plist.NSDictionary;
import com.dd.plist.NSObject;
import dev.eof.access.modelfile.ModelText;
import dev.eof.api.ModelException;
import java.nio.file.Path;
import java.text.ParseException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A dictionary of an old-style property list. What is missing reads as empty, since empty means "not set" in a model. */
final class Plist {
    private static final Pattern YES = Pattern.compile("(?i)y|yes|true");

    private final Map<String, NSObject> entries;
    private final String file;
    private final int line;

    private Plist(Map<String, NSObject> entries, String file, int line) {
        this.entries = entries;
        this.file = file;
        this.line = line;
    }

    static Plist read(Path file) {
        return parse(ModelText.read(file), file.toString());
    }

    static Plist parse(String text, String file) {
        try {
            if (ASCIIPropertyListParser.parse(text) instanceof NSDictionary root) {
                return new Plist(root, file, 1);
            }
            throw new ModelException(file + ":1: expected a dictionary in braces");
        } catch (ParseException e) {
            long line = 1
                    + text.chars()
                            .limit(Math.max(0, e.getErrorOffset()))
                            .filter(c -> c == '\n')
                            .count();
            // The parser quotes what it found, which may be a piece of a password that lacks its quotes.
            String cause = String.valueOf(e.getMessage());
            throw new ModelException(file + ":" + line + ": this is not a valid property list"
                    + (cause.startsWith("Expected") ? ": " + cause.replaceFirst("(?s),? but .*", "") : ""));
        } catch (StackOverflowError e) {
            // The parser recurses, and has no limit of its own.
            throw new ModelException(file + ": its lists or dictionaries are nested too deeply");
        }
    }

    /** This dictionary, with another's values for the keys that it does not set. */
    Plist over(Plist defaults) {
        Map<String, NSObject> merged = new LinkedHashMap<>(defaults.entries);
        keys().forEach(key -> merged.put(key, entries.get(key)));
        return new Plist(merged, file, line);
    }

    /** What Entity Modeler's documentation says of the entity or property that this dictionary describes. */
    String documentation() {
        return dictionary("userInfo")
                .dictionary("_EntityModeler")
                .text("documentation")
                .strip();
    }

    /** A new map of its entries as text, lists and maps, which may be nested so deep. */
    Map<String, Object> values(int depth) {
        Map<String, Object> values = new LinkedHashMap<>();
        entries.forEach((key, value) -> values.put(key, valueOf(value, depth)));
        return values;
    }

    private Object valueOf(NSObject value, int depth) {
        if (depth == 0) {
            throw new ModelException(location() + ": its lists or dictionaries are nested too deeply");
        }
        if (value instanceof NSArray array) {
            return Arrays.stream(array.getArray())
                    .map(item -> valueOf(item, depth - 1))
                    .toList();
        }
        if (value instanceof NSData data) {
            return data.getBase64EncodedData();
        }
        return value instanceof NSDictionary dictionary ? child(dictionary).values(depth - 1) : textOf(value);
    }

    /** The keys that are set. */
    List<String> keys() {
        return entries.keySet().stream().filter(this::has).toList();
    }

    boolean has(String key) {
        NSObject value = entries.get(key);
        return value instanceof NSArray
                || value instanceof NSDictionary
                || !text(key).isEmpty();
    }

    /** The text of a key, or else of one of its older spellings. */
    String text(String key, String... older) {
        return Stream.concat(Stream.of(key), Stream.of(older))
                .map(spelling -> textOf(entries.get(spelling)))
                .filter(text -> !text.isEmpty())
                .findFirst()
                .orElse("");
    }

    boolean flag(String key) {
        return YES.matcher(text(key)).matches();
    }

    /** Zero if it is not set. */
    int number(String key, String... older) {
        String text = text(key, older);
        if (!text.matches("(-?\\d{1,18})?")) {
            throw new ModelException(location() + ": " + key + " must be a whole number");
        }
        return text.isEmpty() ? 0 : (int) Math.max(-1, Math.min(Long.parseLong(text), Integer.MAX_VALUE));
    }

    List<String> texts(String key) {
        return items(key).map(Plist::textOf).filter(text -> !text.isEmpty()).toList();
    }

    Plist dictionary(String key) {
        return entries.get(key) instanceof NSDictionary dictionary
                ? child(dictionary)
                : new Plist(Map.of(), file, line);
    }

    List<Plist> dictionaries(String key) {
        return items(key)
                .map(item -> {
                    if (item instanceof NSDictionary dictionary) {
                        return child(dictionary);
                    }
                    throw new ModelException(location() + ": " + key + " must list dictionaries in braces");
                })
                .toList();
    }

    String location() {
        return file + ":" + line;
    }

    /** A message that points here. */
    String about(String subject, String finding) {
        return location() + ": " + subject + ": " + finding;
    }

    private Stream<NSObject> items(String key) {
        if (entries.get(key) instanceof NSArray array) {
            return Arrays.stream(array.getArray());
        }
        if (has(key)) {
            throw new ModelException(location() + ": " + key + " must be a list in parentheses");
        }
        return Stream.empty();
    }

    private Plist child(NSDictionary dictionary) {
        return new Plist(
                dictionary,
                file,
                dictionary.getLocationInformation() instanceof ASCIILocationInformation at ? at.getLineNumber() : line);
    }

    private static String textOf(@Nullable NSObject value) {
        if (value == null || value instanceof NSArray || value instanceof NSDictionary) {
            return "";
        }
        // The parser makes a date of any text that looks like one.
        return value instanceof NSDate date ? date.getDate().toInstant().toString() : value.toString();
    }
}
