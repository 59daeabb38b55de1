package dev.eof.adaptor.mongodb.server;

import com.mongodb.client.MongoCursor;
import dev.eof.api.StoreException;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Cursor;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * A cursor on the server. It asks for the next batch while its reader decodes the present one, except in a transaction,
 * whose session takes one request at a time.
 */
final class ServerCursor implements Cursor<RawBsonDocument> {
    private final Table table;
    private final MongoCursor<RawBsonDocument> source;
    private final Requests requests;
    private final @Nullable Transaction transaction;
    private final Consumer<ServerCursor> whenClosed;
    private Iterator<RawBsonDocument> batch = Collections.emptyIterator();

    /** Gives whether the source has more, once its next batch has come. Null while nothing is on its way. */
    private @Nullable Supplier<Boolean> coming;

    private boolean closed;
    private boolean cutOff;

    /** Whether the server has ended its cursor, so that closing sends nothing. */
    private boolean drained;

    ServerCursor(
            Table table,
            MongoCursor<RawBsonDocument> source,
            Requests requests,
            @Nullable Transaction transaction,
            Consumer<ServerCursor> whenClosed) {
        this.table = table;
        this.source = source;
        this.requests = requests;
        this.transaction = transaction;
        this.whenClosed = whenClosed;
    }

    @Override
    public @Nullable RawBsonDocument next() {
        if (cutOff) {
            throw new StoreException("A cursor on " + table + " was read after a failure, or after its transaction or"
                    + " channel ended.");
        }
        if (!closed && (batch.hasNext() || takeBatch())) {
            return batch.next();
        }
        close();
        return null;
    }

    private boolean takeBatch() {
        try {
            boolean more = hasMore();
            drained = source.getServerCursor() == null;
            if (!more) {
                return false;
            }
            List<RawBsonDocument> documents = new ArrayList<>();
            for (int left = source.available(); left > 0; left--) {
                documents.add(source.next());
            }
            batch = documents.iterator();
            if (transaction == null && !drained) {
                coming = requests.ahead(table, source::hasNext);
            }
            return true;
        } catch (RuntimeException e) {
            cutOff();
            throw e;
        }
    }

    private boolean hasMore() {
        Supplier<Boolean> asked = coming;
        coming = null;
        if (asked != null) {
            return asked.get();
        }
        if (source.available() > 0 || source.getServerCursor() == null) {
            return source.available() > 0;
        }
        return transaction == null ? requests.follow(table, source::hasNext) : transaction.run(table, source::hasNext);
    }

    boolean belongsTo(Transaction owner) {
        return transaction == owner;
    }

    /** Closes the cursor so that its next read fails, since a null would look like the end of the results. */
    void cutOff() {
        cutOff = true;
        close();
    }

    /** If a batch is on its way, the driver frees the server's cursor when it has come. */
    @Override
    public void close() {
        if (!closed) {
            closed = true;
            batch = Collections.emptyIterator();
            whenClosed.accept(this);
            if (drained) {
                Requests.quietly(source::close);
            } else {
                requests.cleanUp(source::close);
            }
        }
    }
}
