package dev.eof.adaptor.mongodb.filter;

import dev.eof.api.spi.Condition;
import java.util.ArrayList;
import java.util.List;
import org.bson.BsonDocument;

/**
 * Translates a condition on an element of a list of scalars. There {@code $elemMatch} takes only operators, each once,
 * and no {@code $or}; so the result is a list of alternatives, in which an empty test passes everything.
 */
final class ElementFilters {
    private static final int MOST = 64;

    private ElementFilters() {}

    static List<BsonDocument> of(Condition condition) {
        if (condition instanceof Condition.And and) {
            List<BsonDocument> tests = List.of(new BsonDocument());
            for (Condition part : and.parts()) {
                tests = both(tests, of(part));
            }
            return tests;
        }
        if (condition instanceof Condition.Or or) {
            return or.parts().stream().flatMap(part -> of(part).stream()).toList();
        }
        if (condition instanceof Condition.Not not) {
            return none(of(not.condition()));
        }
        if (condition instanceof Condition.IsNull) {
            return List.of();
        }
        if (condition instanceof Condition.Compare compare) {
            return ValueFilters.compare(compare.attribute(), compare.operator(), compare.value());
        }
        if (condition instanceof Condition.In in && in.attributes().size() == 1) {
            return ValueFilters.equalToAny(
                    in.attributes().get(0),
                    in.keys().stream().map(key -> key.get(0)).toList());
        }
        if (condition instanceof Condition.Like like && !LikeFilters.mayMatchObjectId(like.pattern())) {
            Filters.text(like.attribute());
            return List.of(LikeFilters.test(like.pattern()));
        }
        throw new Untranslatable();
    }

    private static List<BsonDocument> none(List<BsonDocument> tests) {
        if (tests.size() > 1) {
            throw new Untranslatable();
        }
        if (tests.isEmpty()) {
            return List.of(new BsonDocument());
        }
        BsonDocument test = tests.get(0);
        if (test.containsKey("$not")) {
            throw new Untranslatable();
        }
        return test.isEmpty() ? List.of() : List.of(new BsonDocument("$not", test));
    }

    private static List<BsonDocument> both(List<BsonDocument> left, List<BsonDocument> right) {
        List<BsonDocument> tests = new ArrayList<>();
        for (BsonDocument one : left) {
            for (BsonDocument other : right) {
                BsonDocument merged = Filters.merged(List.of(one, other));
                if (merged == null || tests.size() == MOST) {
                    throw new Untranslatable();
                }
                tests.add(merged);
            }
        }
        return tests;
    }
}
