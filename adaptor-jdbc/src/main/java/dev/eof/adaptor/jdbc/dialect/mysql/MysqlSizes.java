package dev.eof.adaptor.jdbc.dialect.mysql;

import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;

/** The bytes that columns take in InnoDB's rows, pages and indexes. */
final class MysqlSizes {
    static final int ROW_BYTES = 65_535;
    static final int PAGE_BYTES = 8_126;
    static final int INDEX_BYTES = 3_072;

    /** A column that can hold no more bytes than this never leaves the page. */
    static final int PINNED_BYTES = 255;

    private static final int POINTER_BYTES = 20;

    private MysqlSizes() {}

    /** Whether a column is kept outside its row, and cannot be indexed whole. */
    static boolean isLarge(StoredColumn column) {
        return column.typeName().matches("\\w*(text|blob)\\b.*");
    }

    private static boolean isVarying(StoredColumn column) {
        return column.kind() == ColumnKind.TEXT || column.kind() == ColumnKind.BYTES;
    }

    static int bytesPerCharacter(StoredColumn column) {
        String set = MysqlTypes.characterSet(column);
        if (column.kind().type() == ValueType.BYTES || set.matches("latin.*|ascii|cp\\d{4}")) {
            return 1;
        }
        return set.matches("utf8|utf8mb3") ? 3 : 4;
    }

    /** The most bytes of a value. */
    static long bytes(StoredColumn column) {
        return switch (column.kind()) {
            case TEXT, CHAR, BYTES, FIXED_BYTES -> (long) column.size() * bytesPerCharacter(column);
            case WHOLE -> column.size() / Byte.SIZE + 1L;
            case DECIMAL -> Math.min(65, column.size()) * 4L / 9 + 1;
            case BOOLEAN, OTHER -> 1;
            case DATE -> 3;
            case UUID -> 16;
            default -> Long.BYTES;
        };
    }

    static long inRow(StoredColumn column) {
        if (isLarge(column) || (isVarying(column) && column.size() == StoredColumn.ANY)) {
            return 12;
        }
        return bytes(column) + (isVarying(column) ? 2 : 0);
    }

    static long inPage(StoredColumn column) {
        return (isLarge(column) || bytes(column) > PINNED_BYTES ? POINTER_BYTES : bytes(column))
                + (isVarying(column) ? 1 : 0);
    }

    /** Shares an index's bytes among its columns. Those that fit get zero, and the others the length of their prefix. */
    static List<Integer> prefixes(List<StoredColumn> columns) {
        List<Integer> prefixes = new ArrayList<>(Collections.nCopies(columns.size(), 0));
        List<Integer> narrowestFirst = IntStream.range(0, columns.size())
                .boxed()
                .sorted(Comparator.comparingLong(i -> bytes(columns.get(i))))
                .toList();
        long room = INDEX_BYTES;
        for (int done = 0; done < columns.size(); done++) {
            StoredColumn column = columns.get(narrowestFirst.get(done));
            long share = Math.min(bytes(column), room / (columns.size() - done));
            if (isVarying(column) && (isLarge(column) || share < bytes(column))) {
                prefixes.set(narrowestFirst.get(done), (int) share / bytesPerCharacter(column));
            }
            room -= share;
        }
        return prefixes;
    }
}
