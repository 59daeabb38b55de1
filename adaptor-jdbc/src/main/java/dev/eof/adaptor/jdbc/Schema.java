package dev.eof.adaptor.jdbc;

import dev.eof.access.adaptor.KeySource;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.adaptor.Write;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Join;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;

/** Makes what a schema lacks. Each step looks first, and again if it fails, since another process may have done it. */
final class Schema {
    private static final int LOAD_BATCH = 10_000;

    private final Store store;
    private final Catalog catalog;
    private final Ddl ddl;

    Schema(Store store) {
        this.store = store;
        this.catalog = store.catalog;
        this.ddl = store.dialect.ddl();
    }

    void create(List<TableDefinition> tables) {
        catalog.forget();
        for (TableDefinition definition : tables) {
            Table table = definition.table();
            if (catalog.find(table) == null) {
                on(table, "create the table", handle -> createTable(handle, definition));
            }
            if (ddl.hasSequence(definition) && new Keys(store).sequence(table).isEmpty()) {
                Name name = Keys.sequenceName(table);
                on(
                        table,
                        "create the sequence for",
                        handle -> ensure(
                                handle,
                                ddl.createSequence(name),
                                () -> catalog.sequence(name, true).isPresent()));
            }
        }
    }

    private void createTable(Handle handle, TableDefinition definition) throws SQLException {
        ddl.beforeCreating(handle.getConnection());
        String schema = store.dialect.localName(Name.of(definition.table())).schema();
        if (schema != null) {
            ensure(
                    handle,
                    ddl.createSchema(schema),
                    () -> hasSchema(handle.getConnection().getMetaData(), schema));
        }
        ensure(handle, ddl.createTable(definition), () -> catalog.find(definition.table()) != null);
    }

    private static boolean hasSchema(DatabaseMetaData metadata, String schema) throws SQLException {
        ResultSet all = metadata.supportsSchemasInTableDefinitions() ? metadata.getSchemas() : metadata.getCatalogs();
        return Jdbc.list(all, row -> row.getString(1)).contains(schema);
    }

    void complete(List<TableDefinition> tables) {
        for (TableDefinition definition : tables) {
            on(definition.table(), "complete the table", handle -> {
                addIndexes(handle, definition);
                addForeignKeys(handle, definition);
                advanceKeys(handle, definition.table());
            });
        }
    }

    private void addIndexes(Handle handle, TableDefinition definition) throws SQLException {
        Table table = definition.table();
        StoredTable stored = catalog.table(table);
        for (List<Attribute> index : definition.indexes()) {
            List<Field> fields = catalog.fields(table, index);
            ensure(
                    handle,
                    ddl.createIndex(table, index, stored.quoted, Sql.names(fields)),
                    () -> begins(ddl.indexes(handle, stored.name), fields));
        }
    }

    private void addForeignKeys(Handle handle, TableDefinition definition) throws SQLException {
        Table table = definition.table();
        StoredTable stored = catalog.table(table);
        if (store.unchecked.contains(stored.name)) {
            ddl.checkForeignKeys(handle, table, stored.name);
            store.unchecked.remove(stored.name);
        }
        for (Join key : definition.foreignKeys()) {
            if (ddl.addsForeignKeys() && ddl.canEnforce(key)) {
                List<Field> from = catalog.fields(table, key.from());
                String constraint = Ddl.foreignKey(
                        Sql.names(from),
                        catalog.table(key.table()).quoted,
                        Sql.names(catalog.fields(key.table(), key.to())));
                ensure(
                        handle,
                        ddl.addForeignKey(table, key, stored.quoted, constraint),
                        () -> begins(
                                ddl.foreignKeys(handle, stored.name).stream()
                                        .filter(columns -> columns.size() == from.size())
                                        .toList(),
                                from));
            }
        }
    }

    /** Whether one of the lists begins with these columns, in any order. */
    private static boolean begins(List<List<String>> lists, List<Field> fields) {
        List<String> names = fields.stream().map(field -> field.column.name()).toList();
        return lists.stream()
                .anyMatch(list -> list.size() >= names.size()
                        && list.subList(0, names.size()).containsAll(names));
    }

    private void advanceKeys(Handle handle, Table table) throws SQLException {
        Keys keys = new Keys(store);
        KeySource source = keys.source(table);
        if (source == KeySource.COUNTER) {
            return;
        }
        StoredTable stored = catalog.table(table);
        Field key = keys.key(table);
        Connection connection = handle.getConnection();
        long largest = Keys.numbers(
                        store, connection, new Sql().add("SELECT MAX(" + key.quoted + ") FROM " + stored.quoted))
                .get(0);
        if (largest > 0 && source == KeySource.IDENTITY) {
            ddl.advanceIdentity(handle, stored, key, largest + 1);
        } else if (largest > 0 && keys.next(connection, table, 1).get(0) <= largest) {
            ddl.restart(handle, keys.sequence(table).orElseThrow(), largest + 1);
        }
    }

    void load(TableDefinition definition, Cursor<@Nullable Object[]> rows) {
        Table table = definition.table();
        // Each batch takes its own connection, because the rows may come from this same pool.
        for (List<@Nullable Object[]> batch = rows.take(LOAD_BATCH);
                !batch.isEmpty();
                batch = batch.size() < LOAD_BATCH ? List.of() : rows.take(LOAD_BATCH)) {
            Insert insert = new Insert(store, Write.insert(table, definition.columns(), batch));
            on(table, "load", handle -> {
                boolean suspended = ddl.suspendForeignKeys(handle.getConnection());
                try {
                    insertAll(handle, insert);
                } finally {
                    if (suspended) {
                        store.unchecked.add(catalog.table(table).name);
                        ddl.resumeForeignKeys(handle.getConnection());
                    }
                }
            });
        }
    }

    private void insertAll(Handle handle, Insert insert) throws SQLException {
        store.dialect.begin(handle);
        try {
            insert.run(handle.getConnection());
            store.dialect.commit(handle);
        } catch (SQLException | RuntimeException e) {
            Jdbc.closeQuietly(() -> store.dialect.rollback(handle));
            throw e;
        }
    }

    private void ensure(Handle handle, String sql, Watchdog.Call<Boolean> exists) throws SQLException {
        if (exists.run()) {
            return;
        }
        try (java.sql.Statement statement = handle.getConnection().createStatement()) {
            store.watch(statement, () -> statement.execute(sql));
        } catch (SQLException e) {
            if (!exists.run()) {
                throw e;
            }
        }
    }

    private interface Step {
        void on(Handle handle) throws SQLException;
    }

    private void on(Table table, String verb, Step step) {
        store.blockingCursors.forEach(RowCursor::detach);
        try (Handle handle = store.open()) {
            step.on(handle);
        } catch (SQLException | JdbiException e) {
            throw store.failure(e, verb + " " + table, table);
        }
    }
}
