package dev.eof.adaptor.jdbc;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** A table as the database has it. Thread-safe. */
final class StoredTable {
    final Name name;
    final String quoted;

    private final Dialect dialect;
    private final List<Column> columns;
    private final List<Name> columnNames;
    private final Map<Attribute, Field> fields = new ConcurrentHashMap<>();

    StoredTable(Dialect dialect, Name name, List<Column> columns) {
        this.dialect = dialect;
        this.name = name;
        this.quoted = dialect.quote(name);
        this.columns = columns;
        this.columnNames =
                columns.stream().map(column -> new Name(null, column.name())).toList();
    }

    /** Null if the table has no such column. */
    @Nullable
    Field field(Table table, Attribute attribute) {
        Field known = fields.get(attribute);
        if (known != null) {
            return known;
        }
        Optional<Name> found = new Name(null, attribute.externalName()).among(columnNames);
        return found.isEmpty()
                ? null
                : fields.computeIfAbsent(
                        attribute,
                        key -> new Field(dialect, table, key, columns.get(columnNames.indexOf(found.get()))));
    }

    List<Name> columnNames() {
        return columnNames;
    }
}
