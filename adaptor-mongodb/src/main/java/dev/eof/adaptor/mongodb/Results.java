package dev.eof.adaptor.mongodb;

import com.mongodb.client.MongoCursor;
import dev.eof.api.StoreException;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Cursor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A cursor on the server. Only the step from one batch to the next is a request. */
final class Results<T> implements Cursor<T> {
    private final Table table;
    private final MongoCursor<T> source;
    private final Requests requests;
    private final @Nullable Transaction transaction;
    private final Consumer<Results<?>> whenClosed;
    private boolean closed;
    private boolean cutOff;

    Results(
            Table table,
            MongoCursor<T> source,
            Requests requests,
            @Nullable Transaction transaction,
            Consumer<Results<?>> whenClosed) {
        this.table = table;
        this.source = source;
        this.requests = requests;
        this.transaction = transaction;
        this.whenClosed = whenClosed;
    }

    @Override
    public @Nullable T next() {
        if (cutOff) {
            throw new StoreException("A cursor on " + table + " was read after a failure, or after its transaction or"
                    + " channel ended.");
        }
        if (!closed && (source.available() > 0 || (source.getServerCursor() != null && fetchMore()))) {
            return source.next();
        }
        close();
        return null;
    }

    private boolean fetchMore() {
        try {
            return transaction == null ? requests.run(table, source::hasNext) : transaction.run(table, source::hasNext);
        } catch (RuntimeException e) {
            cutOff();
            throw e;
        }
    }

    boolean belongsTo(Transaction owner) {
        return transaction == owner;
    }

    /** Closes it in a way that its reader cannot take for the end of the results. */
    void cutOff() {
        cutOff = true;
        close();
    }

    @Override
    public void close() {
        if (!closed) {
            closed = true;
            whenClosed.accept(this);
            Requests.cleanUp(source::close);
        }
    }
}
