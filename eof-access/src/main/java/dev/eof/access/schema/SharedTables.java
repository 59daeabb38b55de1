package dev.eof.access.schema;

import dev.eof.access.support.FormerTableNames;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Model;
import dev.eof.api.model.Table;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Tables that several entities name, in one model or in several. Each is compared once, for all of them, since what suits
 * one entity alone could be undone for the next.
 */
public final class SharedTables {
    private SharedTables() {}

    /** A model and those of its store with which it shares tables, directly or through others, in the store's order. */
    public static List<Model> modelsWith(Model model, Collection<Model> ofStore) {
        Set<Model> found = new HashSet<>(List.of(model));
        Set<String> names = namesIn(model);
        for (int before = 0; before < found.size(); ) {
            before = found.size();
            for (Model other : ofStore) {
                if (!found.contains(other) && !Collections.disjoint(names, namesIn(other))) {
                    found.add(other);
                    names.addAll(namesIn(other));
                }
            }
        }
        return found.size() == 1
                ? List.of(model)
                : ofStore.stream().filter(found::contains).toList();
    }

    private static Set<String> namesIn(Model model) {
        return TableDefinitions.viewsOf(model.storedEntities()).values().stream()
                .flatMap(List::stream)
                .flatMap(view ->
                        Stream.concat(Stream.of(view.qualifiedName()), FormerTableNames.qualified(view).stream()))
                .collect(Collectors.toCollection(HashSet::new));
    }

    /**
     * Says where the entities of a table leave in doubt whose data a former name holds.
     *
     * @param table the view whose former names count
     * @param columns the attributes whose former names count
     * @param tables the qualified names of all the tables that are compared
     */
    static List<String> doubts(Table table, List<Attribute> columns, List<Table> views, Set<String> tables) {
        List<String> doubts = new ArrayList<>();
        FormerTableNames.qualified(table).stream()
                .filter(tables::contains)
                .forEach(name -> doubts.add(inUse(table.entity(), name)));
        for (Table view : views) {
            if (!table.formerNames().containsAll(view.formerNames())) {
                doubts.add(differ(view.entity(), table.entity(), "table"));
            }
            for (Attribute own : view.columns()) {
                for (Attribute column : own.formerNames().isEmpty() ? List.<Attribute>of() : columns) {
                    if (own.formerNames().contains(column.externalName())) {
                        doubts.add(inUse(own, column.externalName()));
                    } else if (own.externalName().equals(column.externalName())
                            && !column.formerNames().containsAll(own.formerNames())) {
                        doubts.add(differ(own, column, "column"));
                    }
                }
            }
        }
        return doubts.stream().distinct().toList();
    }

    private static String inUse(Object owner, String name) {
        return owner + ": \"renamedFrom\" names '" + name + "', which another model of the store still uses. Rename it"
                + " there too.";
    }

    private static String differ(Object one, Object other, String thing) {
        return one + " shares its " + thing + " with " + other + ". Give both the same \"renamedFrom\".";
    }
}
