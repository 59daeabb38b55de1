package dev.eof.access.introspection;

import dev.eof.access.adaptor.ColumnDescription;
import dev.eof.access.naming.NameLookup;
import dev.eof.access.naming.Spellings;
import dev.eof.api.ModelException;
import dev.eof.api.internal.Names;
import dev.eof.api.model.FieldForm;
import dev.eof.api.value.ValueType;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Turns the fields that hold documents into embedded entities, where that is asked for. */
final class EmbeddedFields {
    private final Map<String, Draft> drafts;
    private final Set<String> entityNames;
    private final List<String> warnings;

    /** It adds to all three: the drafts by name, the entities' names in lower case, and the warnings. */
    EmbeddedFields(Map<String, Draft> drafts, Set<String> entityNames, List<String> warnings) {
        this.drafts = drafts;
        this.entityNames = entityNames;
        this.warnings = warnings;
    }

    /** Embeds every array of documents, and each single document that has one somewhere inside. */
    void embedArrays() {
        List.copyOf(drafts.values()).forEach(this::embedArrays);
    }

    private void embedArrays(Draft owner) {
        for (ColumnDescription column : owner.table.columns()) {
            if (leadsToArray(column)) {
                String obstacle = obstacle(owner, column);
                if (obstacle == null) {
                    embedArrays(embed(owner, column));
                } else {
                    warnings.add("Since " + obstacle + ", it stays an attribute.");
                }
            }
        }
    }

    private static boolean leadsToArray(ColumnDescription column) {
        return column.type() == ValueType.EMBEDDED
                && (column.isList() || column.fields().stream().anyMatch(EmbeddedFields::leadsToArray));
    }

    /** Embeds the field at the end of a path such as {@code orders.address}, and those on the way. */
    void embed(String path) {
        Function<String, ModelException> refusal = reason -> new ModelException("Cannot embed " + path + ": " + reason);
        List<String> steps = List.of(path.split("\\.", -1));
        if (steps.size() < 2) {
            throw refusal.apply("it should have the form orders.lines.");
        }
        Draft start = find(steps.get(0))
                .orElseThrow(() -> refusal.apply("the new model has no entity '" + steps.get(0) + "'."
                        + Names.suggest(steps.get(0), drafts.keySet())));
        embed(start, steps.subList(1, steps.size()), refusal);
    }

    /** Embeds the fields inside which a link starts, if they belong to the new model. */
    void embedStartOf(String link) {
        Link.pathOf(link)
                .ifPresent(steps -> find(steps.get(0))
                        .filter(start -> start.column(String.join(".", steps.subList(1, steps.size())))
                                .isEmpty())
                        .ifPresent(start -> embed(
                                start, steps.subList(1, steps.size() - 1), reason -> Link.refusal(link, reason))));
    }

    private Optional<Draft> find(String name) {
        return NameLookup.among(name.strip(), List.copyOf(drafts.values()), draft -> draft.name, Draft::nameInStore);
    }

    private void embed(Draft start, List<String> steps, Function<String, ModelException> refusal) {
        Draft reached = start;
        for (String step : steps) {
            Draft owner = reached;
            ColumnDescription column = owner.column(step)
                    .orElseThrow(() -> refusal.apply(owner.name + " has no field '" + step + "'."
                            + Names.suggest(
                                    step,
                                    owner.table.columns().stream()
                                            .map(ColumnDescription::name)
                                            .toList())));
            String obstacle = obstacle(owner, column);
            if (obstacle != null) {
                throw refusal.apply(obstacle + ".");
            }
            reached = embed(owner, column);
        }
    }

    private Draft embed(Draft owner, ColumnDescription column) {
        return owner.embedded.computeIfAbsent(column.name(), unused -> {
            String name = Spellings.claim(entityNames, List.of(owner.name + Spellings.upperCamel(column.name())));
            Draft inner = Draft.embeddedIn(owner, column, name);
            drafts.put(name, inner);
            return inner;
        });
    }

    /** Why a field cannot hold an embedded entity, or null if it can. */
    private static @Nullable String obstacle(Draft owner, ColumnDescription column) {
        String field = "the field " + column.name() + " of " + owner.name;
        if (column.type() != ValueType.EMBEDDED) {
            return field + " holds values of the type " + column.type() + ", and not documents with the same fields";
        }
        if (column.form() != FieldForm.USUAL) {
            return field + " holds an array in some documents and a single one in others";
        }
        return column.verbatim() ? field + " has a name that no path can lead through" : null;
    }
}
