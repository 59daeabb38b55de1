package dev.eof.adaptor.jdbc.dialect.sqlite;

import dev.eof.access.adaptor.TableDescription;
import dev.eof.access.adaptor.TableEffect;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.column.TypeMapping;
import dev.eof.adaptor.jdbc.dialect.StandardCatalog;
import dev.eof.adaptor.jdbc.dialect.Trigger;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.Quoting;
import dev.eof.adaptor.jdbc.sql.Routine;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.value.ValueType;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Reads SQLite's pragmas. The driver's metadata is not used, since it parses each table's SQL and knows only
 * affinities.
 */
final class SqliteCatalog extends StandardCatalog {
    private static final String RELATIONS = """
            SELECT name, type = 'view' AS is_view FROM pragma_table_list
            WHERE schema = 'main' AND type <> 'shadow' AND substr(name, 1, 7) <> 'sqlite_'""";
    private static final String DEFINITION =
            "SELECT upper(sql) AS definition FROM sqlite_master WHERE name = ? AND type IN ('table', 'view')";
    private static final String COLUMNS = """
            SELECT name, lower(type) AS declared, "notnull" AS required, pk, dflt_value, hidden > 1 AS computed
            FROM pragma_table_xinfo(?)""";
    private static final String INDEXES = """
            SELECT l.name AS index_name, coalesce(i.name, '') AS column_name, l."unique" AS is_unique, l.partial, i."desc"
            FROM pragma_index_list(?) l, pragma_index_xinfo(l.name) i WHERE i.key ORDER BY l.name, i.seqno""";

    /** A constraint may spell its target in another case, so the names come from the target itself. */
    private static final String FOREIGN_KEYS = """
            SELECT f.id, coalesce(t.name, f."table") AS target, f."from" AS source_column, c.name AS target_column,
              f.on_delete, f.on_update
            FROM pragma_foreign_key_list(?) f
            LEFT JOIN sqlite_master t ON t.type = 'table' AND t.name = f."table" COLLATE NOCASE
            LEFT JOIN pragma_table_xinfo(t.name) c ON c.name = f."to" COLLATE NOCASE
            ORDER BY f.id DESC, f.seq""";

    private static final String LOOSE_INDEXES = """
            SELECT 1 FROM pragma_index_list(?) l, pragma_index_xinfo(l.name) i
            WHERE l."unique" AND i.key AND i.name = ? AND upper(i.coll) <> 'BINARY'""";
    private static final String HIDDEN_UNIQUE_KEYS = """
            SELECT 1 FROM pragma_index_list(?) l, pragma_index_xinfo(l.name) i
            WHERE l."unique" AND i.key AND (l.partial OR i.cid = -2 OR upper(i.coll) <> 'BINARY')""";

    private final SqliteRows rows;

    SqliteCatalog(Quoting quoting, TypeMapping types) {
        super(quoting, types);
        this.rows = new SqliteRows(quoting);
    }

    /** SQLite has no schemas, so a schema becomes part of the table's name. */
    @Override
    public QualifiedName localName(QualifiedName name) {
        return new QualifiedName(null, "main".equals(name.schema()) ? name.name() : name.toString());
    }

    @Override
    public boolean hasSequences() {
        return false;
    }

    @Override
    public List<Relation> relations(SqlSession session) throws SQLException {
        return session.query(RELATIONS, row -> new Relation(name(row, "name"), row.getBoolean("is_view")));
    }

    @Override
    public List<QualifiedName> tables(SqlSession session, QualifiedName wanted) throws SQLException {
        return session.query(
                "SELECT name FROM sqlite_master WHERE type IN ('table', 'view')", row -> name(row, "name"));
    }

    private static QualifiedName name(ResultSet row, String label) throws SQLException {
        return new QualifiedName(null, row.getString(label));
    }

    @Override
    public List<StoredColumn> columns(SqlSession session, QualifiedName table) throws SQLException {
        String definition = definition(session, table);
        // SQLite does not tell a column's collation.
        boolean collated = definition.contains("COLLATE") || !definition.startsWith("CREATE TABLE");
        List<StoredColumn> columns = session.query(
                COLUMNS,
                row -> new StoredColumn(
                        row.getString("name"),
                        SqliteTypes.affinity(row.getString("declared")),
                        row.getString("declared"),
                        StoredColumn.ANY,
                        StoredColumn.ANY,
                        !row.getBoolean("required"),
                        collated ? StoredColumn.Collation.LOOSE : StoredColumn.Collation.CODE_POINT,
                        row.getInt("pk") > 0 && definition.matches("(?s).*\\sAUTOINCREMENT\\b.*"),
                        null,
                        row.getString("dflt_value"),
                        row.getBoolean("computed")),
                table.name());
        return definition.startsWith("CREATE TABLE") ? rows.withExamples(session, table, columns) : columns;
    }

    private static String definition(SqlSession session, QualifiedName table) throws SQLException {
        return String.join("", session.query(DEFINITION, row -> row.getString("definition"), table.name()));
    }

    /** A trigger in SQLite cannot set the values of its row, only update that row afterwards. */
    @Override
    public List<Trigger> triggers(SqlSession session, QualifiedName table) throws SQLException {
        return session.query(
                "SELECT 1 FROM sqlite_master WHERE type = 'trigger' AND tbl_name = ? COLLATE NOCASE",
                row -> new Trigger(false, true, null, null),
                table.name());
    }

    @Override
    public Set<TableEffect> effects(SqlSession session, QualifiedName table) throws SQLException {
        Set<TableEffect> effects = EnumSet.noneOf(TableEffect.class);
        if (definition(session, table).matches("(?s).*\\bON\\s+CONFLICT\\s+REPLACE\\b.*")) {
            effects.addAll(List.of(TableEffect.ALTERS_VALUES, TableEffect.WRITES_OTHER_ROWS));
        }
        if (!session.query(HIDDEN_UNIQUE_KEYS, row -> true, table.name()).isEmpty()) {
            effects.add(TableEffect.HAS_HIDDEN_UNIQUE_KEYS);
        }
        return effects;
    }

    /** The column that a foreign key refers to has a unique index, and SQLite does tell the collation of that. */
    @Override
    public boolean matchesLoosely(SqlSession session, QualifiedName table, StoredColumn column) throws SQLException {
        return !session.query(LOOSE_INDEXES, row -> true, table.name(), column.name())
                .isEmpty();
    }

    List<Object> sample(SqlSession session, QualifiedName table, StoredColumn column) throws SQLException {
        return rows.sample(session, table, column);
    }

    /** Names the columns of a virtual table that a query gets only by asking for them. */
    List<String> hiddenColumns(SqlSession session, QualifiedName table) throws SQLException {
        return session.query(
                "SELECT name FROM pragma_table_xinfo(?) WHERE hidden = 1", row -> row.getString("name"), table.name());
    }

    /** Looks at the first rows as well as the declared type, since a column may hold values of any type. */
    @Override
    public ValueType modelType(SqlSession session, QualifiedName table, StoredColumn column) throws SQLException {
        return modelType(session, table, column, new HashSet<>());
    }

    /** A column with neither a type nor a value takes the type of the column that it refers to. */
    private ValueType modelType(
            SqlSession session, QualifiedName table, StoredColumn column, Set<QualifiedName> visited)
            throws SQLException {
        List<Object> values = rows.sample(session, table, column);
        if (values.isEmpty() && !SqliteTypeGuess.isKnown(column.typeName()) && visited.add(table)) {
            for (ForeignKey key : foreignKeys(session, table)) {
                int place = key.columns().indexOf(column.name());
                List<String> targets =
                        key.targetColumns().isEmpty() ? primaryKey(session, key.target()) : key.targetColumns();
                for (StoredColumn target : place >= 0 && place < targets.size()
                        ? columns(session, key.target())
                        : List.<StoredColumn>of()) {
                    if (target.name().equals(targets.get(place))) {
                        return modelType(session, key.target(), target, visited);
                    }
                }
            }
        }
        return SqliteTypeGuess.of(column.typeName(), values);
    }

    @Override
    public List<String> primaryKey(SqlSession session, QualifiedName table) throws SQLException {
        return session.query(
                "SELECT name FROM pragma_table_xinfo(?) WHERE pk > 0 ORDER BY pk",
                row -> row.getString("name"),
                table.name());
    }

    @Override
    public List<Index> indexes(SqlSession session, QualifiedName table) throws SQLException {
        List<Index> parts = session.query(
                INDEXES,
                row -> new Index(
                        row.getString("index_name"),
                        List.of(row.getString("column_name")),
                        row.getBoolean("is_unique"),
                        row.getBoolean("partial"),
                        row.getBoolean("desc") ? "D" : "A"),
                table.name());
        Map<String, Index> indexes = new TreeMap<>();
        parts.forEach(part -> indexes.merge(part.name(), part, Index::followedBy));
        return List.copyOf(indexes.values());
    }

    @Override
    public List<ForeignKey> foreignKeys(SqlSession session, QualifiedName table) throws SQLException {
        List<Map.Entry<Integer, ForeignKey>> parts =
                session.query(FOREIGN_KEYS, row -> Map.entry(row.getInt("id"), keyPart(row)), table.name());
        Map<Integer, ForeignKey> keys = new LinkedHashMap<>();
        parts.forEach(part -> keys.merge(part.getKey(), part.getValue(), ForeignKey::followedBy));
        return List.copyOf(keys.values());
    }

    private static ForeignKey keyPart(ResultSet row) throws SQLException {
        return new ForeignKey(
                List.of(row.getString("source_column")),
                name(row, "target"),
                Stream.ofNullable(row.getString("target_column")).toList(),
                action(row.getString("on_delete")),
                action(row.getString("on_update")));
    }

    private static TableDescription.Action action(String rule) {
        return switch (rule) {
            case "CASCADE" -> TableDescription.Action.CASCADE;
            case "SET NULL" -> TableDescription.Action.SET_NULL;
            case "SET DEFAULT" -> TableDescription.Action.SET_DEFAULT;
            default -> TableDescription.Action.REFUSE;
        };
    }

    @Override
    public Routine routine(SqlSession session, QualifiedName name, int arguments) {
        throw new UnsupportedByStoreException(
                "SQLite has no stored procedures, so " + name + " cannot be called. Use SQL.");
    }
}
