package dev.eof.adaptor.mongodb;

import dev.eof.api.value.LikePattern;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.bson.BsonDocument;
import org.bson.BsonRegularExpression;
import org.bson.BsonString;

/** Translates like patterns into regular expressions. */
final class LikeRegex {
    /** The server refuses an expression that compiles to more than 64 KB, and a character class takes about 40 bytes. */
    private static final int LONGEST = 1000;

    private LikeRegex() {}

    /**
     * The earliest place where the text between two runs matches is as good as any later one, so an atomic group keeps
     * it. That bounds the work by the pattern's length times the text's.
     */
    static BsonRegularExpression of(LikePattern pattern) {
        int[] elements = pattern.elements();
        if (elements.length > LONGEST) {
            throw new Inexact();
        }
        List<StringBuilder> pieces = new ArrayList<>(List.of(new StringBuilder()));
        for (int element : elements) {
            if (element == LikePattern.ANY_RUN) {
                pieces.add(new StringBuilder());
            } else {
                pieces.get(pieces.size() - 1)
                        .append(element == LikePattern.ANY_ONE ? "." : oneOf(pattern.matchesOf(element)));
            }
        }
        int last = pieces.size() - 1;
        StringBuilder regex = new StringBuilder("^").append(pieces.get(0));
        for (int i = 1; i < last; i++) {
            regex.append("(?>.*?").append(pieces.get(i)).append(')');
        }
        if (last == 0) {
            regex.append("\\z");
        } else if (!pieces.get(last).isEmpty()) {
            regex.append(".*").append(pieces.get(last)).append("\\z");
        }
        return new BsonRegularExpression(regex.toString(), "s");
    }

    /** As a test of a stored value. */
    static BsonDocument test(LikePattern pattern) {
        BsonRegularExpression regex = of(pattern);
        return new BsonDocument("$regex", new BsonString(regex.getPattern()))
                .append("$options", new BsonString(regex.getOptions()));
    }

    static boolean mayMatchObjectId(LikePattern pattern) {
        int[] elements = pattern.elements();
        return (Arrays.stream(elements).anyMatch(element -> element == LikePattern.ANY_RUN) || elements.length == 24)
                && Arrays.stream(elements)
                        .allMatch(element -> element < 0
                                || Arrays.stream(pattern.matchesOf(element)).anyMatch(Decoder::isHexDigit));
    }

    private static String oneOf(int[] characters) {
        String plain = Arrays.stream(characters).mapToObj(LikeRegex::plain).collect(Collectors.joining());
        return characters.length == 1 ? plain : "[" + plain + "]";
    }

    private static String plain(int character) {
        if (Encoder.isSurrogate(character)) {
            throw new Inexact();
        }
        if (character == 0) {
            return "\\x00";
        }
        return (character < 0x80 && !Character.isLetterOrDigit(character) ? "\\" : "") + Character.toString(character);
    }
}
