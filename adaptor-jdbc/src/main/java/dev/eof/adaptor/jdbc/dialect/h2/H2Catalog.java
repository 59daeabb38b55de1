package dev.eof.adaptor.jdbc.dialect.h2;

import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.column.TypeMapping;
import dev.eof.adaptor.jdbc.dialect.StandardCatalog;
import dev.eof.adaptor.jdbc.dialect.Trigger;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.Quoting;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.value.ValueType;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Adds to JDBC's metadata what only H2's information schema says. */
final class H2Catalog extends StandardCatalog {
    private static final String LOOSE = """
            SELECT COLUMN_NAME FROM INFORMATION_SCHEMA.COLUMNS WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ?
              AND (COLLATION_NAME <> 'OFF' OR UPPER(DATA_TYPE) LIKE '%IGNORECASE%')""";

    private static final String SETTINGS = """
            SELECT c.COLUMN_NAME, c.DOMAIN_NAME, d.DOMAIN_DEFAULT,
              COALESCE(c.COLUMN_ON_UPDATE, d.DOMAIN_ON_UPDATE) IS NOT NULL
              OR c.DEFAULT_ON_NULL AND c.IS_IDENTITY = 'NO' AS SET_ON_UPDATE
            FROM INFORMATION_SCHEMA.COLUMNS c LEFT JOIN INFORMATION_SCHEMA.DOMAINS d
              ON d.DOMAIN_SCHEMA = c.DOMAIN_SCHEMA AND d.DOMAIN_NAME = c.DOMAIN_NAME
            WHERE c.TABLE_SCHEMA = ? AND c.TABLE_NAME = ?""";

    /** What JDBC's metadata does not say of a column. */
    private record Setting(
            String column, boolean ofDomain, @Nullable String domainDefault, boolean setOnUpdate) {}

    H2Catalog(Quoting quoting, TypeMapping types) {
        super(quoting, types);
    }

    /** The driver reports a scale for {@code DECFLOAT}, which keeps any. */
    @Override
    public List<StoredColumn> columns(SqlSession session, QualifiedName table) throws SQLException {
        Map<String, Setting> settings = new HashMap<>();
        session.query(
                        SETTINGS,
                        row -> new Setting(
                                row.getString("COLUMN_NAME"),
                                row.getString("DOMAIN_NAME") != null,
                                row.getString("DOMAIN_DEFAULT"),
                                row.getBoolean("SET_ON_UPDATE")),
                        table.schema(),
                        table.name())
                .forEach(setting -> settings.put(setting.column, setting));
        return super.columns(session, table).stream()
                .map(column -> column.typeName().equals("decfloat") ? column.withScale(StoredColumn.ANY) : column)
                .map(column -> {
                    Setting setting =
                            settings.getOrDefault(column.name(), new Setting(column.name(), false, null, false));
                    return (column.defaultValue() == null ? column.withDefault(setting.domainDefault) : column)
                            .withIf(setting.ofDomain, StoredColumn.Trait.DOMAIN)
                            .withIf(setting.setOnUpdate, StoredColumn.Trait.SET_ON_UPDATE)
                            .withIf(column.typeName().startsWith("row("), StoredColumn.Trait.UNWRITABLE);
                })
                .toList();
    }

    @Override
    protected boolean emptyIsNull(SqlSession session) throws SQLException {
        return session.value("SELECT ''") == null;
    }

    @Override
    public List<Trigger> triggers(SqlSession session, QualifiedName table) throws SQLException {
        return listedTriggers(session, table, false);
    }

    /** An array is a list if JSON spells its elements as a model does, and none of them is null. */
    @Override
    public Optional<ValueType> elementType(SqlSession session, QualifiedName table, StoredColumn column)
            throws SQLException {
        ValueType element = switch (column.typeName().replaceAll("\\(\\d+(, \\d+)?\\)|\\[\\d+]", "")) {
            case "character varying array" -> ValueType.STRING;
            case "tinyint array", "smallint array", "integer array" -> ValueType.INT;
            case "bigint array" -> ValueType.LONG;
            case "numeric array" -> ValueType.DECIMAL;
            case "boolean array" -> ValueType.BOOLEAN;
            case "uuid array" -> ValueType.UUID;
            case "date array" -> ValueType.DATE;
            default -> null;
        };
        if (element == null) {
            return Optional.empty();
        }
        return holdsAny(session, table, column, "%1$s IS NOT NULL AND (%1$s = %1$s) IS UNKNOWN")
                ? Optional.empty()
                : Optional.of(element);
    }

    @Override
    public boolean holdsPadding(SqlSession session, QualifiedName table, StoredColumn column) throws SQLException {
        return holdsAny(session, table, column, PADDED);
    }

    @Override
    protected Set<String> looselyCollated(SqlSession session, QualifiedName table) throws SQLException {
        return Set.copyOf(session.query(LOOSE, row -> row.getString("COLUMN_NAME"), table.schema(), table.name()));
    }
}
