package dev.eof.adaptor.csv;

import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.adaptor.Write;
import dev.eof.adaptor.csv.table.Overlay;
import dev.eof.adaptor.csv.table.Selection;
import dev.eof.adaptor.csv.table.TableCache;
import dev.eof.adaptor.csv.table.TableFile;
import dev.eof.adaptor.csv.write.Transaction;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Query;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Selects from committed files, or through the overlays of an open transaction. */
final class CsvChannel implements AdaptorChannel {
    private final TableCache tables;
    private final Set<Selection> selections = new HashSet<>();
    private @Nullable Transaction transaction;

    CsvChannel(TableCache tables) {
        this.tables = tables;
    }

    @Override
    public Cursor<@Nullable Object[]> select(Query query) {
        TableFile file = tables.open(query.table());
        try {
            Overlay overlay = transaction == null ? null : transaction.overlayOf(file);
            Selection selection = new Selection(file, overlay, query.columns(), query.condition(), tables.indexes());
            selections.add(selection);
            return selection.onClose(() -> selections.remove(selection));
        } catch (RuntimeException e) {
            file.close();
            throw e;
        }
    }

    @Override
    public void begin() {
        transaction = newTransaction();
    }

    @Override
    public int write(Write write) {
        return openTransaction().write(write);
    }

    @Override
    public void prepareCommit() {
        openTransaction().prepare();
    }

    @Override
    public void commit() {
        try (Transaction ending = openTransaction()) {
            transaction = null;
            ending.commit();
        }
    }

    @Override
    public void rollback() {
        Transaction ending = transaction;
        transaction = null;
        if (ending != null) {
            ending.close();
        }
    }

    @Override
    public void createTables(List<TableDefinition> definitions) {
        if (!definitions.stream().allMatch(table -> tables.exists(table.table()))) {
            tables.folder().create();
            try (Transaction creating = newTransaction()) {
                definitions.forEach(creating::create);
                creating.commit();
            }
        }
    }

    @Override
    public void load(TableDefinition table, Cursor<@Nullable Object[]> rows) {
        try (Transaction loading = newTransaction()) {
            loading.load(table, rows);
            loading.commit();
        }
    }

    @Override
    public void close() {
        try {
            selections.forEach(Selection::close);
            selections.clear();
        } finally {
            rollback();
        }
    }

    private Transaction newTransaction() {
        if (transaction != null) {
            throw new IllegalStateException("The channel already has a transaction.");
        }
        return new Transaction(tables);
    }

    private Transaction openTransaction() {
        if (transaction == null) {
            throw new IllegalStateException("The channel has no transaction.");
        }
        return transaction;
    }
}
