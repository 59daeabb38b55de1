package dev.eof.access.schema;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.Capability;
import dev.eof.access.adaptor.Migrator;
import dev.eof.access.adaptor.SchemaChange;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.adaptor.TableDescription;
import dev.eof.api.StoreException;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Model;
import dev.eof.api.model.Table;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The one comparison of a model with its store. A check prints its differences, a migration makes steps of them, and the
 * creation of a schema fails on the severe ones. It changes nothing.
 */
public final class ModelComparison {
    /** One table of the model, with each entity's view of it, and how the store's differs. */
    public record Compared(TableDefinition table, List<Table> views, List<TableDifference> differences) {
        public boolean lacks(Class<? extends SchemaChange> kind) {
            return differences.stream()
                    .anyMatch(
                            each -> each instanceof TableDifference.Behind behind && kind.isInstance(behind.change()));
        }

        /** With what the store's description of the table adds. */
        public Compared withLimitsOf(TableDescription stored) {
            List<TableDifference> all = new ArrayList<>(differences);
            views.forEach(view -> all.addAll(DescribedLimits.of(view, stored)));
            return new Compared(table, views, all);
        }
    }

    /** What a comparison is for. */
    public enum Purpose {
        /** It leaves out keys and indexes, and reads rows only for attributes with a former name or a default. */
        CREATE,
        /** It finds every difference, and goes on after a table that cannot be read. */
        CHECK,
        /** It finds every difference, or fails. */
        MIGRATE
    }

    private final Purpose purpose;
    private final Migrator migrator;
    private final boolean hasDocuments;
    private final Map<String, Compared> results = new LinkedHashMap<>();
    private final Map<String, TableComparison> existing = new LinkedHashMap<>();

    private ModelComparison(List<Model> models, Adaptor adaptor, Migrator migrator, Purpose purpose) {
        this.purpose = purpose;
        this.migrator = migrator;
        this.hasDocuments = adaptor.capabilities().contains(Capability.DOCUMENTS);
        List<Entity> entities = models.stream()
                .flatMap(model -> model.storedEntities().stream())
                .toList();
        Map<String, List<Table>> views = TableDefinitions.viewsOf(entities);
        for (TableDefinition table : TableDefinitions.of(entities)) {
            String name = table.table().qualifiedName();
            Compared result = new Compared(table, views.getOrDefault(name, List.of()), new ArrayList<>());
            SharedTables.doubts(table.table(), table.columns(), result.views, views.keySet())
                    .forEach(doubt -> result.differences.add(new TableDifference.Forbidden(doubt, true)));
            results.put(name, result);
        }
    }

    /** The adaptor's migrator, or one that works from its descriptions if it has none. */
    public static Migrator migratorOf(Adaptor adaptor) {
        return adaptor.openMigrator().orElseGet(() -> new DescribingMigrator(adaptor));
    }

    /**
     * Compares each table, those that others refer to first.
     *
     * @param models what {@link SharedTables#modelsWith} gives
     */
    public static List<Compared> of(List<Model> models, Adaptor adaptor, Migrator migrator, Purpose purpose) {
        ModelComparison comparison = new ModelComparison(models, adaptor, migrator, purpose);
        comparison.compareColumns(purpose != Purpose.CREATE);
        if (purpose != Purpose.CREATE) {
            comparison.compareKeys();
        }
        return List.copyOf(comparison.results.values());
    }

    /** Compares the tables that one model names, with regard to the other models of its store. */
    public static List<Compared> of(
            Model model, Collection<Model> ofStore, Adaptor adaptor, Migrator migrator, Purpose purpose) {
        return of(SharedTables.modelsWith(model, ofStore), adaptor, migrator, purpose).stream()
                .map(each -> new Compared(
                        each.table,
                        each.views.stream()
                                .filter(view -> view.entity().model() == model)
                                .toList(),
                        each.differences))
                .filter(each -> !each.views.isEmpty())
                .toList();
    }

    private void compareColumns(boolean thorough) {
        results.forEach((name, result) -> attempt(
                result,
                () -> migrator.find(result.table)
                        .ifPresentOrElse(
                                found -> {
                                    TableComparison table =
                                            new TableComparison(result.table, result.views, found, result.differences);
                                    table.compareColumns(hasDocuments, thorough);
                                    existing.put(name, table);
                                },
                                () -> result.differences.add(new TableDifference.Behind(
                                        new SchemaChange.CreateTable(result.table), true, false)))));
    }

    private void compareKeys() {
        Function<Table, @Nullable TableRows> rows = table -> {
            TableComparison found = existing.get(table.qualifiedName());
            return found == null ? null : found.rows;
        };
        results.forEach((name, result) -> {
            TableComparison table = existing.get(name);
            if (table != null
                    && !table.isBlocked()
                    && result.table.foreignKeys().stream().allMatch(key -> isKnown(key.table()))) {
                attempt(result, () -> table.compareKeys(rows));
            }
        });
    }

    /** Whether a table's rows can be read, or it is certain that it has none. */
    private boolean isKnown(Table table) {
        TableComparison found = existing.get(table.qualifiedName());
        Compared result = results.get(table.qualifiedName());
        return found != null
                ? !found.isBlocked()
                : result != null && result.differences.stream().noneMatch(TableDifference.Unreadable.class::isInstance);
    }

    private void attempt(Compared result, Runnable comparison) {
        try {
            comparison.run();
        } catch (StoreException e) {
            if (purpose != Purpose.CHECK || Thread.currentThread().isInterrupted()) {
                throw e;
            }
            result.differences.add(new TableDifference.Unreadable(e));
        }
    }
}
