package dev.eof.adaptor.jdbc;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jdbi.v3.core.Handle;

/** Reads PostgreSQL's system tables. */
final class PostgresqlCatalog {
    private static final String RELATIONS = """
            SELECT n.nspname, c.relname FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
            WHERE lower(c.relname) = lower(CAST(? AS name)) AND strpos(?, CAST(c.relkind AS text)) > 0
              AND (CAST(? AS text) IS NOT NULL OR pg_table_is_visible(c.oid))""";

    private static final String COLUMNS = """
            SELECT a.attname, b.typname, CASE WHEN t.typtype = 'd' THEN t.typtypmod ELSE a.atttypmod END,
              a.attnotnull, l.collname, l.collisdeterministic, a.attidentity <> '' OR s.name IS NOT NULL,
              CASE WHEN has_sequence_privilege(s.name, 'USAGE, UPDATE') THEN s.name END,
              (SELECT datcollate IN ('C', 'POSIX') AND coalesce(to_jsonb(db) ->> 'datlocprovider', 'c') = 'c'
               FROM pg_database db WHERE datname = current_database())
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
            SELECT n.nspname, p.proname, p.prokind = 'p',
              coalesce(array_to_string(p.proargmodes, ''), repeat('i', p.pronargs)), p.pronargdefaults,
              coalesce(CAST(CAST('refcursor' AS regtype) AS oid) = ANY(p.proallargtypes), false)
            FROM pg_proc p JOIN pg_namespace n ON n.oid = p.pronamespace
            WHERE lower(p.proname) = lower(?) AND (CAST(? AS text) IS NOT NULL OR pg_function_is_visible(p.oid))""";

    /** A type's modifier counts a header of this many bytes. */
    private static final int HEADER = 4;

    private PostgresqlCatalog() {}

    /** The server cuts long names, in statements as well, so a name that it found by its beginning is kept whole. */
    static List<Name> relations(Handle handle, Name name, String kinds) {
        return Jdbc.query(handle, RELATIONS, Jdbc::name, name.name(), kinds, name.schema()).stream()
                .map(found -> found.name().length() < name.name().length()
                        ? new Name(
                                found.schema(),
                                found.name()
                                        + name.name().substring(found.name().length()))
                        : found)
                .toList();
    }

    static List<Column> columns(Handle handle, String table) {
        return Jdbc.query(handle, COLUMNS, PostgresqlCatalog::column, table, table);
    }

    private static Column column(ResultSet row) throws SQLException {
        String type = row.getString(2);
        int modifier = row.getInt(3);
        Storage storage = storage(type);
        int size = switch (type) {
            case "int2" -> 15;
            case "int4" -> 31;
            case "int8" -> 63;
            case "varchar", "bpchar" -> modifier < 0 ? Column.ANY : modifier - HEADER;
            case "numeric" -> modifier < 0 ? Column.ANY : (modifier - HEADER) >> 16;
            default -> Column.ANY;
        };
        int scale = Column.ANY;
        if (storage.type.hasTime()) {
            scale = modifier < 0 ? 6 : modifier;
        } else if (storage == Storage.DECIMAL && modifier >= 0) {
            scale = (((modifier - HEADER) & 0x7FF) ^ 0x400) - 0x400; // Eleven bits with a sign.
        }
        String collation = Objects.requireNonNullElse(row.getString(5), "");
        boolean byCodePoint = Set.of("C", "POSIX", "ucs_basic", "pg_c_utf8").contains(collation)
                || (collation.equals("default") && row.getBoolean(9));
        return new Column(
                row.getString(1),
                storage,
                type,
                size,
                scale,
                !row.getBoolean(4),
                byCodePoint
                        ? Column.Collation.CODE_POINT
                        : row.getBoolean(6) ? Column.Collation.EXACT : Column.Collation.LOOSE,
                row.getBoolean(7),
                row.getString(8));
    }

    private static Storage storage(String type) {
        return switch (type) {
            case "text", "varchar" -> Storage.TEXT;
            case "bpchar" -> Storage.CHAR;
            case "int2", "int4", "int8" -> Storage.WHOLE;
            case "numeric" -> Storage.DECIMAL;
            case "float8" -> Storage.DOUBLE;
            case "float4" -> Storage.FLOAT;
            case "bool" -> Storage.BOOLEAN;
            case "date" -> Storage.DATE;
            case "time" -> Storage.TIME;
            case "timestamp" -> Storage.TIMESTAMP;
            case "timestamptz" -> Storage.ZONED;
            case "uuid" -> Storage.UUID;
            case "bytea" -> Storage.BYTES;
            default -> Storage.OTHER;
        };
    }

    private record Signature(Name name, boolean procedure, String modes, int defaults, boolean cursors) {
        boolean takes(int arguments) {
            int inputs = modes.replaceAll("[ot]", "").length();
            return arguments >= inputs - defaults && (arguments <= inputs || modes.contains("v"));
        }
    }

    static Routine routine(Dialect dialect, Handle handle, Name wanted, int arguments) {
        List<Signature> all = Jdbc.query(
                handle,
                ROUTINES,
                row -> new Signature(
                        Jdbc.name(row), row.getBoolean(3), row.getString(4), row.getInt(5), row.getBoolean(6)),
                wanted.name(),
                wanted.schema());
        Name name = wanted.among(all.stream().map(Signature::name).toList()).orElseThrow(() -> Routine.missing(wanted));
        List<Signature> fitting = all.stream()
                .filter(one -> one.name.equals(name) && one.takes(arguments))
                .toList();
        if (fitting.isEmpty()) {
            throw Routine.wrongArguments(wanted, arguments);
        }
        Signature signature = fitting.get(0);
        List<String> places = new ArrayList<>(Collections.nCopies(arguments, "?"));
        for (int i = 0; signature.procedure && i < signature.modes.length() && i <= places.size(); i++) {
            if (signature.modes.charAt(i) == 'o') {
                places.add(i, "NULL");
            }
        }
        String call = (signature.procedure ? "CALL " : "SELECT * FROM ") + dialect.quote(name) + "("
                + String.join(", ", places) + ")";
        // A procedure may commit, which it cannot do inside a transaction; but a cursor lives only in one.
        return new Routine(call, List.of(), !signature.procedure || signature.cursors, fitting.size() == 1);
    }
}
