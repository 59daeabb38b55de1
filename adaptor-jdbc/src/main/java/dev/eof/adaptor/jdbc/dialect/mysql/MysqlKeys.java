package dev.eof.adaptor.jdbc.dialect.mysql;

import dev.eof.adaptor.jdbc.alter.ColumnType;
import dev.eof.adaptor.jdbc.alter.PlannedColumn;
import dev.eof.adaptor.jdbc.alter.PlannedTable;
import dev.eof.adaptor.jdbc.alter.Refusal;
import dev.eof.adaptor.jdbc.alter.StoredKey;
import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.dialect.KeyAlterations;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.value.ValueType;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The keys and sequences of MySQL and MariaDB, where both sides of a foreign key must have one type and one collation. */
final class MysqlKeys extends KeyAlterations {
    private static final String FOREIGN_KEYS = """
            SELECT constraint_name, table_schema, table_name, column_name, referenced_table_schema, referenced_table_name,
              referenced_column_name
            FROM information_schema.key_column_usage WHERE referenced_table_name IS NOT NULL AND %s
            ORDER BY table_schema, table_name, constraint_name, ordinal_position""";

    private static final String ACTIONS = """
            SELECT CONCAT(' ON DELETE ', delete_rule, ' ON UPDATE ', update_rule) FROM information_schema.referential_constraints
            WHERE constraint_schema = ? AND table_name = ? AND constraint_name = ?""";

    private static final String NAMES = """
            SELECT LOWER(index_name) FROM information_schema.statistics WHERE table_schema = COALESCE(?, DATABASE())
            UNION SELECT LOWER(constraint_name) FROM information_schema.table_constraints WHERE table_schema = COALESCE(?, DATABASE())""";

    private final String exactCollation;

    MysqlKeys(Dialect dialect, SqlSession session, String exactCollation) {
        super(dialect, session);
        this.exactCollation = exactCollation;
    }

    @Override
    protected @Nullable String currentSchema() throws SQLException {
        return session.value("SELECT DATABASE()");
    }

    @Override
    public List<StoredKey> foreignKeys(QualifiedName table) throws SQLException {
        Set<StoredKey> parts = new LinkedHashSet<>();
        for (String side : List.of("", "referenced_")) {
            parts.addAll(session.query(
                    FOREIGN_KEYS.formatted(side + "table_schema = ? AND " + side + "table_name = ?"),
                    row -> new StoredKey(
                            row.getString(1),
                            new QualifiedName(row.getString(2), row.getString(3)),
                            List.of(row.getString(4)),
                            new QualifiedName(row.getString(5), row.getString(6)),
                            List.of(row.getString(7)),
                            ""),
                    table.schema(),
                    table.name()));
        }
        List<StoredKey> keys = new ArrayList<>();
        for (StoredKey key : joined(List.copyOf(parts))) {
            String actions = session.query(
                            ACTIONS,
                            row -> row.getString(1),
                            key.table().schema(),
                            key.table().name(),
                            key.name())
                    .get(0);
            keys.add(new StoredKey(
                    key.name(),
                    key.table(),
                    key.columns(),
                    key.target(),
                    key.targetColumns(),
                    key.definition() + actions));
        }
        return keys;
    }

    @Override
    protected boolean notesDetachedKeys() {
        return true;
    }

    @Override
    protected String dropForeignKey() {
        return " DROP FOREIGN KEY ";
    }

    @Override
    public Set<String> takenNames(QualifiedName table) throws SQLException {
        return Set.copyOf(session.query(NAMES, row -> row.getString(1), table.schema(), table.schema()));
    }

    @Override
    public ColumnType typeReferringTo(ColumnType own, PlannedTable target, PlannedColumn column) throws SQLException {
        if (target.isCreated() || (column.stored == null && column.newType == null)) {
            return own;
        }
        StoredColumn other = column.future();
        int collation = other.typeName().indexOf(MysqlTypes.COLLATE);
        if (own.kind() == ColumnKind.TEXT && collation >= 0) {
            String name = other.typeName().substring(collation + MysqlTypes.COLLATE.length());
            return name.equals(exactCollation) ? own : own.withClauses(" COLLATE " + name);
        }
        if (column.newType != null) {
            return column.newType;
        }
        String type = MysqlMigrations.definitionOf(session, quoting, target)
                .column(column.name)
                .type();
        return own.kind() == other.kind() && own.size() == other.size()
                ? own
                : new ColumnType(type.toUpperCase(Locale.ROOT), "", other.kind(), other.size(), other.scale());
    }

    @Override
    public boolean stillAgree(StoredColumn one, StoredColumn other) {
        if (MysqlSizes.isLarge(one) || MysqlSizes.isLarge(other)) {
            return false;
        }
        if (one.kind().type() == ValueType.STRING || one.kind().type() == ValueType.BYTES) {
            return one.typeName()
                            .replaceFirst("^\\w+", "")
                            .equals(other.typeName().replaceFirst("^\\w+", ""))
                    && one.kind().type() == other.kind().type();
        }
        return one.kind() == other.kind()
                && (one.kind() != ColumnKind.WHOLE || one.size() == other.size())
                && (one.kind() != ColumnKind.DECIMAL || (one.size() == other.size() && one.scale() == other.scale()));
    }

    @Override
    public void requireAlike(PlannedTable table, PlannedTable.Reference reference) {
        for (int i = 0; i < reference.from().size(); i++) {
            StoredColumn from = reference.from().get(i).future();
            StoredColumn to = reference.to().get(i).future();
            if (!stillAgree(from, to)) {
                throw Refusal.of(
                        reference.description(),
                        "the columns " + from.name() + " (" + from.typeName() + ") and " + to.name() + " ("
                                + to.typeName()
                                + ") must have one type, sign and collation. Change one of them by hand.");
            }
        }
        requireWhole(reference.description(), reference.from());
    }

    private static void requireWhole(String change, List<PlannedColumn> key) {
        if (MysqlSizes.prefixes(key.stream().map(PlannedColumn::future).toList()).stream()
                .anyMatch(prefix -> prefix > 0)) {
            throw Refusal.of(
                    change,
                    "the key " + key.stream().map(column -> column.attribute).toList() + " would be larger than the "
                            + MysqlSizes.INDEX_BYTES
                            + " bytes that the server allows. Give its attributes a smaller width.");
        }
    }

    /** MariaDB keeps a wide unique key by a hash. */
    @Override
    public void requireCreatable(String change, PlannedTable table) {
        requireWhole(change, table.columns(table.definition.table().primaryKey()));
        if (!dialect.catalog().hasSequences()) {
            table.definition.uniqueKeys().forEach(key -> requireWhole(change, table.columns(key)));
        }
    }

    @Override
    public void requireIndexable(String change, PlannedTable table, List<PlannedColumn> columns, boolean unique) {
        if (columns.stream().anyMatch(column -> column.future().typeName().equals("json"))) {
            throw Refusal.of(change, "MySQL cannot index JSON. Do without the index.");
        }
    }

    @Override
    public List<String> createSequenceAfter(String change, QualifiedName name, String largest) {
        return List.of(
                "SET @eof_statement = CONCAT("
                        + dialect.migrations().values().text("CREATE SEQUENCE " + quoting.quote(name) + " START WITH ")
                        + ", CAST(" + largest + " AS SIGNED) + 1)",
                "EXECUTE IMMEDIATE @eof_statement");
    }
}
