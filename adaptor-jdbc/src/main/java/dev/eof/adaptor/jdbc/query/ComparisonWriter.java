package dev.eof.adaptor.jdbc.query;

import static java.util.Objects.requireNonNull;

import dev.eof.access.support.Surrogates;
import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.ComparisonRule;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.database.CatalogCache;
import dev.eof.adaptor.jdbc.dialect.QuerySyntax;
import dev.eof.adaptor.jdbc.sql.InList;
import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.api.Qualifier;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Writes the comparisons on one table's columns. Each is true or false unless one of its columns is null. */
final class ComparisonWriter {
    private static final String NEVER = "1 = 0";

    private final CatalogCache catalog;
    private final QuerySyntax syntax;
    private final Sql sql;
    private final Table table;
    private final String alias;

    ComparisonWriter(CatalogCache catalog, QuerySyntax syntax, Sql sql, Table table, String alias) {
        this.catalog = catalog;
        this.syntax = syntax;
        this.sql = sql;
        this.table = table;
        this.alias = alias;
    }

    /** Adds a comparison. Returns false if the database cannot make it exactly. */
    boolean write(Condition condition) {
        if (condition instanceof Condition.Compare compare) {
            MappedColumn column = catalog.column(table, compare.attribute());
            return isComparable(column)
                    && (compare.operator() == Qualifier.Operator.EQUAL
                            ? equal(column, compare.value())
                            : range(column, compare.operator(), compare.value()));
        }
        if (condition instanceof Condition.In in) {
            List<MappedColumn> columns = catalog.columns(table, in.attributes());
            return columns.stream().allMatch(ComparisonWriter::isComparable) && in(columns, in.keys());
        }
        if (condition instanceof Condition.Like like) {
            MappedColumn column = catalog.column(table, like.attribute());
            return isComparable(column)
                    && column.isText()
                    && !Surrogates.hasHalfPair(like.pattern())
                    && syntax.like(sql, column, column.value(alias), like.pattern());
        }
        if (condition instanceof Condition.CompareColumns compare) {
            String test = compareColumns(
                    catalog.column(table, compare.left()),
                    alias,
                    compare.operator(),
                    catalog.column(table, compare.right()),
                    alias);
            sql.add(String.valueOf(test));
            return test != null;
        }
        return false;
    }

    static boolean isComparable(MappedColumn column) {
        return column.comparison().isExact() && column.attribute().type().isScalar();
    }

    private boolean equal(MappedColumn column, Object value) {
        if (addOperands(sql, column, value)) {
            sql.add(column.equalTo(alias, "?"));
        } else {
            sql.add(NEVER).doubt(table);
        }
        return true;
    }

    /** Supplies a value to {@link MappedColumn#equalTo}. Returns false, and adds nothing, if no row can hold it. */
    static boolean addOperands(Sql sql, MappedColumn column, Object value) {
        Object stored = column.toColumnValueOrNull(value);
        for (int i = 0; stored != null && i < column.operands(); i++) {
            sql.value(column::bind, stored);
        }
        return stored != null;
    }

    private boolean range(MappedColumn column, Qualifier.Operator asked, Object value) {
        Qualifier.Operator operator = asked;
        Object stored = column.keepsStoreOrder() ? value : column.toColumnValueOrNull(value);
        if (stored == null) {
            // No row lies between the value and the next one below that the column can hold.
            stored = column.nextBelow(value);
            operator =
                    ComparisonRule.isUpperBound(asked) ? Qualifier.Operator.LESS_OR_EQUAL : Qualifier.Operator.GREATER;
        }
        if (stored == null) {
            return false;
        }
        String reference = column.value(alias);
        sql.add(ComparisonRule.isUpperBound(operator) ? unlessOtherNull(column, alias) : "");
        boolean natively = syntax.ordersNatively(column, stored);
        UnaryOperator<String> key =
                natively ? UnaryOperator.identity() : column.comparison().key();
        syntax.narrowRange(sql, column, reference, operator, value);
        sql.add(key.apply(reference) + symbol(operator) + key.apply("?")).value(column::bind, stored);
        return natively || column.comparison().ordered();
    }

    private boolean in(List<MappedColumn> columns, Set<Tuple> tuples) {
        if (tuples.size() == 1 && columns.size() == 1) {
            return equal(columns.get(0), requireNonNull(tuples.iterator().next().get(0)));
        }
        List<Object[]> keys = storableKeys(columns, tuples);
        if (keys.size() < tuples.size()) {
            sql.doubt(table);
        }
        if (keys.isEmpty()) {
            sql.add(NEVER);
            return true;
        }
        if (columns.size() == 1 && columns.get(0).comparison().equality() == ComparisonRule.Equality.EITHER_CASE) {
            for (Object[] key : List.copyOf(keys)) {
                keys.add(new Object[] {((String) key[0]).toUpperCase(Locale.ROOT)});
                key[0] = ((String) key[0]).toLowerCase(Locale.ROOT);
            }
            syntax.in(sql, new InList(alias, columns, keys, false));
            return true;
        }
        Set<ComparisonRule.Equality> kinds = EnumSet.of(ComparisonRule.Equality.NATIVE);
        columns.forEach(column -> kinds.add(column.comparison().equality()));
        if (kinds.equals(EnumSet.of(ComparisonRule.Equality.NATIVE, ComparisonRule.Equality.NARROWING))) {
            syntax.in(sql, new InList(alias, columns, keys, false));
            sql.add(" AND ");
        }
        syntax.in(sql, new InList(alias, columns, keys, true));
        return true;
    }

    /** Converts keys for their columns, and leaves out those that no row can hold. */
    private static List<Object[]> storableKeys(List<MappedColumn> columns, Set<Tuple> tuples) {
        List<Object[]> keys = new ArrayList<>(tuples.size());
        for (Tuple tuple : tuples) {
            Object[] key = new Object[columns.size()];
            int held = 0;
            for (; held < key.length; held++) {
                Object stored = columns.get(held).toColumnValueOrNull(requireNonNull(tuple.get(held)));
                if (stored == null) {
                    break;
                }
                key[held] = stored;
            }
            if (held == key.length) {
                keys.add(key);
            }
        }
        return keys;
    }

    /** Returns the comparison of two columns, or null if the database cannot make it exactly. */
    static @Nullable String compareColumns(
            MappedColumn left, String leftAlias, Qualifier.Operator operator, MappedColumn right, String rightAlias) {
        if (!isComparable(left) || !isComparable(right) || !areAlike(left, right)) {
            return null;
        }
        String test = compareValues(left, leftAlias, operator, right, rightAlias);
        return test == null ? null : unlessOtherNull(left, leftAlias) + unlessOtherNull(right, rightAlias) + test;
    }

    /** What is read as null must fail a comparison as null does. */
    private static String unlessOtherNull(MappedColumn column, String alias) {
        return column.hasOtherNulls() ? "NOT " + column.isNull(alias) + " AND " : "";
    }

    private static @Nullable String compareValues(
            MappedColumn left, String leftAlias, Qualifier.Operator operator, MappedColumn right, String rightAlias) {
        String a = left.value(leftAlias);
        String b = right.value(rightAlias);
        String keyed =
                left.comparison().key(a) + symbol(operator) + right.comparison().key(b);
        if (operator != Qualifier.Operator.EQUAL) {
            return left.keepsStoreOrder() && right.keepsStoreOrder()
                    ? a + symbol(operator) + b
                    : left.comparison().ordered() && right.comparison().ordered() ? keyed : null;
        }
        boolean same = left.comparison().equality() == right.comparison().equality()
                && left.stored().kind() == right.stored().kind()
                && (!left.isText()
                        || left.stored().typeName().equals(right.stored().typeName()));
        return same ? left.equalTo(leftAlias, b) : keyed;
    }

    /** Whether the two columns' keys can meet in one comparison. */
    private static boolean areAlike(MappedColumn left, MappedColumn right) {
        ColumnKind a = left.stored().kind();
        ColumnKind b = right.stored().kind();
        if (left.isText() && right.isText()) {
            return true;
        }
        boolean sameKeys = left.comparison().key("").equals(right.comparison().key(""));
        if (left.type().isNumber() && a.type().isNumber() && b.type().isNumber()) {
            boolean floating = left.type() == ValueType.DOUBLE
                    || right.type() == ValueType.DOUBLE
                    || a.type() == ValueType.DOUBLE
                    || b.type() == ValueType.DOUBLE;
            // Databases disagree on how a long number meets a double.
            return sameKeys && (!floating || (a == b && left.type() == right.type()));
        }
        return sameKeys && left.type() == right.type() && a.type() == b.type();
    }

    static String symbol(Qualifier.Operator operator) {
        return switch (operator) {
            case EQUAL -> " = ";
            case LESS -> " < ";
            case LESS_OR_EQUAL -> " <= ";
            case GREATER -> " > ";
            case GREATER_OR_EQUAL -> " >= ";
            default -> throw new IllegalArgumentException("A condition cannot compare with " + operator);
        };
    }
}
