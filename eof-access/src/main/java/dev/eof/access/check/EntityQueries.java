package dev.eof.access.check;

import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Queries for the rows of entities, which may share a table. */
final class EntityQueries {
    private EntityQueries() {}

    /** The rows of a table that are its entity's, as far as the values that its restricting qualifier fixes tell. */
    static Query of(Table table, List<Attribute> columns) {
        return Query.of(
                table,
                columns,
                Condition.and(table.entity().restrictedValues().entrySet().stream()
                        .filter(fixed -> table.columns().contains(fixed.getKey()))
                        .<Condition>map(
                                fixed -> new Condition.In(List.of(fixed.getKey()), Set.of(Tuple.of(fixed.getValue()))))
                        .toList()));
    }

    /** Queries that together give some attributes of an entity and its sub-entities, each row once. */
    static List<Query> ofFamily(Entity head, List<Attribute> attributes) {
        List<Query> queries = new ArrayList<>();
        Set<String> readWhole = new HashSet<>();
        for (Entity entity : head.concreteEntities()) {
            List<Attribute> own = attributes.stream()
                    .map(attribute -> entity.attribute(attribute.name()))
                    .toList();
            Table table = entity.tables().stream()
                    .filter(candidate -> candidate.columns().containsAll(own))
                    .findFirst()
                    .orElseThrow(() -> new UnsupportedByStoreException(
                            attributes + " cannot be checked, since they are in several tables."));
            Query query = of(table, own);
            if (!readWhole.contains(table.qualifiedName())) {
                queries.add(query);
            }
            if (query.condition().isAlways()) {
                readWhole.add(table.qualifiedName());
            }
        }
        return queries;
    }
}
