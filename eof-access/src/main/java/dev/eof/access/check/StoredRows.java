package dev.eof.access.check;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.rows.RowReader;
import dev.eof.access.support.CursorBatches;
import dev.eof.api.exchange.EmbeddedLayout;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Query;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the rows that a check looks at, each through a channel of its entity's store. */
final class StoredRows {
    private static final int BATCH = 10_000;

    /** A row that holds embedded objects is as large as many others. */
    private static final int BATCH_OF_OWNERS = 500;

    private final Function<Entity, Adaptor> stores;

    StoredRows(Function<Entity, Adaptor> stores) {
        this.stores = stores;
    }

    /**
     * Hands over every row of an entity and its sub-entities, a batch at a time, laid out as snapshots. They have the
     * primary key and the given attributes. Those of an embedded entity are taken out of its owners' rows.
     */
    void forEachBatch(Entity entity, List<Attribute> attributes, Consumer<List<@Nullable Object[]>> action) {
        Embedding embedding = entity.embedding().orElse(null);
        if (embedding != null) {
            EmbeddedLayout layout = new EmbeddedLayout(embedding);
            forEachBatch(
                    embedding.owner(), List.of(embedding.field()), owners -> action.accept(unwound(layout, owners)));
            return;
        }
        List<Attribute> columns = Stream.concat(entity.primaryKey().stream(), attributes.stream())
                .distinct()
                .toList();
        for (Query query : EntityQueries.ofFamily(entity, columns)) {
            try (Cursor<@Nullable Object[]> rows = select(query).map(row -> entity.snapshotOf(columns, row))) {
                CursorBatches.forEach(
                        rows, columns.stream().anyMatch(Attribute::isSynthetic) ? BATCH_OF_OWNERS : BATCH, action);
            }
        }
    }

    private static List<@Nullable Object[]> unwound(EmbeddedLayout layout, List<@Nullable Object[]> owners) {
        return owners.stream().flatMap(owner -> layout.rowsOf(owner).stream()).toList();
    }

    Cursor<@Nullable Object[]> select(Query query) {
        Adaptor adaptor = stores.apply(query.table().entity());
        AdaptorChannel channel = adaptor.openChannel();
        try {
            return new RowReader(adaptor).select(channel, query).onClose(channel::close);
        } catch (RuntimeException e) {
            channel.close();
            throw e;
        }
    }
}
