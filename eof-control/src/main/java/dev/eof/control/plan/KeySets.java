package dev.eof.control.plan;

import dev.eof.api.Qualifier;
import dev.eof.api.model.Attribute;
import dev.eof.api.spi.Condition;
import dev.eof.api.value.Tuple;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Recognises a list of keys that was written as alternatives, so that it can be sent, and split, as one set. */
final class KeySets {
    private KeySets() {}

    /** Joins conditions by "or". Those that only test the same columns for equality become one "in". */
    static Condition gather(List<Condition> alternatives) {
        Map<List<Attribute>, List<Tuple>> keys = new LinkedHashMap<>();
        List<Condition> others = new ArrayList<>();
        for (Condition alternative : alternatives) {
            List<Condition.Compare> equalities = alternative.conjuncts().stream()
                    .filter(part -> part instanceof Condition.Compare compare
                            && compare.operator() == Qualifier.Operator.EQUAL
                            && compare.computed() == null)
                    .map(Condition.Compare.class::cast)
                    .toList();
            List<Attribute> columns = equalities.stream()
                    .map(Condition.Compare::attribute)
                    .distinct()
                    .toList();
            if (!columns.isEmpty() && columns.size() == alternative.conjuncts().size()) {
                keys.computeIfAbsent(columns, unused -> new ArrayList<>())
                        .add(Tuple.of(equalities.stream()
                                .map(Condition.Compare::value)
                                .toArray()));
            } else {
                others.add(alternative);
            }
        }
        keys.forEach((columns, some) -> others.add(TableConditions.in(columns, some)));
        return Condition.or(others);
    }
}
