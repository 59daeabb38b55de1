package dev.eof.access.migration;

import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.MigrationStep;
import dev.eof.access.adaptor.SchemaChange;
import dev.eof.access.adaptor.Write;
import dev.eof.access.store.OpenAdaptor;
import dev.eof.access.support.CursorBatches;
import dev.eof.api.StoreException;
import dev.eof.api.exchange.Batching;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Query;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;

/**
 * The step that changes fields inside one column of JSON text, through ordinary writes. It is one transaction, since a
 * field that only some rows had been given would count as added.
 */
final class JsonRewrite implements MigrationStep.Work {
    private final OpenAdaptor store;
    private final List<SchemaChange.OfColumn> changes;
    private final Table table;
    private final Attribute column;

    /** The primary key, and then the column. */
    private final List<Attribute> compared;

    private long done;

    private JsonRewrite(OpenAdaptor store, List<SchemaChange.OfColumn> changes) {
        this.store = store;
        this.changes = changes;
        this.table = changes.get(0).table().table();
        this.column = changes.get(0).path().get(0);
        this.compared =
                Stream.concat(table.primaryKey().stream(), Stream.of(column)).toList();
    }

    static MigrationStep of(OpenAdaptor store, List<SchemaChange.OfColumn> changes) {
        return new MigrationStep(
                changes.stream().map(SchemaChange::description).collect(Collectors.joining("; ")),
                List.of(),
                new JsonRewrite(store, changes));
    }

    /** Some databases hold a result in memory once its connection writes, so a second channel reads where it can. */
    @Override
    public void run(LongConsumer progress) {
        try (AdaptorChannel writer = store.adaptor.openChannel();
                AdaptorChannel other = store.adaptor.openChannel()) {
            writer.begin();
            try (Cursor<@Nullable Object[]> rows =
                    (store.hasRowLocks ? other : writer).select(Query.of(table, compared, Condition.always()))) {
                CursorBatches.forEach(rows, Batching.SIZE, batch -> {
                    rewrite(writer, batch);
                    done += batch.size();
                    progress.accept(done);
                });
            }
            writer.commit();
        }
    }

    private void rewrite(AdaptorChannel writer, List<@Nullable Object[]> batch) {
        List<Write.Row> updates = new ArrayList<>();
        for (@Nullable Object[] row : batch) {
            if (row[row.length - 1] instanceof String before) {
                String after = edited(before);
                if (!after.equals(before)) {
                    updates.add(new Write.Row(new Object[] {after}, row));
                }
            }
        }
        if (!updates.isEmpty()
                && writer.write(new Write(Write.Kind.UPDATE, table, List.of(column), compared, updates))
                        != updates.size()) {
            throw new StoreException("Someone changed " + column + " while it was being migrated.");
        }
    }

    private String edited(String text) {
        try {
            return JsonEdits.apply(changes, text);
        } catch (IllegalArgumentException | JacksonException e) {
            throw new StoreException(column + " has been given a value that does not survive, since it was checked.");
        }
    }
}
