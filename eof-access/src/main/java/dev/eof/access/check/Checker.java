package dev.eof.access.check;

import static java.util.Objects.requireNonNull;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.Migrator;
import dev.eof.access.adaptor.SchemaChange;
import dev.eof.access.adaptor.TableDescription;
import dev.eof.access.naming.Spellings;
import dev.eof.access.rows.RowReader;
import dev.eof.access.schema.DescribingMigrator;
import dev.eof.access.schema.ModelComparison;
import dev.eof.access.schema.TableDifference;
import dev.eof.access.store.OpenAdaptor;
import dev.eof.api.EnterpriseObjectsException;
import dev.eof.api.StoreException;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.Model;
import dev.eof.api.model.Relationship;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Cursors;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Checks models against their stores, one at a time, and then the references among all of them. */
public final class Checker {
    private final Findings findings = new Findings();

    /** The entities whose rows can be read, with their stores. */
    private final Map<Entity, Adaptor> readable = new LinkedHashMap<>();

    public Checker(List<String> modelWarnings) {
        findings.warnings.addAll(modelWarnings);
    }

    public List<String> errors() {
        return List.copyOf(findings.errors);
    }

    public List<String> warnings() {
        return List.copyOf(findings.warnings);
    }

    public List<String> notes() {
        return List.copyOf(findings.notes);
    }

    /** Checks one model. The supplier opens its store, and gives nothing if that has no adaptor. */
    public void check(Model model, Supplier<Optional<OpenAdaptor>> store) {
        try {
            store.get()
                    .ifPresentOrElse(
                            open -> check(model, open.environment.models(), open.adaptor),
                            () -> findings.warnings.add(model + ": not checked, since its store has no adaptor."));
        } catch (EnterpriseObjectsException e) {
            findings.errors.add(model + ": " + e.getMessage());
        }
    }

    private void check(Model model, Collection<Model> ofStore, Adaptor adaptor) {
        List<Entity> entities = model.storedEntities().stream()
                .filter(entity -> !entity.isAbstract())
                .toList();
        Set<String> names = entities.stream()
                .flatMap(entity -> entity.tables().stream())
                .map(table -> Spellings.fold(table.name()))
                .collect(Collectors.toSet());
        List<TableDescription> described = new ArrayList<>();
        try {
            described.addAll(adaptor.describeTables(table -> names.contains(Spellings.fold(table.name()))));
        } catch (StoreException e) {
            findings.warnings.add(model + ": its tables were read, but not compared. " + e.getMessage());
        }
        Set<Entity> unsound = new HashSet<>();
        try (Migrator migrator = ModelComparison.migratorOf(adaptor)) {
            for (ModelComparison.Compared table :
                    ModelComparison.of(model, ofStore, adaptor, migrator, ModelComparison.Purpose.CHECK)) {
                unsound.addAll(report(
                        table,
                        DescribingMigrator.descriptionOf(table.table().table(), described)
                                .orElse(null),
                        adaptor));
            }
        }
        entities.stream().filter(entity -> !unsound.contains(entity)).forEach(entity -> readable.put(entity, adaptor));
        for (Entity entity : model.entities()) {
            if (entity.embedding().isEmpty()) {
                admitEmbeddedIn(entity, adaptor);
            }
        }
    }

    /** Embedded objects can be read if their owners can, and if they have the keys that the model gives them. */
    private void admitEmbeddedIn(Entity owner, Adaptor adaptor) {
        for (Embedding embedding : owner.embeddings()) {
            if (embedding.owner() != owner || !readable.keySet().containsAll(owner.concreteEntities())) {
                continue;
            }
            try {
                if (!embedding.key().isEmpty()) {
                    new StoredRows(unused -> adaptor).forEachBatch(embedding.entity(), List.of(), unused -> {});
                }
                readable.put(embedding.entity(), adaptor);
                admitEmbeddedIn(embedding.entity(), adaptor);
            } catch (EnterpriseObjectsException e) {
                findings.errors.add(embedding.entity() + ": " + e.getMessage());
            }
        }
    }

    /** Reports a table's differences, reads its rows if it has every column, and gives the entities whose rows cannot be read. */
    private List<Entity> report(ModelComparison.Compared found, @Nullable TableDescription stored, Adaptor adaptor) {
        ModelComparison.Compared table = stored == null ? found : found.withLimitsOf(stored);
        List<Entity> unsound = new ArrayList<>();
        boolean isMissing = table.lacks(SchemaChange.CreateTable.class);
        boolean isReshaped = !isMissing && table.differences().stream().anyMatch(Checker::reshapes);
        String remedy = isMissing
                ? " eof migrate creates it too."
                : table.lacks(SchemaChange.ChangeType.class) ? " Run eof migrate to convert the values." : "";
        for (Table view : table.views()) {
            // The adaptor's own error says best what is missing or does not fit.
            Optional<String> failure = isReshaped ? Optional.empty() : failureOfReading(view, adaptor);
            failure.ifPresent(text -> findings.errors.add(text + remedy));
            if (isReshaped || failure.isPresent()) {
                unsound.add(view.entity());
            }
        }
        boolean isExplained = !isReshaped && !unsound.isEmpty();
        table.differences().stream()
                .filter(difference -> !isExplained || !repeatsFailure(difference))
                .forEach(difference -> findings.add(difference, table, stored));
        return unsound;
    }

    private static boolean reshapes(TableDifference difference) {
        return difference.isSevere()
                && !(difference instanceof TableDifference.Behind behind
                        && (behind.change() instanceof SchemaChange.AddIndex
                                || behind.change() instanceof SchemaChange.FillNulls));
    }

    private static boolean repeatsFailure(TableDifference difference) {
        return difference instanceof TableDifference.Unreadable
                || difference instanceof TableDifference.Forbidden
                || (difference instanceof TableDifference.Behind behind
                        && behind.change() instanceof SchemaChange.CreateTable);
    }

    private static Optional<String> failureOfReading(Table table, Adaptor adaptor) {
        try (AdaptorChannel channel = adaptor.openChannel();
                Cursor<@Nullable Object[]> rows =
                        new RowReader(adaptor).select(channel, EntityQueries.of(table, table.columns()))) {
            Cursors.count(rows);
            return Optional.empty();
        } catch (EnterpriseObjectsException e) {
            return Optional.of(table.entity() + ": " + e.getMessage());
        }
    }

    public void checkReferences() {
        for (ForeignKey key : readable.keySet().stream()
                .flatMap(entity -> entity.foreignKeys().stream())
                .distinct()
                .filter(each -> isReference(each) && !each.isEmbedding() && !each.isNullIfMissing())
                .toList()) {
            if (!readable.keySet().containsAll(key.holder().concreteEntities())
                    || !readable.keySet().containsAll(key.target().concreteEntities())) {
                findings.warnings.add("The references of " + key.attributes() + " to " + key.target()
                        + " were not checked, since one side cannot be read.");
                continue;
            }
            try {
                new ReferenceCheck(key, new StoredRows(entity -> requireNonNull(readable.get(entity))))
                        .dangling()
                        .ifPresent(findings.errors::add);
            } catch (EnterpriseObjectsException e) {
                findings.errors.add(key.holder() + ": " + e.getMessage());
            }
        }
    }

    /** A to-many over ordinary attributes only gathers the rows that match, so it cannot dangle. */
    private static boolean isReference(ForeignKey key) {
        return key.refersToPrimaryKey() || key.relationships().stream().anyMatch(Relationship::sourceHoldsKey);
    }
}
