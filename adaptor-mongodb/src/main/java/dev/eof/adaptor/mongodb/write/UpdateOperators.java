package dev.eof.adaptor.mongodb.write;

import dev.eof.adaptor.mongodb.codec.FieldPaths;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Collects the fields that an update sets and removes. */
final class UpdateOperators {
    /** An array that changes in more places is set whole, which is then the shorter update. */
    private static final int MOST_PLACES = 100;

    private final BsonDocument update = new BsonDocument();

    /** The smallest update that makes one document of another. Empty if a field at the top has a name that no path can give. */
    static Optional<BsonDocument> between(BsonDocument before, BsonDocument after) {
        UpdateOperators operators = new UpdateOperators();
        return operators.addChangedFields("", before, after) ? Optional.of(operators.update) : Optional.empty();
    }

    /** A null value removes the field. */
    void put(String path, @Nullable BsonValue value) {
        String operator = value == null ? "$unset" : "$set";
        update.putIfAbsent(operator, new BsonDocument());
        update.getDocument(operator).put(path, value == null ? BsonBoolean.TRUE : value);
    }

    BsonDocument toDocument() {
        return update;
    }

    /** Returns false, having added nothing, if the document must be set whole. */
    private boolean addChangedFields(String prefix, BsonDocument before, BsonDocument after) {
        List<String> changed = Stream.concat(before.keySet().stream(), after.keySet().stream())
                .distinct()
                .filter(name -> !isIdentical(before.get(name), after.get(name)))
                .toList();
        if (!changed.stream().allMatch(FieldPaths::isPlainName) || (!prefix.isEmpty() && !keepsOrder(before, after))) {
            return false;
        }
        changed.forEach(name -> addChange(prefix + name, before.get(name), after.get(name)));
        return true;
    }

    /** Setting fields one by one leaves the others in place, and appends new ones in the order of their names. */
    static boolean keepsOrder(BsonDocument before, BsonDocument after) {
        Stream<String> kept = before.keySet().stream().filter(after::containsKey);
        Stream<String> added = after.keySet().stream()
                .filter(name -> !before.containsKey(name))
                .sorted();
        return Stream.concat(kept, added).toList().equals(List.copyOf(after.keySet()));
    }

    private void addChange(String path, @Nullable BsonValue before, @Nullable BsonValue after) {
        if (before instanceof BsonArray old && after instanceof BsonArray now && old.size() == now.size()) {
            int[] changed = IntStream.range(0, now.size())
                    .filter(i -> !isIdentical(old.get(i), now.get(i)))
                    .toArray();
            if (changed.length <= MOST_PLACES) {
                Arrays.stream(changed).forEach(i -> addChange(path + "." + i, old.get(i), now.get(i)));
                return;
            }
        }
        if (!(before instanceof BsonDocument old
                && after instanceof BsonDocument now
                && addChangedFields(path + ".", old, now))) {
            put(path, after);
        }
    }

    /** The driver takes documents for equal whatever the order of their fields. */
    private static boolean isIdentical(@Nullable BsonValue one, @Nullable BsonValue other) {
        if (one instanceof BsonDocument fields && other instanceof BsonDocument others) {
            return List.copyOf(fields.keySet()).equals(List.copyOf(others.keySet()))
                    && fields.keySet().stream().allMatch(name -> isIdentical(fields.get(name), others.get(name)));
        }
        if (one instanceof BsonArray items && other instanceof BsonArray others) {
            return items.size() == others.size()
                    && IntStream.range(0, items.size()).allMatch(i -> isIdentical(items.get(i), others.get(i)));
        }
        return Objects.equals(one, other);
    }
}
