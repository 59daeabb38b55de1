package dev.eof.adaptor.mongodb.query;

import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonValue;

/** The tests that no document of a group may pass. They share one accumulator, since each costs the server time for every document. */
final class Doubts {
    private static final String NAME = "doubt";

    private final BsonDocument group;
    private final Set<BsonValue> tests = new LinkedHashSet<>();

    /** It adds its accumulator to a {@code $group} stage. */
    Doubts(BsonDocument group) {
        this.group = group;
    }

    static BsonValue any(Collection<BsonValue> tests) {
        return tests.size() == 1 ? tests.iterator().next() : new BsonDocument("$or", new BsonArray(List.copyOf(tests)));
    }

    void add(BsonValue test) {
        tests.add(test);
        group.put(NAME, new BsonDocument("$max", any(tests)));
    }

    /** Throws {@link IllegalArgumentException} if a document of the group has passed a test. */
    void check(BsonDocument result) {
        if (!tests.isEmpty() && result.getBoolean(NAME).getValue()) {
            throw new IllegalArgumentException(
                    "a decimal is stored as a double, or a field holds something else than its embedded objects");
        }
    }
}
