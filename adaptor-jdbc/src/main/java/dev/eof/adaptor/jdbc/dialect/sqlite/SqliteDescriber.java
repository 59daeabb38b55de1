package dev.eof.adaptor.jdbc.dialect.sqlite;

import dev.eof.access.adaptor.ColumnDescription;
import dev.eof.access.adaptor.TableDescription;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.dialect.CatalogReader;
import dev.eof.adaptor.jdbc.dialect.TableDescriber;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.KeyGenerator;
import dev.eof.api.value.ValueType;
import java.sql.SQLException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Describes SQLite's tables, whose columns have no enforced sizes, and some of which cannot be read. */
final class SqliteDescriber extends TableDescriber {
    private static final Pattern DIGITS = Pattern.compile("\\(\\s*(\\d{1,3})\\s*,\\s*(\\d{1,3})\\s*\\)");

    private final SqliteCatalog catalog;

    SqliteDescriber(SqliteCatalog catalog) {
        super(catalog);
        this.catalog = catalog;
    }

    @Override
    protected TableDescription describe(
            SqlSession session, CatalogReader.Relation relation, @Nullable String currentSchema) {
        try {
            return super.describe(session, relation, currentSchema);
        } catch (SQLException e) {
            // SQLite keeps views of dropped tables, and virtual tables whose module is not loaded.
            TableDescription.Name name = inModel(relation.name(), currentSchema);
            return new TableDescription(
                    name,
                    TableDescription.Basis.CATALOG,
                    relation.isView(),
                    List.of(),
                    TableDescription.Keys.of(List.of()),
                    List.of(name + " is left out, since it cannot be read: " + e.getMessage()));
        }
    }

    @Override
    protected List<StoredColumn> columns(SqlSession session, QualifiedName table) throws SQLException {
        List<String> hidden = catalog.hiddenColumns(session, table);
        return super.columns(session, table).stream()
                .filter(column -> !hidden.contains(column.name()))
                .toList();
    }

    /** Only a decimal keeps the size that its type declares. */
    @Override
    protected ColumnDescription column(StoredColumn column, ValueType type, boolean isKey) {
        Matcher digits = DIGITS.matcher(column.typeName());
        boolean sized = type == ValueType.DECIMAL && digits.find();
        return new ColumnDescription(
                column.name(),
                type,
                false,
                List.of(),
                sized ? Integer.parseInt(digits.group(1)) : ColumnDescription.ANY,
                sized ? Integer.parseInt(digits.group(2)) : ColumnDescription.ANY,
                presence(column, column.computed(), column.defaultValue() != null));
    }

    @Override
    protected KeyGenerator generator(SqlSession session, QualifiedName table, StoredColumn key) {
        return key.generated() ? KeyGenerator.IDENTITY : KeyGenerator.AUTO;
    }
}
