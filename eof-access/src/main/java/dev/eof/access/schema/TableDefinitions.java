package dev.eof.access.schema;

import static java.util.Objects.requireNonNull;

import dev.eof.access.adaptor.TableDefinition;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.DeleteRule;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.Index;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Join;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Works out the tables that entities need. */
public final class TableDefinitions {
    private TableDefinitions() {}

    /** One definition for each table, those that others refer to first. Embedded entities have none. */
    public static List<TableDefinition> of(Collection<Entity> entities) {
        Map<String, List<Table>> views = viewsOf(entities);
        Map<String, TableDefinition> definitions = new LinkedHashMap<>();
        Set<Entity> neighbours = Set.copyOf(entities);
        views.forEach((name, tables) -> definitions.put(name, define(tables, neighbours)));
        List<TableDefinition> ordered = new ArrayList<>();
        List.copyOf(definitions.keySet()).forEach(name -> visit(name, definitions, ordered));
        return ordered;
    }

    /** Each concrete entity's view of each table, by the table's qualified name. */
    static Map<String, List<Table>> viewsOf(Collection<Entity> entities) {
        Map<String, List<Table>> views = new LinkedHashMap<>();
        entities.stream()
                .filter(entity -> !entity.isAbstract() && entity.embedding().isEmpty())
                .flatMap(entity -> entity.tables().stream())
                .forEach(table -> views.computeIfAbsent(table.qualifiedName(), name -> new ArrayList<>())
                        .add(table));
        return views;
    }

    /** A chain of references may be as long as the model, so this keeps a stack of its own. */
    private static void visit(String name, Map<String, TableDefinition> unvisited, List<TableDefinition> ordered) {
        Deque<TableDefinition> waiting = new ArrayDeque<>();
        Optional.ofNullable(unvisited.remove(name)).ifPresent(waiting::push);
        while (!waiting.isEmpty()) {
            waiting.element().foreignKeys().stream()
                    .map(key -> key.table().qualifiedName())
                    .filter(unvisited::containsKey)
                    .findFirst()
                    .ifPresentOrElse(
                            next -> waiting.push(requireNonNull(unvisited.remove(next))),
                            () -> ordered.add(waiting.pop()));
        }
    }

    private static TableDefinition define(List<Table> views, Collection<Entity> neighbours) {
        // Any one of the entities may say what the table or a column was called.
        Table first = Collections.max(views, Comparator.comparingInt(TableDefinitions::formerNamesOfTableAndKey));
        Map<String, Attribute> columns = new LinkedHashMap<>();
        BinaryOperator<Attribute> renamed = BinaryOperator.maxBy(
                Comparator.comparingInt(column -> column.formerNames().size()));
        views.forEach(view -> view.columns().forEach(column -> columns.merge(column.externalName(), column, renamed)));
        first.primaryKey().forEach(column -> columns.put(column.externalName(), column));
        UnaryOperator<List<Attribute>> merged = some -> some.stream()
                .map(column -> requireNonNull(columns.get(column.externalName())))
                .toList();
        List<Set<String>> requiredByView =
                views.stream().map(TableDefinitions::requiredColumns).toList();
        Set<Attribute> required = columns.values().stream()
                .filter(column -> requiredByView.stream().allMatch(names -> names.contains(column.externalName())))
                .collect(Collectors.toSet());

        Set<List<Attribute>> unique = new LinkedHashSet<>();
        Set<List<Attribute>> indexes = new LinkedHashSet<>();
        Map<List<Attribute>, Join> constraints = new LinkedHashMap<>();
        for (Table view : views) {
            Entity entity = view.entity();
            view.uniqueKeys().forEach(key -> unique.add(merged.apply(key)));
            int position = entity.tables().indexOf(view);
            if (position > 0) {
                constraints.put(
                        first.primaryKey(),
                        new Join(first.primaryKey(), entity.tables().get(position - 1), entity.primaryKey()));
            }
            for (ForeignKey key : entity.foreignKeys()) {
                List<Attribute> held = own(entity, key.attributes());
                if (view.columns().containsAll(held)) {
                    indexes.add(merged.apply(held));
                    Table target = enforcedTarget(key, neighbours);
                    if (target != null
                            && target.entity().model() == entity.model()
                            && !hasRival(entity, key)
                            && views.stream().allMatch(other -> agrees(other, held, key))) {
                        constraints.putIfAbsent(
                                merged.apply(held), new Join(merged.apply(held), target, target.primaryKey()));
                    }
                }
            }
            entity.referringKeys().stream()
                    .map(key -> own(entity, key.targetAttributes()))
                    .filter(view.columns()::containsAll)
                    .forEach(referred -> indexes.add(merged.apply(referred)));
        }
        Predicate<List<Attribute>> beginsKey = index -> Stream.concat(Stream.of(first.primaryKey()), unique.stream())
                .anyMatch(key -> Collections.indexOfSubList(key, index) == 0);
        List<Index> declared = views.stream()
                .flatMap(view -> view.entity().indexes().stream()
                        .filter(index -> view.columns().containsAll(index.attributes())))
                .map(index -> new Index(
                        merged.apply(index.attributes()), Set.copyOf(merged.apply(List.copyOf(index.descending())))))
                .filter(index -> !runsOneWay(index) || !beginsKey.test(index.attributes()))
                .distinct()
                .toList();
        indexes.removeIf(beginsKey);
        declared.forEach(index -> indexes.add(index.attributes()));
        return new TableDefinition(
                first,
                List.copyOf(columns.values()),
                required,
                List.copyOf(unique),
                List.copyOf(indexes),
                List.copyOf(constraints.values()),
                declared);
    }

    private static int formerNamesOfTableAndKey(Table view) {
        return view.formerNames().size()
                + view.primaryKey().stream()
                        .mapToInt(key -> key.formerNames().size())
                        .sum();
    }

    /** An index can be read backwards, so one that ascends serves one that descends throughout. */
    private static boolean runsOneWay(Index index) {
        return index.descending().isEmpty() || index.descending().containsAll(index.attributes());
    }

    private static Set<String> requiredColumns(Table view) {
        Set<Attribute> fetched = new HashSet<>(view.entity().attributesToFetch());
        return view.columns().stream()
                .filter(column -> column.isRequired()
                        && (view.primaryKey().contains(column) || (!column.isReadOnly() && fetched.contains(column))))
                .map(Attribute::externalName)
                .collect(Collectors.toSet());
    }

    /** One column may refer to any of several entities. */
    private static boolean hasRival(Entity holder, ForeignKey key) {
        return holder.foreignKeys().stream()
                .anyMatch(other -> other.target().root() != key.target().root()
                        && own(holder, other.attributes()).equals(own(holder, key.attributes())));
    }

    /** Entities that share a table may use one column for different references. */
    private static boolean agrees(Table view, List<Attribute> held, ForeignKey key) {
        return view.entity().foreignKeys().contains(key)
                || view.columns().stream()
                        .noneMatch(column ->
                                column.externalName().equals(held.get(0).externalName()));
    }

    /** The one table that a key always leads to, if the store is to enforce that. */
    private static @Nullable Table enforcedTarget(ForeignKey key, Collection<Entity> neighbours) {
        List<Table> targets = key.target().concreteEntities().stream()
                .map(entity -> entity.tables().get(0))
                .toList();
        boolean sameTypes = IntStream.range(0, key.attributes().size())
                .allMatch(i -> key.attributes().get(i).type()
                        == key.targetAttributes().get(i).type());
        boolean mayDangle = key.isLoose()
                || key.isNullIfMissing()
                || key.relationships().stream()
                        .flatMap(relationship -> relationship.source().concreteEntities().stream()
                                .map(relationship::deleteRule))
                        .anyMatch(rule -> rule == DeleteRule.NO_ACTION || rule == DeleteRule.STORE);
        boolean oneTable = targets.stream().map(Table::qualifiedName).distinct().count() == 1;
        return oneTable
                        && sameTypes
                        && key.target().embedding().isEmpty()
                        && !mayDangle
                        && key.refersToPrimaryKey()
                        && neighbours.contains(targets.get(0).entity())
                ? targets.get(0)
                : null;
    }

    private static List<Attribute> own(Entity entity, List<Attribute> inherited) {
        return inherited.stream()
                .map(attribute -> entity.attributes().get(attribute.index()))
                .toList();
    }
}
