package dev.eof.adaptor.jdbc;

import dev.eof.api.StoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;

/** What the database says about its tables, read on first use and then kept. What was missing is looked for again. */
final class Catalog {
    private final Connections connections;
    private final Dialect dialect;
    private final Failures failures;
    private final Map<Name, StoredTable> tables = new ConcurrentHashMap<>();
    private final Map<Name, Optional<Name>> sequences = new ConcurrentHashMap<>();

    Catalog(Connections connections, Failures failures) {
        this.connections = connections;
        this.dialect = connections.dialect();
        this.failures = failures;
    }

    @Nullable
    StoredTable find(Table table) {
        Name wanted = Name.of(table);
        StoredTable stored = tables.get(wanted);
        if (stored == null) {
            stored = ask(wanted, handle -> read(handle, dialect.localName(wanted)))
                    .orElse(null);
            if (stored != null) {
                tables.put(wanted, stored);
            }
        }
        return stored;
    }

    private Optional<StoredTable> read(Handle handle, Name wanted) throws SQLException {
        Name found = wanted.among(dialect.tables(handle, wanted)).orElse(null);
        List<Column> columns = found == null ? List.of() : dialect.columns(handle, found);
        return found == null || columns.isEmpty()
                ? Optional.empty()
                : Optional.of(new StoredTable(dialect, found, columns));
    }

    StoredTable table(Table table) {
        StoredTable stored = find(table);
        if (stored == null) {
            throw new StoreException("The table " + table + " of " + table.entity() + " does not exist in "
                    + failures.store() + ". " + Failures.CREATE_IT);
        }
        return stored;
    }

    Field field(Table table, Attribute attribute) {
        return fields(table, List.of(attribute)).get(0);
    }

    List<Field> fields(Table table, List<Attribute> attributes) {
        StoredTable stored = table(table);
        List<Field> fields = new ArrayList<>(attributes.size());
        for (Attribute attribute : attributes) {
            Field field = stored.field(table, attribute);
            if (field == null) {
                tables.remove(Name.of(table));
                stored = table(table);
                field = stored.field(table, attribute);
            }
            if (field == null) {
                throw new StoreException("The table " + table + " has no column " + attribute.externalName() + " for "
                        + attribute + ". Add it, or set \"externalName\" to one of " + stored.columnNames() + ".");
            }
            fields.add(field);
        }
        return fields;
    }

    /** A sequence's real name. That there is none is remembered too, unless it is required. */
    Optional<Name> sequence(Name wanted, boolean required) {
        Optional<Name> found = sequences.getOrDefault(wanted, Optional.empty());
        if (found.isEmpty() && (required || !sequences.containsKey(wanted))) {
            found = ask(wanted, handle -> wanted.among(dialect.sequences(handle, wanted)));
            sequences.put(wanted, found);
        }
        return found;
    }

    /** Drops what is known, because the schema may have changed. */
    void forget() {
        tables.clear();
        sequences.clear();
    }

    <T> T ask(Name about, Connections.Work<T> work) {
        try {
            return connections.aside(work);
        } catch (SQLException | JdbiException e) {
            throw failures.of(e, "look up " + about, null);
        }
    }
}
