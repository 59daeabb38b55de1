package dev.eof.access.schema;

import dev.eof.access.adaptor.SchemaChange.Fill;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.value.Values;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What the entities that share a table ask of one of its columns. Each asks it of its own rows alone. */
final class ColumnUse {
    /**
     * One entity's use.
     *
     * @param where the values that its restricting qualifier fixes
     * @param required whether it is certain that those rows need a value
     */
    record Use(Map<Attribute, Object> where, @Nullable Object defaultValue, boolean required) {}

    /** The uses with the most fixed values come first, so that a sub-entity wins over its parent. */
    private final List<Use> uses = new ArrayList<>();

    /** Whether some entity that is written may leave it null. */
    final boolean mayBeNull;

    /** Whether entities are told apart by it. */
    final boolean discriminates;

    /** @param refusesNull whether the store will refuse null in every row, also in those of no entity */
    ColumnUse(TableDefinition table, List<Table> views, Attribute column, boolean refusesNull) {
        this.discriminates = views.stream()
                .flatMap(view -> view.entity().restrictedValues().keySet().stream())
                .anyMatch(fixed -> isSame(fixed, column));
        boolean optional = false;
        for (Table view : views) {
            Attribute own = view.columns().stream()
                    .filter(each -> isSame(each, column))
                    .min(Comparator.comparing(Attribute::isReadOnly))
                    .orElse(null);
            boolean inHierarchy = view.entity().root().concreteEntities().size() > 1;
            optional |= !view.entity().isReadOnly()
                    && (own == null ? inHierarchy : !own.isRequired() && !own.isReadOnly() && !own.hasStoreDefault());
            if (own != null) {
                Map<Attribute, Object> where = discriminates ? Map.of() : fixedValues(table, view);
                boolean knowsRows = !where.isEmpty()
                        || view.entity().restrictingQualifier().isEmpty()
                        || table.required().contains(column);
                uses.add(new Use(
                        where,
                        own.defaultValue().orElse(null),
                        own.isRequired() && own.isValidated() && !own.isReadOnly() && knowsRows));
            }
        }
        this.mayBeNull = optional;
        uses.sort(Comparator.comparingInt(use -> -use.where.size()));
        if (refusesNull) {
            uses.replaceAll(use -> new Use(use.where, use.defaultValue, true));
            uses.add(new Use(Map.of(), uses.get(uses.size() - 1).defaultValue, true));
        }
    }

    /** The use of a field of an embedded object, which is the same in every row. */
    ColumnUse(Attribute field) {
        this.mayBeNull = !field.isRequired();
        this.discriminates = false;
        uses.add(new Use(Map.of(), field.defaultValue().orElse(null), field.isRequired() && field.isValidated()));
    }

    private static boolean isSame(Attribute one, Attribute other) {
        return one.externalName().equals(other.externalName());
    }

    private static Map<Attribute, Object> fixedValues(TableDefinition table, Table view) {
        Map<Attribute, Object> where = new LinkedHashMap<>();
        view.entity()
                .restrictedValues()
                .forEach((fixed, value) -> table.columns().stream()
                        .filter(column ->
                                isSame(column, fixed) && view.columns().contains(fixed))
                        .forEach(column -> where.put(column, value)));
        return where;
    }

    /** The use that applies to a row; null if the row is of no entity that has the column. */
    @Nullable
    Use in(Predicate<Map<Attribute, Object>> row) {
        for (Use use : uses) {
            if (use.where.isEmpty() || row.test(use.where)) {
                return use;
            }
        }
        return null;
    }

    boolean hasDefault() {
        return uses.stream().anyMatch(use -> use.defaultValue != null);
    }

    boolean isRequired() {
        return uses.stream().anyMatch(Use::required);
    }

    boolean isRequiredWithoutDefault() {
        return uses.stream().anyMatch(use -> use.required && use.defaultValue == null);
    }

    /** The defaults of all entities, or of those that require a value. Those that a later one implies are left out. */
    List<Fill> fills(boolean requiredOnly) {
        List<Fill> fills = new ArrayList<>();
        for (Use use : uses) {
            if (use.defaultValue != null
                    && (use.required || !requiredOnly)
                    && fills.stream().noneMatch(earlier -> earlier.where().equals(use.where))) {
                fills.add(new Fill(use.defaultValue, use.where));
            }
        }
        Fill last = fills.isEmpty() ? null : fills.get(fills.size() - 1);
        return last != null
                        && last.where().isEmpty()
                        && fills.stream().allMatch(fill -> Values.equal(fill.value(), last.value()))
                ? List.of(last)
                : fills;
    }
}
