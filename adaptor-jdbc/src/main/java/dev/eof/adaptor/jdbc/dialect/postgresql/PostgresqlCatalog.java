package dev.eof.adaptor.jdbc.dialect.postgresql;

import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.column.TypeMapping;
import dev.eof.adaptor.jdbc.dialect.Routines;
import dev.eof.adaptor.jdbc.dialect.StandardCatalog;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.Quoting;
import dev.eof.adaptor.jdbc.sql.Routine;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** Reads PostgreSQL's system tables. */
final class PostgresqlCatalog extends StandardCatalog {
    private static final String RELATIONS = """
            SELECT n.nspname, c.relname FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
            WHERE lower(c.relname) = lower(CAST(? AS name)) AND strpos(?, CAST(c.relkind AS text)) > 0
              AND (CAST(? AS text) IS NOT NULL OR pg_table_is_visible(c.oid))""";

    private static final String COLUMNS = """
            SELECT a.attname, b.typname, CASE WHEN t.typtype = 'd' THEN t.typtypmod ELSE a.atttypmod END AS modifier,
              a.attnotnull, l.collname, l.collisdeterministic, a.attidentity <> '' OR s.name IS NOT NULL AS makes_keys,
              CASE WHEN has_sequence_privilege(s.name, 'USAGE, UPDATE') THEN s.name END AS usable_sequence,
              pg_get_expr(d.adbin, d.adrelid) AS default_value, a.attgenerated <> '' AS computed,
              (SELECT datcollate IN ('C', 'POSIX') AND coalesce(to_jsonb(db) ->> 'datlocprovider', 'c') = 'c'
               FROM pg_database db WHERE datname = current_database()) AS default_is_c
            FROM pg_attribute a
            JOIN pg_type t ON t.oid = a.atttypid
            JOIN pg_type b ON b.oid = CASE WHEN t.typtype = 'd' THEN t.typbasetype ELSE t.oid END
            LEFT JOIN pg_collation l ON l.oid = a.attcollation
            LEFT JOIN pg_attrdef d ON d.adrelid = a.attrelid AND d.adnum = a.attnum
            CROSS JOIN LATERAL (SELECT coalesce(
              replace(substring(pg_get_expr(d.adbin, d.adrelid) FROM '^nextval[(]''(.*)''..regclass[)]$'), '''''', ''''),
              CASE WHEN a.attidentity <> '' THEN pg_get_serial_sequence(?, a.attname) END) AS name) s
            WHERE a.attrelid = to_regclass(?) AND a.attnum > 0 AND NOT a.attisdropped ORDER BY a.attnum""";

    private static final String ROUTINES = """
            SELECT n.nspname, p.proname, p.prokind = 'p' AS is_procedure,
              coalesce(array_to_string(p.proargmodes, ''), repeat('i', p.pronargs)) AS modes, p.pronargdefaults,
              coalesce(CAST(CAST('refcursor' AS regtype) AS oid) = ANY(p.proallargtypes), false) AS has_cursors
            FROM pg_proc p JOIN pg_namespace n ON n.oid = p.pronamespace
            WHERE lower(p.proname) = lower(?) AND (CAST(? AS text) IS NOT NULL OR pg_function_is_visible(p.oid))""";

    private static final String PARTITIONS =
            "SELECT nspname, relname FROM pg_class JOIN pg_namespace n ON n.oid = relnamespace WHERE relispartition";

    /** A type's modifier counts a header of this many bytes. */
    private static final int HEADER = 4;

    PostgresqlCatalog(Quoting quoting, TypeMapping types) {
        super(quoting, types);
    }

    /** Leaves out partitions, which only hold a part of another table's rows. */
    @Override
    public List<Relation> relations(SqlSession session) throws SQLException {
        Set<QualifiedName> partitions = Set.copyOf(session.query(PARTITIONS, PostgresqlCatalog::relationName));
        return super.relations(session).stream()
                .filter(relation -> !partitions.contains(relation.name()))
                .toList();
    }

    @Override
    public List<QualifiedName> tables(SqlSession session, QualifiedName wanted) throws SQLException {
        return named(session, wanted, "rpvmf");
    }

    @Override
    public List<QualifiedName> sequences(SqlSession session, QualifiedName wanted) throws SQLException {
        return named(session, wanted, "S");
    }

    private static QualifiedName relationName(ResultSet row) throws SQLException {
        return JdbcCalls.name(row, "nspname", "relname");
    }

    /**
     * Finds the relations that have a name and one of some letters as their {@code relkind}. The server cuts long
     * names, in statements as well, so a name that it found by its beginning is returned whole.
     */
    private static List<QualifiedName> named(SqlSession session, QualifiedName name, String kinds) throws SQLException {
        return session.query(RELATIONS, PostgresqlCatalog::relationName, name.name(), kinds, name.schema()).stream()
                .map(found -> found.name().length() < name.name().length()
                        ? new QualifiedName(
                                found.schema(),
                                found.name()
                                        + name.name().substring(found.name().length()))
                        : found)
                .toList();
    }

    @Override
    public List<StoredColumn> columns(SqlSession session, QualifiedName table) throws SQLException {
        String quoted = quoting().quote(table);
        return session.query(COLUMNS, PostgresqlCatalog::column, quoted, quoted);
    }

    private static StoredColumn column(ResultSet row) throws SQLException {
        String type = row.getString("typname");
        int modifier = row.getInt("modifier");
        ColumnKind kind = kind(type);
        int size = switch (type) {
            case "int2" -> 15;
            case "int4" -> 31;
            case "int8" -> 63;
            case "varchar", "bpchar" -> modifier < 0 ? StoredColumn.ANY : modifier - HEADER;
            case "numeric" -> modifier < 0 ? StoredColumn.ANY : (modifier - HEADER) >> 16;
            default -> StoredColumn.ANY;
        };
        int scale = StoredColumn.ANY;
        if (kind.type().hasTime()) {
            scale = modifier < 0 ? 6 : modifier;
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
                !row.getBoolean("attnotnull"),
                byCodePoint
                        ? StoredColumn.Collation.CODE_POINT
                        : row.getBoolean("collisdeterministic")
                                ? StoredColumn.Collation.EXACT
                                : StoredColumn.Collation.LOOSE,
                row.getBoolean("makes_keys"),
                row.getString("usable_sequence"),
                row.getString("default_value"),
                row.getBoolean("computed"));
    }

    private static ColumnKind kind(String type) {
        return switch (type) {
            case "text", "varchar" -> ColumnKind.TEXT;
            case "bpchar" -> ColumnKind.CHAR;
            case "int2", "int4", "int8" -> ColumnKind.WHOLE;
            case "numeric" -> ColumnKind.DECIMAL;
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

    /** One overload of a routine. Its modes have a letter for each parameter, as in {@code pg_proc.proargmodes}. */
    private record Signature(QualifiedName name, boolean procedure, String modes, int defaults, boolean cursors) {
        boolean takes(int arguments) {
            int inputs = modes.replaceAll("[ot]", "").length();
            return arguments >= inputs - defaults && (arguments <= inputs || modes.contains("v"));
        }
    }

    @Override
    public Routine routine(SqlSession session, QualifiedName wanted, int arguments) throws SQLException {
        List<Signature> all = session.query(
                ROUTINES,
                row -> new Signature(
                        JdbcCalls.name(row, "nspname", "proname"),
                        row.getBoolean("is_procedure"),
                        row.getString("modes"),
                        row.getInt("pronargdefaults"),
                        row.getBoolean("has_cursors")),
                wanted.name(),
                wanted.schema());
        QualifiedName name =
                wanted.among(all.stream().map(Signature::name).toList()).orElseThrow(() -> Routines.missing(wanted));
        List<Signature> fitting = all.stream()
                .filter(one -> one.name.equals(name) && one.takes(arguments))
                .toList();
        if (fitting.isEmpty()) {
            throw Routines.wrongArguments(wanted, arguments);
        }
        Signature signature = fitting.get(0);
        List<String> places = new ArrayList<>(Collections.nCopies(arguments, "?"));
        for (int i = 0; signature.procedure && i < signature.modes.length() && i <= places.size(); i++) {
            if (signature.modes.charAt(i) == 'o') {
                places.add(i, "NULL");
            }
        }
        String call = (signature.procedure ? "CALL " : "SELECT * FROM ")
                + quoting().quote(name) + "(" + String.join(", ", places) + ")";
        // A procedure may commit, which it cannot do inside a transaction; but a cursor lives only in one.
        return new Routine(call, List.of(), !signature.procedure || signature.cursors, fitting.size() == 1);
    }
}
