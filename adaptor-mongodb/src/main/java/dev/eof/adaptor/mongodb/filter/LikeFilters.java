package dev.eof.adaptor.mongodb.filter;

import dev.eof.access.support.LikeRegex;
import dev.eof.access.support.Surrogates;
import dev.eof.adaptor.mongodb.codec.BsonForms;
import dev.eof.api.value.LikePattern;
import java.util.Arrays;
import java.util.stream.Collectors;
import org.bson.BsonDocument;
import org.bson.BsonRegularExpression;
import org.bson.BsonString;

/** Translates like patterns into the server's regular expressions. */
final class LikeFilters {
    /** The server refuses an expression that compiles to more than 64 KB, and a character class takes about 40 bytes. */
    private static final int LONGEST = 1000;

    private LikeFilters() {}

    static BsonRegularExpression regex(LikePattern pattern) {
        if (pattern.elements().length > LONGEST || Surrogates.hasHalfPair(pattern)) {
            throw new Untranslatable();
        }
        return new BsonRegularExpression(LikeRegex.perl(pattern, "^", LikeFilters::oneOf), "s");
    }

    /** The pattern as a test of one stored value. */
    static BsonDocument test(LikePattern pattern) {
        BsonRegularExpression regex = regex(pattern);
        return new BsonDocument("$regex", new BsonString(regex.getPattern()))
                .append("$options", new BsonString(regex.getOptions()));
    }

    static boolean mayMatchObjectId(LikePattern pattern) {
        int[] elements = pattern.elements();
        return (Arrays.stream(elements).anyMatch(element -> element == LikePattern.ANY_RUN) || elements.length == 24)
                && Arrays.stream(elements)
                        .allMatch(element -> element < 0
                                || Arrays.stream(pattern.matchesOf(element)).anyMatch(BsonForms::isHexDigit));
    }

    private static String oneOf(int[] characters) {
        String plain = Arrays.stream(characters).mapToObj(LikeFilters::plain).collect(Collectors.joining());
        return characters.length == 1 ? plain : "[" + plain + "]";
    }

    private static String plain(int character) {

        if (character == 0) {
            return "\\x00";
        }
        return (character < 0x80 && !Character.isLetterOrDigit(character) ? "\\" : "") + Character.toString(character);
    }
}
