package dev.eof.adaptor.jdbc.dialect.postgresql;

import dev.eof.adaptor.jdbc.alter.PlannedColumn;
import dev.eof.adaptor.jdbc.alter.PlannedTable;
import dev.eof.adaptor.jdbc.alter.Refusal;
import dev.eof.adaptor.jdbc.alter.StoredKey;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.dialect.KeyAlterations;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.value.ValueType;
import java.sql.SQLException;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** PostgreSQL's indexes, keys and sequences. */
final class PostgresqlKeys extends KeyAlterations {
    private static final String FOREIGN_KEYS = """
            SELECT conname, hn.nspname AS holder_schema, h.relname AS holder, tn.nspname AS target_schema, t.relname AS target,
              ARRAY(SELECT CAST(attname AS text) FROM pg_attribute WHERE attrelid = conrelid AND attnum = ANY(conkey)
                ORDER BY array_position(conkey, attnum)) AS holder_columns,
              ARRAY(SELECT CAST(attname AS text) FROM pg_attribute WHERE attrelid = confrelid AND attnum = ANY(confkey)
                ORDER BY array_position(confkey, attnum)) AS target_columns, pg_get_constraintdef(c.oid) AS definition
            FROM pg_constraint c JOIN pg_class h ON h.oid = conrelid JOIN pg_namespace hn ON hn.oid = h.relnamespace
            JOIN pg_class t ON t.oid = confrelid JOIN pg_namespace tn ON tn.oid = t.relnamespace
            WHERE contype = 'f' AND conparentid = 0 AND to_regclass(?) IN (conrelid, confrelid) ORDER BY conname""";

    private static final String NAMES = """
            WITH n AS (SELECT oid FROM pg_namespace WHERE nspname = coalesce(?, current_schema()))
            SELECT lower(relname) FROM pg_class JOIN n ON n.oid = relnamespace
            UNION SELECT lower(conname) FROM pg_constraint JOIN n ON n.oid = connamespace""";

    private static final String PARTITION_KEY = """
            SELECT coalesce(attname, '') FROM pg_partitioned_table, unnest(partattrs) AS part
            LEFT JOIN pg_attribute ON attrelid = to_regclass(?) AND attnum = part WHERE partrelid = to_regclass(?)""";

    /** The bytes of values that an entry of a B-tree has room for, once they are compressed. */
    private static final int ENTRY_BYTES = 2696;

    PostgresqlKeys(Dialect dialect, SqlSession session) {
        super(dialect, session);
    }

    @Override
    public List<StoredKey> foreignKeys(QualifiedName table) throws SQLException {
        return session.query(
                FOREIGN_KEYS,
                row -> new StoredKey(
                        row.getString("conname"),
                        JdbcCalls.name(row, "holder_schema", "holder"),
                        List.of((String[]) row.getArray("holder_columns").getArray()),
                        JdbcCalls.name(row, "target_schema", "target"),
                        List.of((String[]) row.getArray("target_columns").getArray()),
                        row.getString("definition")),
                quoting.quote(table));
    }

    @Override
    public Set<String> takenNames(QualifiedName table) throws SQLException {
        return Set.copyOf(session.query(NAMES, row -> row.getString(1), table.schema()));
    }

    @Override
    public void requireIndexable(String change, PlannedTable table, List<PlannedColumn> columns, boolean unique)
            throws SQLException {
        for (PlannedColumn column : columns) {
            if (Set.of("json", "xml", "point", "polygon")
                    .contains(column.future().typeName())) {
                throw Refusal.of(
                        change,
                        "PostgreSQL cannot sort the type " + column.future().typeName() + ". Do without the index.");
            }
        }
        String name = quoting.quote(table.name);
        if (unique
                && !columns.stream()
                        .map(column -> column.name)
                        .toList()
                        .containsAll(session.query(PARTITION_KEY, row -> row.getString(1), name, name))) {
            throw Refusal.of(
                    change,
                    "a unique key of a partitioned table must have the columns that it is partitioned by. Add those to the key.");
        }
    }

    @Override
    public @Nullable String tooLargeForIndex(List<PlannedColumn> columns) {
        String sum = columns.stream()
                .filter(column -> column.stored != null && column.stored.size() > ENTRY_BYTES / 4 / columns.size())
                .filter(column ->
                        column.attribute.type() == ValueType.STRING || column.attribute.type() == ValueType.BYTES)
                .map(column -> "coalesce(pg_column_size(" + column.quoted + "), 0)")
                .collect(Collectors.joining(" + "));
        return sum.isEmpty() ? null : sum + " > " + ENTRY_BYTES;
    }

    @Override
    public List<String> createSequenceAfter(String change, QualifiedName name, String largest) {
        return List.of(
                dialect.ddl().createSequence(name),
                "SELECT setval(" + dialect.migrations().values().text(quoting.quote(name)) + ", CAST(" + largest
                        + " AS bigint) + 1, false)");
    }
}
