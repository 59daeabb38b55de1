package dev.eof.adaptor.jdbc.database;

import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** A table as the database has it. Thread-safe. */
public final class StoredTable {
    private final QualifiedName name;
    private final String quoted;
    private final Dialect dialect;
    private final List<StoredColumn> columns;
    private final List<QualifiedName> columnNames;
    private final Map<Attribute, MappedColumn> mapped = new ConcurrentHashMap<>();

    StoredTable(Dialect dialect, QualifiedName name, List<StoredColumn> columns) {
        this.dialect = dialect;
        this.name = name;
        this.quoted = dialect.quoting().quote(name);
        this.columns = columns;
        this.columnNames = columns.stream()
                .map(column -> new QualifiedName(null, column.name()))
                .toList();
    }

    public QualifiedName name() {
        return name;
    }

    /** The table's name, ready for SQL. */
    public String quoted() {
        return quoted;
    }

    /** Finds an attribute's column. Returns null if the table has none. */
    @Nullable
    MappedColumn column(Table table, Attribute attribute) {
        MappedColumn known = mapped.get(attribute);
        if (known != null) {
            return known;
        }
        Optional<QualifiedName> found = new QualifiedName(null, attribute.externalName()).among(columnNames);
        if (found.isEmpty()) {
            return null;
        }
        StoredColumn stored = columns.get(columnNames.indexOf(found.get()));
        return mapped.computeIfAbsent(
                attribute,
                key -> new MappedColumn(
                        dialect.types(), table, key, stored, dialect.quoting().quote(stored.name())));
    }

    List<QualifiedName> columnNames() {
        return columnNames;
    }
}
