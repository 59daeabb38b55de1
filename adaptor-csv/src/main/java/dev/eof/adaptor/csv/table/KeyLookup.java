package dev.eof.adaptor.csv.table;

import dev.eof.api.Qualifier;
import dev.eof.api.model.Attribute;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.value.Tuple;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The part of a condition that an index can answer: every matching row has one of these keys. */
public record KeyLookup(List<Attribute> attributes, Set<Tuple> keys) {
    /** The lookup that is likely to leave the fewest rows, or null if the condition has none. */
    static @Nullable KeyLookup of(Condition condition, List<Attribute> primaryKey) {
        Map<Attribute, Object> equal = new LinkedHashMap<>();
        KeyLookup best = null;
        for (Condition part : condition.conjuncts()) {
            if (part instanceof Condition.In in
                    && (best == null || in.attributes().equals(primaryKey))) {
                best = new KeyLookup(List.copyOf(in.attributes()), in.keys());
            } else if (part instanceof Condition.Compare compare && compare.operator() == Qualifier.Operator.EQUAL) {
                equal.put(compare.attribute(), compare.value());
            }
        }
        boolean wholeKey = equal.keySet().containsAll(primaryKey);
        if (equal.isEmpty() || (best != null && !wholeKey)) {
            return best;
        }
        List<Attribute> attributes = wholeKey ? primaryKey : List.copyOf(equal.keySet());
        return new KeyLookup(
                attributes, Set.of(Tuple.of(attributes.stream().map(equal::get).toArray())));
    }

    /** Every row of the file that has one of the keys, perhaps among others. */
    Cursor<Row> candidates(TableFile file, Indexes indexes) {
        KeyIndex index = indexes.find(file, this);
        return index == null ? Row.of(file.records(), 0) : index.candidates(file, keys);
    }
}
