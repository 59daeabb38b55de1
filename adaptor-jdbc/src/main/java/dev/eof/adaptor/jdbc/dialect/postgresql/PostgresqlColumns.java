package dev.eof.adaptor.jdbc.dialect.postgresql;

import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** Reads a table's columns from PostgreSQL's system tables, looking through any domains to their types. */
final class PostgresqlColumns {
    private static final String COLUMNS = """
            SELECT a.attname, b.typname, b.typtype = 'e' AS is_enum, t.typtype = 'd' AS is_domain,
              coalesce(base.modifier, a.atttypmod) AS modifier,
              a.attnotnull OR base.required AS required, l.collname, l.collisdeterministic,
              a.attidentity <> '' OR s.name IS NOT NULL AS makes_keys,
              CASE WHEN has_sequence_privilege(s.name, 'USAGE, UPDATE') THEN s.name END AS usable_sequence,
              coalesce(pg_get_expr(d.adbin, d.adrelid), t.typdefault) AS default_value, a.attgenerated <> '' AS computed,
              has_column_privilege(a.attrelid, a.attnum, 'SELECT') AS readable,
              EXISTS (SELECT 1 FROM pg_index i, generate_series(0, i.indnkeyatts - 1) k WHERE i.indrelid = a.attrelid
                AND i.indkey[k] = a.attnum AND i.indoption[k] IN (1, 2)) AS nulls_lowest,
              CASE WHEN b.typname = 'money' THEN scale(CAST(CAST(0 AS money) AS numeric)) END AS money_scale,
              (SELECT datcollate IN ('C', 'POSIX') AND coalesce(to_jsonb(db) ->> 'datlocprovider', 'c') = 'c'
                FROM pg_database db WHERE datname = current_database()) AS default_is_c
            FROM pg_attribute a JOIN pg_type t ON t.oid = a.atttypid
              CROSS JOIN LATERAL (
                WITH RECURSIVE domains(oid, modifier, required, depth) AS (
                  SELECT a.atttypid, CAST(NULL AS integer), false, 0
                  UNION ALL
                  SELECT o.typbasetype, o.typtypmod, required OR o.typnotnull, depth + 1
                  FROM domains JOIN pg_type o ON o.oid = domains.oid AND o.typtype = 'd')
                SELECT * FROM domains ORDER BY depth DESC LIMIT 1) base
              JOIN pg_type b ON b.oid = base.oid
              LEFT JOIN pg_collation l ON l.oid = a.attcollation
              LEFT JOIN pg_attrdef d ON d.adrelid = a.attrelid AND d.adnum = a.attnum
              CROSS JOIN LATERAL (SELECT coalesce(
                replace(substring(pg_get_expr(d.adbin, d.adrelid) FROM '^nextval[(]''(.*)''..regclass[)]$'), '''''', ''''),
                CASE WHEN a.attidentity <> '' THEN pg_get_serial_sequence(?, a.attname) END) AS name) s
            WHERE a.attrelid = to_regclass(?) AND a.attnum > 0 AND NOT a.attisdropped ORDER BY a.attnum""";

    /** A type's modifier counts a header of this many bytes. */
    private static final int HEADER = 4;

    private static final int MONEY_DIGITS = 19;

    private PostgresqlColumns() {}

    static List<StoredColumn> of(SqlSession session, String quotedTable) throws SQLException {
        return session.query(COLUMNS, PostgresqlColumns::column, quotedTable, quotedTable);
    }

    private static StoredColumn column(ResultSet row) throws SQLException {
        String type = row.getString("typname");
        int modifier = row.getInt("modifier");
        ColumnKind kind = kind(type);
        int size = switch (type) {
            case "int2" -> 15;
            case "int4" -> 31;
            case "int8" -> 63;
            case "money" -> MONEY_DIGITS;
            case "varchar", "bpchar" -> modifier < 0 ? StoredColumn.ANY : modifier - HEADER;
            case "numeric" -> modifier < 0 ? StoredColumn.ANY : (modifier - HEADER) >> 16;
            default -> StoredColumn.ANY;
        };
        int scale = StoredColumn.ANY;
        if (kind.type().hasTime()) {
            scale = modifier < 0 ? 6 : modifier;
        } else if (type.equals("money")) {
            scale = row.getInt("money_scale");
        } else if (kind == ColumnKind.DECIMAL && modifier >= 0) {
            scale = (((modifier - HEADER) & 0x7FF) ^ 0x400) - 0x400; // The scale is eleven bits with a sign.
        }
        String collation = Objects.requireNonNullElse(row.getString("collname"), "");
        boolean byCodePoint = Set.of("C", "POSIX", "ucs_basic", "pg_c_utf8").contains(collation)
                || (collation.equals("default") && row.getBoolean("default_is_c"));
        return new StoredColumn(
                        row.getString("attname"),
                        kind,
                        type,
                        size,
                        scale,
                        !row.getBoolean("required"),
                        byCodePoint
                                ? StoredColumn.Collation.CODE_POINT
                                : row.getBoolean("collisdeterministic")
                                        ? StoredColumn.Collation.EXACT
                                        : StoredColumn.Collation.LOOSE,
                        row.getBoolean("makes_keys"),
                        row.getString("usable_sequence"),
                        row.getString("default_value"),
                        row.getBoolean("computed"))
                .withIf(row.getBoolean("nulls_lowest"), StoredColumn.Trait.INDEXED_NULLS_LOWEST)
                .withIf(
                        row.getBoolean("is_enum") || Set.of("json", "citext").contains(type),
                        StoredColumn.Trait.VERBATIM)
                .withIf(row.getBoolean("is_domain"), StoredColumn.Trait.DOMAIN)
                .withIf(!row.getBoolean("readable"), StoredColumn.Trait.UNREADABLE);
    }

    private static ColumnKind kind(String type) {
        return switch (type) {
            case "text", "varchar" -> ColumnKind.TEXT;
            case "bpchar" -> ColumnKind.CHAR;
            case "int2", "int4", "int8" -> ColumnKind.WHOLE;
            case "numeric", "money" -> ColumnKind.DECIMAL;
            case "float8" -> ColumnKind.DOUBLE;
            case "float4" -> ColumnKind.FLOAT;
            case "bool" -> ColumnKind.BOOLEAN;
            case "date" -> ColumnKind.DATE;
            case "time" -> ColumnKind.TIME;
            case "timestamp" -> ColumnKind.TIMESTAMP;
            case "timestamptz" -> ColumnKind.ZONED;
            case "uuid" -> ColumnKind.UUID;
            case "bytea" -> ColumnKind.BYTES;
            default -> ColumnKind.OTHER;
        };
    }
}
