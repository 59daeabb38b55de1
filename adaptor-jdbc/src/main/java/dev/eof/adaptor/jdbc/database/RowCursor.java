package dev.eof.adaptor.jdbc.database;

import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.api.spi.Cursor;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Rows of a running statement, read a batch ahead so that a short result gives its connection back at once. It belongs
 * to one thread, but any thread may {@link #detach} it.
 */
public final class RowCursor<T> implements Cursor<T> {
    private static final int BATCH = 256;

    /** The driver's side of a cursor. */
    public interface Source<T> {
        /** Adds at most so many rows. Returns false at the end, and otherwise adds at least one. Throws the API's exceptions. */
        boolean read(List<T> rows, int most);

        /** Frees the statement and the connection. It is called once. */
        void close();
    }

    private final List<Set<RowCursor<?>>> registers;
    private @Nullable Source<T> source;
    private List<T> ahead = new ArrayList<>();
    private @Nullable RuntimeException failure;
    private List<T> batch = List.of();
    private int at;
    private boolean registered;

    private RowCursor(Source<T> source, List<Set<RowCursor<?>>> registers) {
        this.source = source;
        this.registers = registers;
    }

    /**
     * Reads the first batch. While the cursor holds its statement, it is in each of the registers: the sets through
     * which others detach or close it.
     */
    public static <T> RowCursor<T> open(Source<T> source, List<Set<RowCursor<?>>> registers) {
        RowCursor<T> cursor = new RowCursor<>(source, registers);
        cursor.start();
        return cursor;
    }

    private synchronized void start() {
        readAhead(BATCH);
        if (failure != null && ahead.isEmpty()) {
            throw failure;
        }
        registered = source != null;
        if (registered) {
            registers.forEach(register -> register.add(this));
        }
    }

    @Override
    public @Nullable T next() {
        return at < batch.size() || advance() ? batch.get(at++) : null;
    }

    private synchronized boolean advance() {
        if (ahead.isEmpty()) {
            readAhead(BATCH);
        }
        batch = ahead;
        ahead = new ArrayList<>(source == null ? 0 : BATCH);
        at = 0;
        if (batch.isEmpty() && failure != null) {
            throw failure;
        }
        return !batch.isEmpty();
    }

    /** Reads the remaining rows into memory and frees the statement. A failure waits for the reader to reach it. */
    public synchronized void detach() {
        while (source != null) {
            readAhead(BATCH);
        }
    }

    /** Reads the remaining rows into memory and frees the statement. A failure is thrown at once. */
    public synchronized void finish() {
        detach();
        if (failure != null) {
            throw failure;
        }
    }

    private void readAhead(int most) {
        if (source == null) {
            return;
        }

        try {
            if (!source.read(ahead, most)) {
                release();
            }
        } catch (RuntimeException e) {
            failure = e;
            JdbcCalls.closeQuietly(this::release);
        }
    }

    private void release() {
        Source<T> open = source;
        source = null;
        if (open != null) {
            if (registered) {
                registers.forEach(register -> register.remove(this));
            }
            open.close();
        }
    }

    @Override
    public synchronized void close() {
        ahead = new ArrayList<>();
        batch = List.of();
        failure = null;
        release();
    }
}
