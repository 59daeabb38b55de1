package dev.eof.adaptor.jdbc.schema;

import dev.eof.access.adaptor.KeySource;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.database.CatalogCache;
import dev.eof.adaptor.jdbc.database.SqlDatabase;
import dev.eof.adaptor.jdbc.database.StoredTable;
import dev.eof.adaptor.jdbc.dialect.CatalogReader;
import dev.eof.adaptor.jdbc.dialect.Ddl;
import dev.eof.adaptor.jdbc.dialect.Namesakes;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.JdbcStatement;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.adaptor.jdbc.write.KeyGenerators;
import dev.eof.api.model.Index;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Join;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * Creates what a schema lacks. Each step looks first, and looks again if it fails, since another process may have done
 * it.
 */
public final class SchemaBuilder {
    private final SqlDatabase database;
    private final CatalogCache catalog;
    private final CatalogReader reader;
    private final Ddl ddl;

    public SchemaBuilder(SqlDatabase database) {
        this.database = database;
        this.catalog = database.catalog();
        this.reader = database.dialect().catalog();
        this.ddl = database.dialect().ddl();
    }

    /** Creates the missing tables and sequences, or none if one is past the database's limits. */
    public void create(List<TableDefinition> tables) {
        requireApart(tables);
        tables.stream()
                .filter(definition -> catalog.reload(definition.table()) == null)
                .forEach(ddl::requireCreatable);
        for (TableDefinition definition : tables) {
            Table table = definition.table();
            if (catalog.find(table) == null) {
                SchemaStep.run(database, table, "create the table", session -> createTable(session, definition));
                // The table's first transaction would otherwise need a second connection to read the catalog.
                catalog.reload(table);
            }
            if (ddl.hasSequence(definition)
                    && new KeyGenerators(database).sequence(table).isEmpty()) {
                QualifiedName name = QualifiedName.sequenceOf(table);
                SchemaStep.run(
                        database,
                        table,
                        "create the sequence for",
                        session -> ensure(
                                session,
                                ddl.createSequence(name),
                                () -> catalog.sequence(name, true).isPresent()));
            }
        }
    }

    /** The statements that make the tables in an empty database. */
    public List<String> script(List<TableDefinition> tables) {
        requireApart(tables);
        return ddl.script(tables);
    }

    private void requireApart(List<TableDefinition> tables) {
        tables.stream()
                .map(TableDefinition::table)
                .filter(table -> !table.namesakes().isEmpty())
                .forEach(table -> catalog.ask(QualifiedName.of(table), session -> {
                    new Namesakes(database.dialect()).requireApart(session, table);
                    return true;
                }));
    }

    private void createTable(SqlSession session, TableDefinition definition) throws SQLException {
        ddl.beforeCreating(session);
        String schema = ddl.createdName(definition.table()).schema();
        if (schema != null) {
            ensure(session, ddl.createSchema(schema), () -> reader.hasSchema(session, schema));
        }
        ensure(session, ddl.createTable(definition), () -> catalog.loadOn(session, definition.table()));
    }

    /** Adds the missing indexes and foreign keys, and moves the sources of keys past the rows that were loaded. */
    public void complete(List<TableDefinition> tables) {
        for (TableDefinition definition : tables) {
            SchemaStep.run(database, definition.table(), "complete the table", session -> {
                addIndexes(session, definition);
                addForeignKeys(session, definition);
                advanceKeys(session, definition.table());
            });
        }
    }

    private void addIndexes(SqlSession session, TableDefinition definition) throws SQLException {
        Table table = definition.table();
        StoredTable stored = catalog.table(table);
        for (Index index : Ddl.indexesOf(definition)) {
            List<StoredColumn> columns = catalog.columns(table, index.attributes()).stream()
                    .map(MappedColumn::stored)
                    .toList();
            List<String> names = columns.stream().map(StoredColumn::name).toList();
            String name = ddl.indexName(table, index);
            boolean declared = definition.declaredIndexes().contains(index);
            ensureNamed(
                    session,
                    stored.name(),
                    name,
                    free -> ddl.createIndex(free, index, stored.quoted(), columns),
                    () -> reader.indexes(session, stored.name()).stream()
                            .anyMatch(found -> declared ? found.covers(names, index, name) : found.beginsWith(names)));
        }
    }

    private void addForeignKeys(SqlSession session, TableDefinition definition) throws SQLException {
        Table table = definition.table();
        StoredTable stored = catalog.table(table);
        if (database.uncheckedTables().contains(stored.name())) {
            ddl.checkForeignKeys(session, table, stored.name());
            database.uncheckedTables().remove(stored.name());
        }
        for (Join key : definition.foreignKeys()) {
            if (ddl.addsForeignKeys() && ddl.canEnforce(key)) {
                List<MappedColumn> from = catalog.columns(table, key.from());
                String constraint = Ddl.foreignKey(
                        Sql.names(from),
                        catalog.table(key.table()).quoted(),
                        Sql.names(catalog.columns(key.table(), key.to())));
                ensureNamed(
                        session,
                        stored.name(),
                        ddl.madeUpName(table, key.from(), "fk"),
                        free -> ddl.addForeignKey(free, stored.quoted(), constraint),
                        () -> reader.foreignKeys(session, stored.name()).stream()
                                .map(CatalogReader.ForeignKey::columns)
                                .anyMatch(found -> found.size() == from.size() && beginsWith(found, from)));
            }
        }
    }

    /** Whether a list of names begins with those of some columns, in any order. */
    private static boolean beginsWith(List<String> found, List<MappedColumn> columns) {
        List<String> names =
                columns.stream().map(column -> column.stored().name()).toList();
        return found.size() >= names.size() && found.subList(0, names.size()).containsAll(names);
    }

    private void advanceKeys(SqlSession session, Table table) throws SQLException {
        KeyGenerators keys = new KeyGenerators(database);
        KeySource source = keys.source(table);
        if (source == KeySource.COUNTER) {
            return;
        }
        StoredTable stored = catalog.table(table);
        MappedColumn key = keys.key(table);
        long largest = database.numbers(
                        session, new Sql().add("SELECT MAX(" + key.quoted() + ") FROM " + stored.quoted()))
                .get(0);
        if (largest > 0 && source == KeySource.IDENTITY) {
            ddl.advanceIdentity(session, stored.name(), key, largest + 1);
        } else if (largest > 0 && keys.next(session, table, 1).get(0) <= largest) {
            ddl.restartSequence(session, keys.sequence(table).orElseThrow(), largest + 1);
        }
    }

    /** The usual name may belong to what was made for a table or a column that has since been renamed. */
    private void ensureNamed(
            SqlSession session,
            QualifiedName table,
            String usual,
            UnaryOperator<String> statement,
            JdbcCalls.Call<Boolean> exists)
            throws SQLException {
        try {
            ensure(session, statement.apply(usual), exists);
        } catch (SQLException e) {
            Set<String> taken = session.isInLendersTransaction()
                    ? Set.of()
                    : database.dialect().migrations().keys(session).takenNames(table);
            String name = usual;
            for (int i = 2; taken.contains(name.toLowerCase(Locale.ROOT)); i++) {
                name = Ddl.otherName(usual, i);
            }
            if (name.equals(usual)) {
                throw e;
            }
            ensure(session, statement.apply(name), exists);
        }
    }

    /** Runs a statement unless what it creates exists. Its failure is ignored if that exists afterwards. */
    private void ensure(SqlSession session, String sql, JdbcCalls.Call<Boolean> exists) throws SQLException {
        if (exists.run()) {
            return;
        }
        try (JdbcStatement statement = session.plain(sql)) {
            database.watch(statement, statement::execute);
        } catch (SQLException e) {
            if (!exists.run()) {
                throw e;
            }
        }
    }
}
