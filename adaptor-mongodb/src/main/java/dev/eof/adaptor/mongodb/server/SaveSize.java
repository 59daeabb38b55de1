package dev.eof.adaptor.mongodb.server;

import dev.eof.access.adaptor.Write;
import dev.eof.access.support.SystemTableNames;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.ConnectionSettings;
import java.util.Collection;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Adds up what one transaction writes, and refuses too much before it is sent. The server must hold a whole transaction
 * in a small share of its cache, and finds out that it cannot only after all the work.
 */
final class SaveSize {
    /** The most that a transaction may write. */
    record Limits(int documents, int megabytes) {
        static Limits of(ConnectionSettings settings) {
            return new Limits(settings.number("maxSaveDocuments", 100_000), settings.number("maxSaveMegabytes", 64));
        }
    }

    static final String REMEDY = " Nothing was saved. Save in smaller parts";

    /** What a number or a date counts for. */
    private static final int SMALL_VALUE = 8;

    private final Limits limits;
    private long documents;
    private long bytes;

    SaveSize(Limits limits) {
        this.limits = limits;
    }

    /** EOF's own records do not count, so that a save which is within the limits can also be journalled and recovered. */
    void add(Write write) {
        if (SystemTableNames.isReserved(write.table().name())) {
            return;
        }
        documents += write.rows().size();
        if (documents > limits.documents) {
            throw tooLarge(write, limits.documents + " documents", "maxSaveDocuments");
        }
        for (Write.Row row : write.rows()) {
            for (Object value : row.values()) {
                bytes += sizeOf(value);
            }
        }
        if (bytes > (long) limits.megabytes << 20) {
            throw tooLarge(write, limits.megabytes + " MB", "maxSaveMegabytes");
        }
    }

    private static long sizeOf(@Nullable Object value) {
        if (value instanceof String text) {
            return text.length();
        }
        if (value instanceof byte[] binary) {
            return binary.length;
        }
        if (value instanceof Map<?, ?> fields) {
            return sizeOf(fields.keySet()) + sizeOf(fields.values());
        }
        if (value instanceof Collection<?> items) {
            return items.stream().mapToLong(SaveSize::sizeOf).sum();
        }
        return value == null ? 0 : SMALL_VALUE;
    }

    private static UnsupportedByStoreException tooLarge(Write write, String limit, String setting) {
        return new UnsupportedByStoreException(
                "With its rows of " + write.table().entity()
                        + ", this save is too large for one MongoDB transaction: the limit is " + limit + "." + REMEDY
                        + ", or raise the connection setting " + setting + " if the server has the cache for it.");
    }
}
