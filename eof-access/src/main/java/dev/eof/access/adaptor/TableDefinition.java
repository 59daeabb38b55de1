package dev.eof.access.adaptor;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.Index;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Join;
import java.util.List;
import java.util.Set;

/**
 * A table as it is to be created, for all the entities that share it.
 *
 * @param table its name and primary key, and through its entity the key generator
 * @param columns every column once
 * @param required the columns that no row may leave null
 * @param uniqueKeys the sets of columns that no two rows may share, unless one of them is null
 * @param indexes the sets of columns to index, which neither the primary key nor a unique key begins with
 * @param foreignKeys the references, to primary keys in the same store, that the store should enforce if it can
 * @param declaredIndexes the indexes that the model declares, with their directions. Their columns are among {@code indexes} too
 */
public record TableDefinition(
        Table table,
        List<Attribute> columns,
        Set<Attribute> required,
        List<List<Attribute>> uniqueKeys,
        List<List<Attribute>> indexes,
        List<Join> foreignKeys,
        List<Index> declaredIndexes) {
    /** A table for which the model declares no index. */
    public TableDefinition(
            Table table,
            List<Attribute> columns,
            Set<Attribute> required,
            List<List<Attribute>> uniqueKeys,
            List<List<Attribute>> indexes,
            List<Join> foreignKeys) {
        this(table, columns, required, uniqueKeys, indexes, foreignKeys, List.of());
    }
}
