package dev.eof.adaptor.jdbc.dialect.mysql;

import dev.eof.access.adaptor.TableEffect;
import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.column.TypeMapping;
import dev.eof.adaptor.jdbc.dialect.Routines;
import dev.eof.adaptor.jdbc.dialect.StandardCatalog;
import dev.eof.adaptor.jdbc.dialect.Trigger;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.Quoting;
import dev.eof.adaptor.jdbc.sql.Routine;
import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.StoreException;
import dev.eof.api.value.ValueType;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads the information schema of MySQL and MariaDB. A database there is a schema to a model, and a catalog to JDBC.
 */
class MysqlCatalog extends StandardCatalog {
    private static final String TABLES = """
            SELECT table_schema, table_name, table_type FROM information_schema.tables
            WHERE table_schema = COALESCE(?, DATABASE()) AND LOWER(table_name) = LOWER(?)""";
    private static final String COLUMNS = """
            SELECT column_name, data_type, column_type, character_maximum_length, numeric_precision,
              COALESCE(numeric_scale, datetime_precision) AS scale, is_nullable, collation_name, extra, column_default,
              generation_expression, privileges, '' IS NULL AS empty_is_null
            FROM information_schema.columns WHERE table_schema = ? AND table_name = ? ORDER BY ordinal_position""";
    private static final String WITHOUT_TRANSACTIONS = """
            SELECT 1 FROM information_schema.tables t JOIN information_schema.engines e ON e.engine = t.engine
            WHERE t.table_schema = COALESCE(?, DATABASE()) AND t.table_name = ? AND e.transactions = 'NO'""";
    private static final String INDEXED_EXPRESSIONS = """
            SELECT 1 FROM information_schema.statistics
            WHERE table_schema = COALESCE(?, DATABASE()) AND table_name = ? AND non_unique = 0 AND column_name IS NULL""";
    private static final String ROUTINES = """
            SELECT routine_schema, routine_name, routine_type FROM information_schema.routines
            WHERE routine_schema = COALESCE(?, DATABASE()) AND routine_name = ? ORDER BY routine_type DESC""";
    private static final String PARAMETERS = """
            SELECT parameter_name, parameter_mode, data_type, dtd_identifier FROM information_schema.parameters
            WHERE specific_schema = ? AND specific_name = ? AND routine_type = 'PROCEDURE' ORDER BY ordinal_position""";
    private static final Pattern NEXT_VALUE = Pattern.compile("nextval\\((`.*`)\\)");
    private static final Pattern COMPUTED = Pattern.compile("VIRTUAL|PERSISTENT|STORED|ROW START|ROW END");
    private static final Pattern SPATIAL = Pattern.compile("geom.*|(multi)?(point|linestring|polygon)");

    /** A table or a routine, with the information schema's word for its type. */
    private record Found(QualifiedName name, String type) {}

    private final String exactCollation;

    MysqlCatalog(Quoting quoting, TypeMapping types, String exactCollation) {
        super(quoting, types);
        this.exactCollation = exactCollation;
    }

    @Override
    public boolean hasSequences() {
        return false;
    }

    @Override
    public List<Relation> relations(SqlSession session) throws SQLException {
        if (session.connection().getCatalog() == null && !session.metadata().supportsSchemasInTableDefinitions()) {
            throw new StoreException("The URL names no database. Add one, as in jdbc:mariadb://localhost/shop.");
        }
        return super.relations(session);
    }

    @Override
    public List<QualifiedName> tables(SqlSession session, QualifiedName wanted) throws SQLException {
        return named(session, wanted, false);
    }

    @Override
    public List<QualifiedName> sequences(SqlSession session, QualifiedName wanted) throws SQLException {
        return named(session, wanted, true);
    }

    /** MariaDB lists its sequences among the tables. */
    private static List<QualifiedName> named(SqlSession session, QualifiedName wanted, boolean sequences)
            throws SQLException {
        List<Found> all = session.query(
                TABLES,
                row -> new Found(JdbcCalls.name(row, "table_schema", "table_name"), row.getString("table_type")),
                wanted.schema(),
                wanted.name());
        return all.stream()
                .filter(found -> found.type.equals("SEQUENCE") == sequences)
                .map(Found::name)
                .toList();
    }

    @Override
    public List<StoredColumn> columns(SqlSession session, QualifiedName table) throws SQLException {
        String schema = table.schema() == null ? session.connection().getCatalog() : table.schema();
        return session.query(COLUMNS, this::column, schema, table.name());
    }

    @Override
    public List<Trigger> triggers(SqlSession session, QualifiedName table) throws SQLException {
        return listedTriggers(session, table, true);
    }

    @Override
    public Set<TableEffect> effects(SqlSession session, QualifiedName table) throws SQLException {
        Set<TableEffect> effects = EnumSet.noneOf(TableEffect.class);
        if (!session.query(WITHOUT_TRANSACTIONS, row -> true, table.schema(), table.name())
                .isEmpty()) {
            effects.add(TableEffect.IGNORES_ROLLBACK);
        }
        if (!session.query(INDEXED_EXPRESSIONS, row -> true, table.schema(), table.name())
                .isEmpty()) {
            effects.add(TableEffect.HAS_HIDDEN_UNIQUE_KEYS);
        }
        return effects;
    }

    @Override
    public List<String> primaryKey(SqlSession session, QualifiedName table) throws SQLException {
        return withoutPeriod(super.primaryKey(session, table), columns(session, table));
    }

    @Override
    public List<Index> indexes(SqlSession session, QualifiedName table) throws SQLException {
        List<StoredColumn> columns = columns(session, table);
        return super.indexes(session, table).stream()
                .map(index -> new Index(
                        index.name(),
                        withoutPeriod(index.columns(), columns),
                        index.unique(),
                        index.partial(),
                        index.directions()))
                .toList();
    }

    /** A system-versioned table adds the end of a row's period to each key, though all current rows have the same. */
    private static List<String> withoutPeriod(List<String> key, List<StoredColumn> columns) {
        return key.stream()
                .filter(name -> columns.stream()
                        .noneMatch(column -> column.name().equals(name) && column.has(StoredColumn.Trait.ENDS_PERIOD)))
                .toList();
    }

    private StoredColumn column(ResultSet row) throws SQLException {
        String type = row.getString("data_type").toLowerCase(Locale.ROOT);
        int unsigned = row.getString("column_type").contains("unsigned") ? 1 : 0;
        String collation = row.getString("collation_name");
        ColumnKind kind = type.equals("bigint") && unsigned == 1
                ? ColumnKind.DECIMAL
                : kind(type, row.getInt("numeric_precision"));
        int size = switch (type) {
            case "tinyint" -> 7 + unsigned;
            case "smallint", "year" -> 15 + unsigned;
            case "mediumint" -> 23 + unsigned;
            case "int" -> 31 + unsigned;
            case "bigint" -> unsigned == 1 ? 20 : 63;
            case "decimal", "bit" -> row.getInt("numeric_precision");
            default ->
                row.getLong("character_maximum_length") > 0
                        ? (int) Math.min(StoredColumn.ANY, row.getLong("character_maximum_length"))
                        : StoredColumn.ANY;
        };
        boolean nullable = row.getString("is_nullable").equals("YES");
        String defaultValue = defaultExpression(row);
        Matcher sequence = NEXT_VALUE.matcher(Objects.requireNonNullElse(defaultValue, ""));
        return new StoredColumn(
                        row.getString("column_name"),
                        kind,
                        collation == null ? type : type + MysqlTypes.COLLATE + collation,
                        size,
                        row.getString("scale") == null ? StoredColumn.ANY : row.getInt("scale"),
                        nullable,
                        exactCollation.equals(collation)
                                ? StoredColumn.Collation.CODE_POINT
                                : StoredColumn.Collation.LOOSE,
                        row.getString("extra").contains("auto_increment"),
                        sequence.matches() ? sequence.group(1) : null,
                        // MariaDB spells the lack of a default as NULL.
                        nullable && "NULL".equals(defaultValue) ? null : defaultValue,
                        COMPUTED.matcher(row.getString("extra")).find())
                .withIf(
                        row.getString("extra").toLowerCase(Locale.ROOT).contains("on update"),
                        StoredColumn.Trait.SET_ON_UPDATE)
                .withIf("ROW END".equals(row.getString("generation_expression")), StoredColumn.Trait.ENDS_PERIOD)
                .withIf(
                        !nullable
                                && (kind == ColumnKind.DATE || kind == ColumnKind.TIMESTAMP)
                                && defaultValue != null
                                && defaultValue.startsWith("'0000-00-00"),
                        StoredColumn.Trait.ZERO_FOR_NULL)
                .withIf(row.getBoolean("empty_is_null"), StoredColumn.Trait.EMPTY_IS_NULL)
                .withIf(!row.getString("privileges").contains("select"), StoredColumn.Trait.UNREADABLE);
    }

    /** MariaDB shows a default as SQL. MySQL shows a constant without its quotes, and escapes those in an expression. */
    private @Nullable String defaultExpression(ResultSet row) throws SQLException {
        String shown = row.getString("column_default");
        if (shown == null || hasSequences()) {
            return shown;
        }
        return row.getString("extra").contains("DEFAULT_GENERATED")
                ? shown.replaceAll("\\\\(.)", "$1")
                : "'" + shown.replace("\\", "\\\\").replace("'", "''") + "'";
    }

    private static ColumnKind kind(String type, int precision) {
        return switch (type) {
            case "varchar", "tinytext", "text", "mediumtext", "longtext" -> ColumnKind.TEXT;
            case "char" -> ColumnKind.CHAR;
            case "tinyint", "smallint", "mediumint", "int", "bigint", "year" -> ColumnKind.WHOLE;
            case "bit" -> precision == 1 ? ColumnKind.BOOLEAN : ColumnKind.WHOLE;
            case "decimal" -> ColumnKind.DECIMAL;
            case "double" -> ColumnKind.DOUBLE;
            case "float" -> ColumnKind.FLOAT;
            case "date" -> ColumnKind.DATE;
            case "time" -> ColumnKind.TIME;
            case "datetime", "timestamp" -> ColumnKind.TIMESTAMP;
            case "uuid" -> ColumnKind.UUID;
            case "binary" -> ColumnKind.FIXED_BYTES;
            case "varbinary", "tinyblob", "blob", "mediumblob", "longblob" -> ColumnKind.BYTES;
            default -> SPATIAL.matcher(type).matches() ? ColumnKind.BYTES : ColumnKind.OTHER;
        };
    }

    /**
     * A {@code BOOLEAN} is a {@code TINYINT(1)}. The driver says which is meant, since the URL may tell it either way.
     * The rows overrule that, and also a {@code TIME} that holds durations, or a date without a month or a day.
     */
    @Override
    public ValueType modelType(SqlSession session, QualifiedName table, StoredColumn column) throws SQLException {
        if (column.typeName().equals("tinyint") && column.size() < Byte.SIZE) {
            List<Integer> reported = JdbcCalls.list(
                    session.metadata()
                            .getColumns(
                                    catalogOf(session, table),
                                    literal(session, table.schema()),
                                    literal(session, table.name()),
                                    literal(session, column.name())),
                    row -> row.getInt("DATA_TYPE"));
            if ((reported.contains(Types.BIT) || reported.contains(Types.BOOLEAN))
                    && Objects.requireNonNullElse(column.defaultValue(), "0").matches("'?[01]'?")
                    && !holdsAny(session, table, column, "%1$s NOT  IN (0, 1)")) {
                return ValueType.BOOLEAN;
            }
        }
        String noTime = switch (column.kind()) {
            case TIME -> "%1$s NOT  BETWEEN '00:00:00' AND '23:59:59.999999'";
            case DATE, TIMESTAMP -> "CAST(%1$s AS CHAR) REGEXP '^[0-9]*[1-9][0-9]*(-..)?-00'";
            default -> null;
        };
        if (noTime != null && holdsAny(session, table, column, noTime)) {
            return ValueType.STRING;
        }
        return super.modelType(session, table, column);
    }

    @Override
    public Routine routine(SqlSession session, QualifiedName wanted, int arguments) throws SQLException {
        List<Found> all = session.query(
                ROUTINES,
                row -> new Found(JdbcCalls.name(row, "routine_schema", "routine_name"), row.getString("routine_type")),
                wanted.schema(),
                wanted.name());
        Found found = all.stream().findFirst().orElseThrow(() -> Routines.missing(wanted));
        QualifiedName name = found.name;
        if (found.type.equals("FUNCTION")) {
            return Routines.plain("SELECT " + quoting().quote(name) + "(" + Sql.repeated("?", arguments) + ") AS "
                    + quoting().quote(name.name()));
        }
        List<Routine.Parameter> parameters =
                session.query(PARAMETERS, MysqlCatalog::parameter, name.schema(), name.name());
        return Routines.procedure(quoting(), name, parameters, arguments);
    }

    private static Routine.Parameter parameter(ResultSet row) throws SQLException {
        String mode = row.getString("parameter_mode");
        return new Routine.Parameter(
                row.getString("parameter_name"), mode.startsWith("IN"), mode.endsWith("OUT"), jdbcType(row));
    }

    /** Connector/J gives an output the type that it is registered with, which for {@code OTHER} is text. */
    private static int jdbcType(ResultSet parameter) throws SQLException {
        String type = parameter.getString("data_type").toLowerCase(Locale.ROOT);
        boolean unsigned = parameter.getString("dtd_identifier").contains("unsigned");
        return switch (type) {
            case "tinyint", "smallint", "mediumint" -> Types.INTEGER;
            case "int" -> unsigned ? Types.BIGINT : Types.INTEGER;
            case "bigint" -> unsigned ? Types.DECIMAL : Types.BIGINT;
            case "bit" -> Types.OTHER;
            default -> kind(type, 1).jdbcType();
        };
    }
}
