package dev.eof.api.model;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * Reads {@code "renamedFrom"}, and refuses a former name that leaves in doubt whose data it holds. A migration keeps no
 * history, so it could not tell a name's old use from its new one.
 */
final class FormerNames {
    static final String KEY = "renamedFrom";

    private FormerNames() {}

    /** A section's former names. The present name is left out, since a name may come back. */
    static List<String> of(Section section, String present) {
        return section.oneOrMoreTexts(KEY).stream()
                .filter(name -> !name.equals(present))
                .distinct()
                .toList();
    }

    /** Checks the tables of one model, and the columns of each. */
    static void check(Model model, Function<Entity, Section> sections) {
        if (!hasAny(model)) {
            return;
        }
        Map<String, List<Table>> bySchema = new LinkedHashMap<>();
        Map<String, Map<Attribute, Entity>> byTable = new LinkedHashMap<>();
        for (Entity entity : model.storedEntities()) {
            for (Table table : entity.tables) {
                bySchema.computeIfAbsent(table.schema().orElse(""), unused -> new ArrayList<>())
                        .add(table);
                Map<Attribute, Entity> columns =
                        byTable.computeIfAbsent(table.qualifiedName(), unused -> new LinkedHashMap<>());
                table.columns().forEach(column -> columns.put(column, entity));
            }
        }
        bySchema.values()
                .forEach(tables -> requireApart(
                        tables,
                        Table::name,
                        Table::formerNames,
                        (table, problem) -> sections.apply(table.entity()).error(KEY, problem)));
        byTable.values()
                .forEach(columns -> columns.forEach((column, entity) -> checkFields(column, sections.apply(entity))));
        byTable.values()
                .forEach(columns -> requireApart(
                        List.copyOf(columns.keySet()),
                        Attribute::externalName,
                        Attribute::formerNames,
                        (column, problem) ->
                                refuse(column, sections.apply(requireNonNull(columns.get(column))), problem)));
    }

    private static boolean hasAny(Model model) {
        for (Entity entity : model.storedEntities()) {
            for (Table table : entity.tables) {
                if (!table.formerNames().isEmpty() || hasAny(table.columns())) {
                    return true;
                }
            }
        }
        return false;
    }

    private static boolean hasAny(List<Attribute> attributes) {
        for (Attribute attribute : attributes) {
            if (!attribute.formerNames().isEmpty() || hasAny(attribute.innerFields())) {
                return true;
            }
        }
        return false;
    }

    private static void checkFields(Attribute holder, Section section) {
        List<Attribute> fields = holder.innerFields();
        requireApart(
                fields,
                Attribute::externalName,
                Attribute::formerNames,
                (field, problem) -> refuse(field, section, problem));
        fields.forEach(field -> checkFields(field, section));
    }

    private static void refuse(Attribute attribute, Section section, String problem) {
        section.about(attribute.toString()).error("attributes", problem);
    }

    private static <T> void requireApart(
            List<T> things,
            Function<T, String> name,
            Function<T, List<String>> former,
            BiConsumer<T, String> problems) {
        Map<String, String> holders = new HashMap<>();
        things.forEach(thing -> holders.put(name.apply(thing), name.apply(thing)));
        for (T thing : things) {
            for (String old : former.apply(thing)) {
                String holder = holders.computeIfAbsent(old, unused -> name.apply(thing));
                if (holder.equals(old)) {
                    problems.accept(
                            thing,
                            "\"renamedFrom\" names '" + old + "', which is still in use. Migrate the rename first,"
                                    + " and remove \"renamedFrom\" when you use the name again");
                } else if (!holder.equals(name.apply(thing))) {
                    problems.accept(thing, "\"renamedFrom\" names '" + old + "', and so does that of '" + holder + "'");
                }
            }
        }
    }
}
