package dev.eof.adaptor.jdbc.dialect.sqlite;

import dev.eof.access.adaptor.TableDefinition;
import dev.eof.adaptor.jdbc.alter.MigrationLock;
import dev.eof.adaptor.jdbc.alter.Refusal;
import dev.eof.adaptor.jdbc.alter.Script;
import dev.eof.adaptor.jdbc.alter.StoredKey;
import dev.eof.adaptor.jdbc.alter.ValueSql;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.dialect.CatalogReader;
import dev.eof.adaptor.jdbc.dialect.ColumnAlterations;
import dev.eof.adaptor.jdbc.dialect.ColumnFit;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.dialect.KeyAlterations;
import dev.eof.adaptor.jdbc.dialect.MigrationParts;
import dev.eof.adaptor.jdbc.dialect.Renames;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Properties;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sqlite.JDBC;

/** SQLite's migrations, in which each step is one transaction. */
final class SqliteMigrations extends MigrationParts {
    private static final String SCHEMA = """
            SELECT sql FROM sqlite_master m WHERE sql IS NOT NULL AND substr(name, 1, 7) <> 'sqlite_'
              AND name NOT IN (SELECT name FROM pragma_table_list WHERE type = 'shadow')
            ORDER BY type = 'trigger', type = 'index', rowid""";

    SqliteMigrations(Dialect dialect) {
        super(dialect);
    }

    static String definitionOf(SqlSession session, QualifiedName table) throws SQLException {
        return String.join(
                "",
                session.query(
                        "SELECT sql FROM sqlite_master WHERE name = ? AND type IN ('table', 'view')",
                        row -> row.getString(1),
                        table.name()));
    }

    @Override
    public ValueSql values() {
        return new SqliteValues();
    }

    @Override
    public ColumnFit fit(SqlSession session, TableDefinition table, QualifiedName name, List<StoredColumn> columns)
            throws SQLException {
        boolean strict = !session.query("SELECT 1 FROM pragma_table_list(?) WHERE strict", row -> true, name.name())
                .isEmpty();
        return new SqliteFit(dialect, table, name, columns, strict);
    }

    @Override
    public ColumnAlterations columns(SqlSession session) {
        return new TableRebuilds(dialect, session);
    }

    @Override
    public Renames renames(SqlSession session) {
        return new SqliteRenames(dialect, session);
    }

    @Override
    public KeyAlterations keys(SqlSession session) {
        return new Keys(dialect, session);
    }

    @Override
    public boolean isFixed(SqlSession session, QualifiedName table) throws SQLException {
        return !definitionOf(session, table).startsWith("CREATE TABLE");
    }

    @Override
    public MigrationLock lock(SqlSession session, String model, Sessions others) throws SQLException {
        String file = Objects.toString(session.value("SELECT file FROM pragma_database_list WHERE name = 'main'"), "");
        return file.isEmpty() ? super.lock(session, model, others) : new SideFileLock(session, file, model);
    }

    /** A savepoint is a transaction of its own in a plain script, and part of that of a tool which has begun one. */
    @Override
    public Script completed(Script script) {
        if (script.body().size() == 1) {
            return script;
        }
        List<String> body = new ArrayList<>(script.body());
        body.add(0, "SAVEPOINT eof_step");
        body.add("RELEASE eof_step");
        return new Script(script.description(), script.before(), body, script.after());
    }

    /** Runs the plan on an empty copy of the schema, since SQLite renames nothing while any view or trigger is broken. */
    @Override
    public void rehearse(SqlSession session, List<Script> plan) throws SQLException {
        List<String> schema = session.query(SCHEMA, row -> row.getString(1));
        try (Connection connection = JDBC.createConnection("jdbc:sqlite::memory:", new Properties());
                SqlSession copy = SqlSession.on(connection)) {
            // A schema may need functions, collations or modules that only the application's own connections have.
            if (failureOf(copy, schema) != null) {
                return;
            }
            for (Script script : plan) {
                SQLException failure = failureOf(copy, script.statements());
                if (failure != null && String.valueOf(failure.getMessage()).contains("no such function")) {
                    return;
                }
                if (failure != null) {
                    throw Refusal.of(
                            script.description(),
                            "SQLite would refuse it. Mend or drop what it names: " + failure.getMessage());
                }
            }
        }
    }

    private static @Nullable SQLException failureOf(SqlSession session, List<String> statements) {
        try {
            for (String statement : statements) {
                session.execute(statement);
            }
            return null;
        } catch (SQLException e) {
            return e;
        }
    }

    private static final class Keys extends KeyAlterations {
        Keys(Dialect dialect, SqlSession session) {
            super(dialect, session);
        }

        @Override
        public List<StoredKey> foreignKeys(QualifiedName table) throws SQLException {
            CatalogReader catalog = dialect.catalog();
            List<StoredKey> keys = new ArrayList<>();
            for (CatalogReader.Relation holder : catalog.relations(session)) {
                for (CatalogReader.ForeignKey key : holder.isView()
                        ? List.<CatalogReader.ForeignKey>of()
                        : catalog.foreignKeys(session, holder.name())) {
                    if (holder.name().equals(table) || key.target().equals(table)) {
                        List<String> targets = key.targetColumns().isEmpty()
                                ? catalog.primaryKey(session, key.target())
                                : key.targetColumns();
                        if (targets.size() == key.columns().size()) {
                            keys.add(new StoredKey("", holder.name(), key.columns(), key.target(), targets, ""));
                        }
                    }
                }
            }
            return keys;
        }

        @Override
        public Set<String> takenNames(QualifiedName table) throws SQLException {
            return Set.copyOf(session.query("SELECT lower(name) FROM sqlite_master", row -> row.getString(1)));
        }

        @Override
        public String addUniqueKey(String table, String name, String columns) {
            return "CREATE UNIQUE INDEX " + name + " ON " + table + " (" + columns + ")";
        }
    }
}
