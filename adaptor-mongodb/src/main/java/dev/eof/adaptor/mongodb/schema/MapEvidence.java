package dev.eof.adaptor.mongodb.schema;

import dev.eof.api.value.ValueType;
import java.util.Map;
import java.util.regex.Pattern;
import org.bson.BsonType;

/** Tells a document that is used as a map, whose names are data, from one whose names are those of attributes. */
final class MapEvidence {
    static final String REASON = "its field names seem to be data";

    /** Numbers and dates, codes with digits, short codes in capitals, locales, addresses and ids. */
    private static final Pattern CODE = Pattern.compile(
            "\\d.*|\\P{Ll}*\\d\\P{Ll}*|\\p{Lu}{2,3}|[a-z]{2}[-_][A-Z]{2}|.+[@/.:].+|(\\D*\\d){3}.*", Pattern.DOTALL);

    private static final Pattern IDENTIFIER = Pattern.compile("[\\p{Ll}_][\\p{L}\\d_]*");

    private static final int FEWEST_SCATTERED = 10;
    private static final int RARE = 5;

    private MapEvidence() {}

    /** Two of three things speak for a map: values of one kind, names that seldom recur, and names that look like data. */
    static boolean suggestsMap(ObservedField document) {
        Map<String, ObservedField> fields = document.fields;
        long kinds = fields.values().stream()
                .flatMap(field -> field.types.stream())
                .map(type -> type.isNumber() ? ValueType.DECIMAL : type)
                .distinct()
                .count();
        long values = fields.values().stream().mapToLong(ObservedField::values).sum();
        boolean scattered = fields.size() >= FEWEST_SCATTERED
                && values * RARE <= (long) fields.size() * document.count(BsonType.DOCUMENT);
        boolean namesAreData = fields.keySet().stream().allMatch(CODE.asMatchPredicate())
                || (fields.keySet().stream().noneMatch(document::alwaysHas)
                        && fields.size() > 2
                        && fields.keySet().stream()
                                                .filter(IDENTIFIER.asMatchPredicate())
                                                .count()
                                        * 2
                                < fields.size());
        return kinds <= 1 ? scattered || namesAreData : scattered && namesAreData;
    }
}
