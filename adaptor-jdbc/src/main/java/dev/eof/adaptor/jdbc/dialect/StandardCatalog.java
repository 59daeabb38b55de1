package dev.eof.adaptor.jdbc.dialect;

import dev.eof.access.adaptor.TableDescription;
import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.column.TypeMapping;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.JdbcStatement;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.Quoting;
import dev.eof.adaptor.jdbc.sql.Routine;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.Index;
import dev.eof.api.value.ValueType;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads the catalog through JDBC's metadata. A database overrides what its driver answers wrongly, slowly or not at
 * all.
 */
public class StandardCatalog implements CatalogReader {
    private static final Pattern TABLE = Pattern.compile("(BASE |PARTITIONED |FOREIGN )?TABLE|SYSTEM VERSIONED");
    private static final Pattern VIEW = Pattern.compile("(MATERIALIZED )?VIEW");

    /** How many rows may overrule a column's declared type. */
    public static final int SAMPLE = 10_000;

    /** The test for {@link #holdsAny} that text ends in a space. */
    protected static final String PADDED = "%1$s LIKE '%% '";

    private static final String TRIGGERS =
            "SELECT * FROM INFORMATION_SCHEMA.TRIGGERS WHERE EVENT_OBJECT_SCHEMA = ? AND EVENT_OBJECT_TABLE = ?";

    /** One column of a foreign key, with the name of the constraint and its place in it. */
    private record KeyPart(String name, int place, ForeignKey key) {}

    private final Quoting quoting;
    private final TypeMapping types;

    public StandardCatalog(Quoting quoting, TypeMapping types) {
        this.quoting = quoting;
        this.types = types;
    }

    protected final Quoting quoting() {
        return quoting;
    }

    @Override
    public QualifiedName localName(QualifiedName name) {
        return name;
    }

    @Override
    public boolean hasSequences() {
        return true;
    }

    @Override
    public boolean hasSchema(SqlSession session, String schema) throws SQLException {
        DatabaseMetaData metadata = session.metadata();
        List<String> all = metadata.supportsSchemasInTableDefinitions()
                ? JdbcCalls.list(metadata.getSchemas(), row -> row.getString("TABLE_SCHEM"))
                : JdbcCalls.list(metadata.getCatalogs(), row -> row.getString("TABLE_CAT"));
        return all.contains(schema);
    }

    @Override
    public @Nullable String currentSchema(SqlSession session) throws SQLException {
        return session.connection().getSchema();
    }

    @Override
    public List<Relation> relations(SqlSession session) throws SQLException {
        List<Relation> relations = new ArrayList<>();
        try (ResultSet row = session.metadata().getTables(session.connection().getCatalog(), null, "%", null)) {
            while (row.next()) {
                QualifiedName name = JdbcCalls.name(row, "TABLE_SCHEM", "TABLE_NAME");
                String type = Objects.toString(row.getString("TABLE_TYPE"), "");
                boolean isView = VIEW.matcher(type).matches();
                if ((isView || TABLE.matcher(type).matches())
                        && !"information_schema".equalsIgnoreCase(name.schema())) {
                    relations.add(new Relation(name, isView));
                }
            }
        }
        return relations;
    }

    @Override
    public List<QualifiedName> tables(SqlSession session, QualifiedName wanted) throws SQLException {
        String schema = wanted.schema() == null ? literal(session, currentSchema(session)) : null;
        return JdbcCalls.list(
                session.metadata().getTables(null, schema, "%", null),
                row -> JdbcCalls.name(row, "TABLE_SCHEM", "TABLE_NAME"));
    }

    @Override
    public List<QualifiedName> sequences(SqlSession session, QualifiedName wanted) throws SQLException {
        String current = currentSchema(session);
        List<QualifiedName> all = session.query(
                "SELECT SEQUENCE_SCHEMA, SEQUENCE_NAME FROM INFORMATION_SCHEMA.SEQUENCES",
                row -> JdbcCalls.name(row, "SEQUENCE_SCHEMA", "SEQUENCE_NAME"));
        return all.stream()
                .filter(name -> wanted.schema() != null || Objects.equals(current, name.schema()))
                .toList();
    }

    @Override
    public List<StoredColumn> columns(SqlSession session, QualifiedName table) throws SQLException {
        Set<String> loose = looselyCollated(session, table);
        boolean emptyIsNull = emptyIsNull(session);
        return JdbcCalls.list(
                session.metadata()
                        .getColumns(null, literal(session, table.schema()), literal(session, table.name()), "%"),
                row -> MetadataColumns.read(row, types, loose).withIf(emptyIsNull, StoredColumn.Trait.EMPTY_IS_NULL));
    }

    /** Whether the database stores empty text as null. */
    protected boolean emptyIsNull(SqlSession session) throws SQLException {
        return session.metadata().getDatabaseProductName().equals("Oracle");
    }

    /** Names the columns that may take different texts for equal. */
    protected Set<String> looselyCollated(SqlSession session, QualifiedName table) throws SQLException {
        Set<String> loose = new HashSet<>();
        try (JdbcStatement statement = session.prepare("SELECT * FROM " + quoting.quote(table))) {
            ResultSetMetaData columns = statement.parameters().getMetaData();
            for (int i = 1; i <= columns.getColumnCount(); i++) {
                if (!columns.isCaseSensitive(i)) {
                    loose.add(columns.getColumnName(i));
                }
            }
        }
        return loose;
    }

    @Override
    public ValueType modelType(SqlSession session, QualifiedName table, StoredColumn column) throws SQLException {
        return column.kind() == ColumnKind.WHOLE && column.size() < Integer.SIZE
                ? ValueType.INT
                : column.kind().type();
    }

    @Override
    public List<String> primaryKey(SqlSession session, QualifiedName table) throws SQLException {
        List<Map.Entry<Integer, String>> parts = JdbcCalls.list(
                session.metadata().getPrimaryKeys(catalogOf(session, table), table.schema(), table.name()),
                row -> Map.entry(row.getInt("KEY_SEQ"), row.getString("COLUMN_NAME")));
        return parts.stream()
                .sorted(Map.Entry.comparingByKey())
                .map(Map.Entry::getValue)
                .toList();
    }

    @Override
    public List<Index> indexes(SqlSession session, QualifiedName table) throws SQLException {
        Map<String, Index> indexes = new TreeMap<>();
        try (ResultSet row =
                session.metadata().getIndexInfo(catalogOf(session, table), table.schema(), table.name(), false, true)) {
            while (row.next()) {
                boolean unique = !row.getBoolean("NON_UNIQUE");
                String name = row.getString("INDEX_NAME");
                String column = Objects.toString(row.getString("COLUMN_NAME"), "");
                String direction = Objects.toString(row.getString("ASC_OR_DESC"), "?");
                // A row without a name holds the table's statistics.
                if (name != null) {
                    indexes.merge(
                            name,
                            new Index(
                                    name,
                                    List.of(column),
                                    unique,
                                    row.getString("FILTER_CONDITION") != null,
                                    direction),
                            Index::followedBy);
                }
            }
        }
        return List.copyOf(indexes.values());
    }

    @Override
    public List<ForeignKey> foreignKeys(SqlSession session, QualifiedName table) throws SQLException {
        String current = session.connection().getCatalog();
        List<KeyPart> parts = JdbcCalls.list(
                session.metadata().getImportedKeys(catalogOf(session, table), table.schema(), table.name()),
                row -> keyPart(row, current));
        Map<String, ForeignKey> keys = new TreeMap<>();
        parts.stream()
                .sorted(Comparator.comparingInt(KeyPart::place))
                .forEach(part -> keys.merge(part.name + " " + part.key.target(), part.key, ForeignKey::followedBy));
        return List.copyOf(keys.values());
    }

    private static KeyPart keyPart(ResultSet row, @Nullable String currentCatalog) throws SQLException {
        String targetCatalog = row.getString("PKTABLE_CAT");
        boolean elsewhere = targetCatalog != null && !targetCatalog.isEmpty() && !targetCatalog.equals(currentCatalog);
        return new KeyPart(
                Objects.toString(row.getString("FK_NAME"), ""),
                row.getInt("KEY_SEQ"),
                new ForeignKey(
                        List.of(row.getString("FKCOLUMN_NAME")),
                        JdbcCalls.name(row, elsewhere ? "PKTABLE_CAT" : "PKTABLE_SCHEM", "PKTABLE_NAME"),
                        List.of(row.getString("PKCOLUMN_NAME")),
                        action(row.getInt("DELETE_RULE")),
                        action(row.getInt("UPDATE_RULE"))));
    }

    static TableDescription.Action action(int rule) {
        return switch (rule) {
            case DatabaseMetaData.importedKeyCascade -> TableDescription.Action.CASCADE;
            case DatabaseMetaData.importedKeySetNull -> TableDescription.Action.SET_NULL;
            case DatabaseMetaData.importedKeySetDefault -> TableDescription.Action.SET_DEFAULT;
            default -> TableDescription.Action.REFUSE;
        };
    }

    /** JDBC knows no triggers, so a database without an information schema shows none. */
    @Override
    public List<Trigger> triggers(SqlSession session, QualifiedName table) throws SQLException {
        boolean listed = !JdbcCalls.list(
                        session.metadata().getTables(null, "INFORMATION_SCHEMA", "TRIGGERS", null), row -> true)
                .isEmpty();
        return listed ? listedTriggers(session, table, false) : List.of();
    }

    /** Reads the triggers in the information schema, where the standard's column for their source is optional. */
    protected static List<Trigger> listedTriggers(SqlSession session, QualifiedName table, boolean hasSource)
            throws SQLException {
        return session.query(
                TRIGGERS,
                row -> new Trigger(
                        row.getString("ACTION_TIMING").equals("BEFORE"),
                        row.getString("EVENT_MANIPULATION").equals("INSERT"),
                        hasSource ? row.getString("ACTION_STATEMENT") : null,
                        null),
                table.schema() == null ? session.connection().getCatalog() : table.schema(),
                table.name());
    }

    @Override
    public Routine routine(SqlSession session, QualifiedName wanted, int arguments) throws SQLException {
        DatabaseMetaData metadata = session.metadata();
        String schema = wanted.schema() == null ? literal(session, currentSchema(session)) : null;
        List<QualifiedName> all = new ArrayList<>(JdbcCalls.list(
                metadata.getProcedures(null, schema, "%"),
                row -> JdbcCalls.name(row, "PROCEDURE_SCHEM", "PROCEDURE_NAME")));
        all.addAll(JdbcCalls.list(
                metadata.getFunctions(null, schema, "%"),
                row -> JdbcCalls.name(row, "FUNCTION_SCHEM", "FUNCTION_NAME")));
        QualifiedName name = wanted.among(all).orElseThrow(() -> Routines.missing(wanted));
        List<Routine.Parameter> declared = JdbcCalls.list(
                metadata.getProcedureColumns(null, literal(session, name.schema()), literal(session, name.name()), "%"),
                MetadataColumns::parameter);
        List<Routine.Parameter> parameters = declared.stream()
                .filter(parameter -> parameter.in() || parameter.out())
                .toList();
        return parameters.stream().anyMatch(Routine.Parameter::out)
                ? Routines.procedure(quoting, name, parameters, arguments)
                : Routines.plain(Routines.call(quoting, name, arguments));
    }

    /**
     * Whether one of a table's first rows meets a test, in a database that has {@code LIMIT}.
     *
     * @param test SQL in which {@code %1$s} is the column
     */
    protected final boolean holdsAny(SqlSession session, QualifiedName table, StoredColumn column, String test)
            throws SQLException {
        return session.value("SELECT 1 FROM (SELECT " + test.formatted(quoting.quote(column.name())) + " AS hit FROM "
                        + quoting.quote(table) + " LIMIT " + SAMPLE + ") sample WHERE hit LIMIT 1")
                != null;
    }

    /** The catalog to ask the driver about. A driver that has no schemas calls a model's schema a catalog. */
    protected static @Nullable String catalogOf(SqlSession session, QualifiedName table) throws SQLException {
        return table.schema() == null || session.metadata().supportsSchemasInTableDefinitions()
                ? session.connection().getCatalog()
                : table.schema();
    }

    /** Escapes a name, so that as a pattern for the metadata it matches only itself. */
    protected static @Nullable String literal(SqlSession session, @Nullable String name) throws SQLException {
        String escape = session.metadata().getSearchStringEscape();
        return name == null
                ? null
                : name.replace(escape, escape + escape)
                        .replace("_", escape + "_")
                        .replace("%", escape + "%");
    }
}
