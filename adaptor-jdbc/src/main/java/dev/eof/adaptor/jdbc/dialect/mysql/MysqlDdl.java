package dev.eof.adaptor.jdbc.dialect.mysql;

import dev.eof.access.adaptor.TableDefinition;
import dev.eof.adaptor.jdbc.column.Conversions;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.dialect.CatalogReader;
import dev.eof.adaptor.jdbc.dialect.Ddl;
import dev.eof.adaptor.jdbc.dialect.SchemaLimits;
import dev.eof.adaptor.jdbc.sql.Quoting;
import dev.eof.api.model.Attribute;
import dev.eof.api.spi.Join;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;

/** Schemas for MySQL and MariaDB, which limit the bytes of a row and of an index. */
final class MysqlDdl extends Ddl {
    private static final int KEY_WIDTH = 255;
    private static final int ROW_CHARACTERS = 15_000;

    /** InnoDB keeps 8,126 bytes of a row in its page, of which some are its own. */
    private static final int PAGE_BYTES = 7_950;

    /** A column that can hold no more bytes than this never leaves the page. */
    private static final int PINNED_BYTES = MysqlSizes.PINNED_BYTES;

    /** The most that any other text or bytes take in the page. */
    private static final int MOVABLE_BYTES = 40;

    private final String collation;

    MysqlDdl(Quoting quoting, CatalogReader catalog, String collation) {
        super(quoting, catalog);
        this.collation = collation;
    }

    @Override
    protected boolean tellsColumnsByCase() {
        return false;
    }

    @Override
    protected SchemaLimits limits() {
        return new SchemaLimits(64, false, 1017);
    }

    @Override
    protected String type(Attribute attribute, TableDefinition table) {
        int scale = Math.min(30, attribute.scale().orElse(30));
        return switch (Conversions.typeOf(attribute)) {
            case STRING -> varying(attribute, table, "VARCHAR", "LONGTEXT");
            case BYTES -> varying(attribute, table, "VARBINARY", "LONGBLOB");
            case DECIMAL -> "DECIMAL(" + Math.min(65, attribute.precision().orElse(65)) + ", " + scale + ")";
            case DATETIME, INSTANT -> "DATETIME(" + fraction(attribute) + ")";
            default -> super.type(attribute, table);
        };
    }

    /** Chooses between a type that is kept in the row and a large one, which cannot be indexed whole. */
    private static String varying(Attribute attribute, TableDefinition table, String inRow, String large) {
        if (isIndexed(attribute, table) && attribute.width().orElse(KEY_WIDTH) <= MysqlSizes.INDEX_BYTES) {
            return inRow + "(" + attribute.width().orElse(KEY_WIDTH) + ")";
        }
        // The narrowest columns get the room in the row.
        int width = attribute.width().orElse(StoredColumn.ANY);
        long taken = table.columns().stream()
                .mapToLong(column -> column.width().orElse(0))
                .filter(other -> other <= width)
                .sum();
        return attribute.width().isPresent() && taken <= ROW_CHARACTERS && fitsPage(attribute, table)
                ? inRow + "(" + width + ")"
                : large;
    }

    /** Whether a column can leave the page, or has room there together with all that are no wider. */
    private static boolean fitsPage(Attribute attribute, TableDefinition table) {
        long bytes = mostBytes(attribute);
        if (bytes <= MOVABLE_BYTES || bytes > PINNED_BYTES) {
            return true;
        }
        long taken = 0;
        for (Attribute column : table.columns()) {
            long other = mostBytes(column);
            boolean stays = other <= bytes || (other <= PINNED_BYTES && isIndexed(column, table));
            taken += 1 + (stays ? other : MOVABLE_BYTES);
        }
        return taken <= PAGE_BYTES;
    }

    private static long mostBytes(Attribute column) {
        return switch (Conversions.typeOf(column)) {
            case STRING -> 4L * column.width().orElse(StoredColumn.ANY);
            case BYTES -> column.width().orElse(StoredColumn.ANY);
            case DECIMAL -> Math.min(65, column.precision().orElse(65)) / 2 + 1;
            case BOOLEAN, INT, DATE -> Integer.BYTES;
            case UUID, OBJECT_ID -> MOVABLE_BYTES;
            default -> Long.BYTES;
        };
    }

    @Override
    protected String identity() {
        return " AUTO_INCREMENT";
    }

    @Override
    protected String tableOptions() {
        return " ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=" + collation;
    }

    /** Both sides of a foreign key must have the same type. */
    @Override
    public boolean canEnforce(Join key) {
        return IntStream.range(0, key.from().size())
                .allMatch(i -> key.from().get(i).type() == key.to().get(i).type());
    }

    @Override
    public List<Integer> prefixes(List<StoredColumn> columns) {
        return MysqlSizes.prefixes(columns);
    }
}
