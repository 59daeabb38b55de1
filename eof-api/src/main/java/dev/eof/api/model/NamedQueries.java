package dev.eof.api.model;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Key;
import dev.eof.api.Qualifier;
import dev.eof.api.QueryException;
import dev.eof.api.SortOrdering;
import dev.eof.api.StoreCommand;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads an entity's fetch specifications, and checks the keys in them and in its restricting qualifier. */
final class NamedQueries {
    private NamedQueries() {}

    static void read(Entity entity, Section section) {
        try {
            entity.restrictingQualifier().ifPresent(qualifier -> restrict(entity, qualifier));
        } catch (QueryException | IllegalArgumentException e) {
            section.error("restrictingQualifier", "in \"restrictingQualifier\": " + e.getMessage());
        }
        for (Section unnamed : section.sections("fetchSpecifications")) {
            String name = unnamed.requiredText("name");
            Section named = unnamed.about(entity + ", fetch specification '" + name + "'");
            try {
                add(entity, name, named);
            } catch (QueryException e) {
                String reason = String.valueOf(e.getMessage());
                if (name != null && named.flag("ignoreIfDangling", false)) {
                    named.warn(reason);
                    entity.unavailableFetches.put(name, reason);
                } else {
                    named.error(reason);
                }
            }
        }
    }

    private static void add(Entity entity, @Nullable String name, Section section) {
        FetchSpecification<EnterpriseObject> specification = specification(entity, section);
        try {
            FetchChecks.check(entity, specification);
        } catch (QueryException e) {
            if (section.flag("ignoreIfDangling", false)) {
                throw e;
            }
            // A program may replace the faulty part before it fetches, so the model still loads.
            section.warn(String.valueOf(e.getMessage()));
        }
        if (name != null && entity.fetchSpecifications.put(name, specification) != null) {
            section.error("name", "this name is used twice");
        }
    }

    private static void restrict(Entity entity, Qualifier qualifier) {
        visitKeyPaths("", FetchSpecification.of(entity.name).where(qualifier).boundQualifier(), entity::path);
        for (Qualifier part : qualifier instanceof Qualifier.And and ? and.qualifiers() : List.of(qualifier)) {
            if (part instanceof Qualifier.Comparison comparison
                    && comparison.operator() == Qualifier.Operator.EQUAL
                    && comparison.operand() != null
                    && !(comparison.operand() instanceof Key<?>)
                    && entity.findProperty(comparison.keyPath()) instanceof Attribute attribute
                    && attribute.type().isScalar()) {
                Object literal = FetchChecks.literal(attribute, comparison.operand());
                entity.restrictedValues.put(attribute, attribute.type().convert(literal));
            }
        }
    }

    private static FetchSpecification<EnterpriseObject> specification(Entity entity, Section section) {
        section.allow(
                "name",
                "qualifier",
                "sort",
                "limit",
                "offset",
                "prefetch",
                "deep",
                "locks",
                "refreshes",
                "dropUnbound",
                "rawRows",
                "sql",
                "storedProcedure",
                "pipeline",
                "ignoreIfDangling");
        Qualifier qualifier =
                Objects.requireNonNullElse(section.parsed("qualifier", Qualifier::parse), Qualifier.all());
        visitKeyPaths("", qualifier, entity::path);
        FetchSpecification<EnterpriseObject> result = FetchSpecification.of(entity.name)
                .where(qualifier)
                .orderBy(section.texts("sort").stream().map(SortOrdering::parse).toList())
                .offset(section.number("offset", 0, Integer.MAX_VALUE, 0))
                .prefetch(section.texts("prefetch").toArray(String[]::new));
        result.sortOrderings().forEach(ordering -> FetchChecks.pathOf(entity, ordering.keyPath()));
        result.prefetchKeyPaths().forEach(entity::path);
        result = section.has("limit") ? result.limit(section.number("limit", 0, Integer.MAX_VALUE, 0)) : result;
        result = section.flag("deep", true) ? result : result.shallow();
        result = section.flag("locks", false) ? result.locking() : result;
        result = section.flag("refreshes", false) ? result.refreshing() : result;
        result = section.flag("dropUnbound", false) ? result.dropUnbound() : result;
        result =
                section.has("rawRows") ? result.rawRows(section.texts("rawRows").toArray(String[]::new)) : result;
        List<StoreCommand> commands = Stream.<@Nullable StoreCommand>of(
                        section.parsed("sql", StoreCommand::sql),
                        section.parsed("storedProcedure", StoreCommand::procedure),
                        section.parsed("pipeline", StoreCommand::pipeline))
                .filter(Objects::nonNull)
                .toList();
        if (commands.size() > 1) {
            section.error("give only one of \"sql\", \"storedProcedure\" and \"pipeline\"");
        }
        return commands.isEmpty() ? result : result.using(commands.get(0));
    }

    static void visitKeyPaths(String prefix, Qualifier qualifier, Consumer<String> visitor) {
        if (qualifier instanceof Qualifier.Comparison comparison) {
            visitor.accept(prefix + comparison.keyPath());
            if (comparison.operand() instanceof Key<?> key) {
                visitor.accept(prefix + key.path());
            }
        } else if (qualifier instanceof Qualifier.Exists exists) {
            visitor.accept(prefix + exists.keyPath());
            visitKeyPaths(prefix + exists.keyPath() + ".", exists.qualifier(), visitor);
        } else if (qualifier instanceof Qualifier.Not not) {
            visitKeyPaths(prefix, not.qualifier(), visitor);
        } else {
            (qualifier instanceof Qualifier.And and ? and.qualifiers() : ((Qualifier.Or) qualifier).qualifiers())
                    .forEach(part -> visitKeyPaths(prefix, part, visitor));
        }
    }
}
