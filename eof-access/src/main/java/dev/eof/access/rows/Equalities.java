package dev.eof.access.rows;

import dev.eof.api.Qualifier;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.value.Tuple;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Restates equalities as sets of one key, for an adaptor that accepts {@link Condition.In} and no comparison. */
final class Equalities {
    private Equalities() {}

    /** Offers the equalities among some refused conjuncts as sets, and gives the conjuncts that still remain. */
    static List<Condition> offerAsSets(Table table, List<Condition> refused, Predicate<Condition> takes) {
        if (refused.isEmpty()) {
            return refused;
        }
        List<Condition> conjuncts = new ArrayList<>(refused);
        for (List<Attribute> key : keysOf(table, refused)) {
            List<Condition.Compare> parts = key.stream()
                    .map(attribute -> equalityOn(attribute, conjuncts))
                    .filter(Objects::nonNull)
                    .toList();
            if (parts.size() == key.size()) {
                Condition set = new Condition.In(
                        parts.stream().map(Condition.Compare::attribute).toList(),
                        Set.of(Tuple.of(
                                parts.stream().map(Condition.Compare::value).toArray())));
                if (takes.test(set)) {
                    parts.forEach(conjuncts::remove);
                }
            }
        }
        return conjuncts;
    }

    /** The groups of columns by which faults look rows up, and then each compared column alone. */
    private static List<List<Attribute>> keysOf(Table table, List<Condition> conjuncts) {
        Entity entity = table.entity();
        List<List<Attribute>> keys = new ArrayList<>(List.of(table.primaryKey()));
        entity.referringKeys().forEach(key -> keys.add(key.targetAttributes()));
        entity.foreignKeys().forEach(key -> keys.add(key.attributes()));
        conjuncts.stream()
                .filter(Equalities::isEquality)
                .forEach(part -> keys.add(List.of(((Condition.Compare) part).attribute())));
        return keys;
    }

    private static Condition.@Nullable Compare equalityOn(Attribute attribute, List<Condition> conjuncts) {
        return conjuncts.stream()
                .filter(Equalities::isEquality)
                .map(Condition.Compare.class::cast)
                .filter(compare -> compare.attribute().index() == attribute.index())
                .findFirst()
                .orElse(null);
    }

    private static boolean isEquality(Condition condition) {
        return condition instanceof Condition.Compare compare && compare.operator() == Qualifier.Operator.EQUAL;
    }
}
