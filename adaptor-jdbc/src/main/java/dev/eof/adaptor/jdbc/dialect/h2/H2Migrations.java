package dev.eof.adaptor.jdbc.dialect.h2;

import dev.eof.access.adaptor.ExistingTable.Standing;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.adaptor.jdbc.alter.ColumnType;
import dev.eof.adaptor.jdbc.alter.MigrationLock;
import dev.eof.adaptor.jdbc.alter.PlannedColumn;
import dev.eof.adaptor.jdbc.alter.PlannedTable;
import dev.eof.adaptor.jdbc.alter.Refusal;
import dev.eof.adaptor.jdbc.alter.ValueSql;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.dialect.ColumnAlterations;
import dev.eof.adaptor.jdbc.dialect.ColumnFit;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.dialect.KeyAlterations;
import dev.eof.adaptor.jdbc.dialect.MigrationParts;
import dev.eof.adaptor.jdbc.dialect.Renames;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.Attribute;
import dev.eof.api.value.ValueType;
import java.sql.SQLException;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** H2's migrations. Each statement commits by itself, and most of those that change a column copy its table. */
final class H2Migrations extends MigrationParts {
    H2Migrations(Dialect dialect) {
        super(dialect);
    }

    @Override
    public ValueSql values() {
        return new H2Values();
    }

    @Override
    public ColumnFit fit(SqlSession session, TableDefinition table, QualifiedName name, List<StoredColumn> columns) {
        return new Fit(dialect, table, name, columns);
    }

    @Override
    public ColumnAlterations columns(SqlSession session) {
        return new H2Alterations(dialect, session);
    }

    @Override
    public Renames renames(SqlSession session) {
        return new H2Renames(dialect, session);
    }

    @Override
    public KeyAlterations keys(SqlSession session) {
        return new Keys(dialect, session);
    }

    @Override
    public MigrationLock lock(SqlSession session, String model, Sessions others) throws SQLException {
        return new MarkerLock(session, model, dialect);
    }

    private static final class Fit extends ColumnFit {
        Fit(Dialect dialect, TableDefinition definition, QualifiedName table, List<StoredColumn> columns) {
            super(dialect, definition, table, columns);
        }

        /** A run may have been killed between widening a column and widening its identity. */
        @Override
        public Standing standing(SqlSession session, Attribute attribute, StoredColumn column) throws SQLException {
            return attribute.type() == ValueType.LONG
                            && column.generated()
                            && isPlain(attribute, column)
                            && H2Alterations.hasNarrowIdentity(session, table, column.name())
                    ? Standing.UNMET
                    : super.standing(session, attribute, column);
        }

        @Override
        public ColumnType typeFor(Attribute attribute, @Nullable StoredColumn column) {
            ColumnType type = super.typeFor(attribute, column);
            return column != null && column.typeName().contains("ignorecase")
                    ? ColumnType.of(type.sql().replace("VARCHAR", "VARCHAR_IGNORECASE"))
                    : type;
        }
    }

    private static final class Keys extends KeyAlterations {
        private static final String NAMES = """
                SELECT LOWER(INDEX_NAME) FROM INFORMATION_SCHEMA.INDEXES WHERE INDEX_SCHEMA = COALESCE(?1, CURRENT_SCHEMA)
                UNION SELECT LOWER(CONSTRAINT_NAME) FROM INFORMATION_SCHEMA.TABLE_CONSTRAINTS
                WHERE CONSTRAINT_SCHEMA = COALESCE(?1, CURRENT_SCHEMA)""";

        Keys(Dialect dialect, SqlSession session) {
            super(dialect, session);
        }

        @Override
        protected boolean notesDetachedKeys() {
            return true;
        }

        @Override
        public Set<String> takenNames(QualifiedName table) throws SQLException {
            return Set.copyOf(session.query(NAMES, row -> row.getString(1), table.schema()));
        }

        @Override
        public void requireIndexable(String change, PlannedTable table, List<PlannedColumn> columns, boolean unique) {
            if (columns.stream().anyMatch(column -> column.future().typeName().contains("large object"))) {
                throw Refusal.of(
                        change, "H2 cannot index a large object. Make the column a VARCHAR or a VARBINARY by hand.");
            }
        }

        @Override
        public List<String> createSequenceAfter(String change, QualifiedName name, String largest) {
            return List.of("CREATE SEQUENCE " + quoting.quote(name) + " START WITH " + largest + " + 1");
        }
    }
}
