package dev.eof.adaptor.jdbc.dialect.sqlite;

import dev.eof.access.adaptor.ColumnDescription;
import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.Conversions;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.dialect.TableDescriber;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.KeyGenerator;
import dev.eof.api.value.ValueType;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Describes SQLite's tables, whose columns have no enforced sizes, and some of which cannot be read. */
final class SqliteDescriber extends TableDescriber {
    private static final Pattern DIGITS = Pattern.compile("\\(\\s*(\\d{1,3})\\s*,\\s*(\\d{1,3})\\s*\\)");

    private final SqliteCatalog catalog;

    SqliteDescriber(SqliteCatalog catalog) {
        super(catalog);
        this.catalog = catalog;
    }

    @Override
    protected boolean concernsOneTable(SQLException e) {
        // SQLite keeps views of dropped tables, and virtual tables whose module is not loaded. It has no SQLSTATE.
        return true;
    }

    @Override
    protected List<StoredColumn> columns(SqlSession session, QualifiedName table) throws SQLException {
        List<String> hidden = catalog.hiddenColumns(session, table);
        List<StoredColumn> columns = new ArrayList<>();
        for (StoredColumn column : super.columns(session, table)) {
            if (!hidden.contains(column.name())) {
                columns.add(withDeclaredDigits(session, table, column));
            }
        }
        return columns;
    }

    /** SQLite does not enforce the digits that a type declares, so the rows may overrule them. */
    private StoredColumn withDeclaredDigits(SqlSession session, QualifiedName table, StoredColumn column)
            throws SQLException {
        Matcher digits = DIGITS.matcher(column.typeName());
        if (!digits.find()) {
            return column;
        }
        StoredColumn sized = column.withKind(ColumnKind.DECIMAL, Integer.parseInt(digits.group(1)))
                .withScale(Integer.parseInt(digits.group(2)));
        boolean fits = catalog.sample(session, table, column).stream()
                .allMatch(value -> !(value instanceof Number number)
                        || (Double.isFinite(number.doubleValue())
                                && sized.holds(Conversions.convert(value, ValueType.DECIMAL))));
        return fits ? sized : column;
    }

    /** Only a decimal keeps the size that its type declares. */
    @Override
    protected int size(StoredColumn column, ValueType type) {
        return type == ValueType.DECIMAL ? column.size() : ColumnDescription.ANY;
    }

    @Override
    protected KeyGenerator generator(SqlSession session, QualifiedName table, StoredColumn key) {
        return key.generated() ? KeyGenerator.IDENTITY : KeyGenerator.AUTO;
    }
}
