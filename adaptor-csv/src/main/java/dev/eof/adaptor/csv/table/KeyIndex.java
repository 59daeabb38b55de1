package dev.eof.adaptor.csv.table;

import dev.eof.adaptor.csv.format.Lines;
import dev.eof.adaptor.csv.format.Span;
import dev.eof.api.model.Attribute;
import dev.eof.api.spi.Cursor;
import dev.eof.api.value.Tuple;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds the rows of one file that may have given values in some columns. It keeps a hash for each row and an offset
 * for every eighth, so under ten bytes a row. It is immutable.
 */
final class KeyIndex {
    private static final int BLOCK = 8;
    private static final int BYTES_PER_ROW = Long.BYTES + 2 * Long.BYTES / BLOCK;

    /** One entry for each row, sorted. The high bits are its key's hash, and the low bits its ordinal. */
    private final long[] entries;

    private final int size;

    /** For each block of rows, and for the end of the file, an offset and a line. */
    private final long[] blocks;

    private KeyIndex(long[] entries, int size, long[] blocks) {
        this.entries = entries;
        this.size = size;
        this.blocks = blocks;
    }

    /** Reads the file to build its index. Returns null if that would take more bytes than the budget. */
    static @Nullable KeyIndex build(TableFile file, List<Attribute> key, long budget) {
        int most = (int) Math.min(1 << 30, budget / BYTES_PER_ROW - 2 * BLOCK);
        ColumnCodec[] columns = file.columns(key);
        Lines lines = new Lines(file.file(), file.layout().encoding());
        boolean hasEmptyRows = file.hasEmptyRows();
        long[] entries = new long[0];
        long[] blocks = new long[2];
        int size = 0;
        int count = 0;
        Cursor<Row> rows = Row.of(file.records(), 0);
        for (Row row = rows.next(); row != null; row = rows.next(), count++) {
            if (count == entries.length) {
                if (count >= most) {
                    return null;
                }
                int capacity = (int) Math.min(most, count + count / 2 + 256L);
                entries = Arrays.copyOf(entries, capacity);
                blocks = Arrays.copyOf(blocks, 2 * (capacity / BLOCK + 2));
            }
            if (count % BLOCK == 0) {
                blocks[2 * (count / BLOCK)] = lines.skipTo(row.line());
                blocks[2 * (count / BLOCK) + 1] = row.line();
            }
            if (!hasEmptyRows || !file.layout().isBlank(row.fields())) {
                entries[size++] = entry(Tuple.of(ColumnCodec.read(columns, row)), count);
            }
        }
        blocks[2 * ((count + BLOCK - 1) / BLOCK)] = file.layout().data().to();
        file.file().checkUnchanged();
        Arrays.sort(entries, 0, size);
        return new KeyIndex(entries, size, blocks);
    }

    private static long entry(Tuple key, int ordinal) {
        return ((long) key.hashCode() << Integer.SIZE) | ordinal;
    }

    long bytes() {
        return (long) Long.BYTES * (entries.length + blocks.length);
    }

    /** The rows that have one of the keys, in the file's order, among some that do not. */
    Cursor<Row> candidates(TableFile file, Set<Tuple> keys) {
        BitSet wanted = new BitSet();
        for (Tuple key : keys) {
            long first = entry(key, 0);
            int found = Arrays.binarySearch(entries, 0, size, first);
            for (int i = found < 0 ? -found - 1 : found;
                    i < size && entries[i] >> Integer.SIZE == first >> Integer.SIZE;
                    i++) {
                wanted.set((int) entries[i] / BLOCK);
            }
        }
        return new Cursor<>() {
            private Cursor<Row> run = () -> null;
            private int nextBlock;

            @Override
            public @Nullable Row next() {
                Row row = run.next();
                int from = row == null ? wanted.nextSetBit(nextBlock) : -1;
                if (from < 0) {
                    return row;
                }
                nextBlock = wanted.nextClearBit(from);
                Span span = new Span(blocks[2 * from], blocks[2 * nextBlock], blocks[2 * from + 1]);
                run = Row.of(file.records(span), (long) from * BLOCK);
                return run.next();
            }
        };
    }
}
