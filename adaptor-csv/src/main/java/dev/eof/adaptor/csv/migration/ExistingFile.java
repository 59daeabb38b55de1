package dev.eof.adaptor.csv.migration;

import dev.eof.access.adaptor.ExistingTable;
import dev.eof.access.adaptor.ExistingTable.Standing;
import dev.eof.access.adaptor.StoredValue;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.adaptor.csv.table.TableCache;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Index;
import dev.eof.api.spi.Cursor;
import java.util.List;
import java.util.Optional;

/**
 * A file as a migration finds it. It declares nothing but the names of its columns.
 *
 * @param name that of the file, within its folder
 */
record ExistingFile(
        TableCache tables, TableDefinition definition, List<String> names, String name, ColumnMatches matches)
        implements ExistingTable {
    @Override
    public Optional<Column> column(Attribute attribute) {
        List<String> found = matches.namesFound(attribute);
        return found.isEmpty()
                ? Optional.empty()
                : Optional.of(new Column(found, Standing.UNDECLARED, Standing.UNDECLARED));
    }

    @Override
    public Standing uniqueKey(List<Attribute> columns) {
        return Standing.UNDECLARED;
    }

    @Override
    public Standing index(Index index) {
        return Standing.UNDECLARED;
    }

    @Override
    public Cursor<StoredValue[]> rows(List<Attribute> columns) {
        FoundFile found = FoundFile.open(tables, definition, name);
        return found.rows()
                .map(row -> {
                    StoredValue[] values = new StoredValue[columns.size()];
                    for (int i = 0; i < values.length; i++) {
                        values[i] = found.stored(columns.get(i), row);
                    }
                    return values;
                })
                .onClose(found.file::close);
    }
}
