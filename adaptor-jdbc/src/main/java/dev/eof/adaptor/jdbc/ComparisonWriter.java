package dev.eof.adaptor.jdbc;

import static java.util.Objects.requireNonNull;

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

    private final Catalog catalog;
    private final Dialect dialect;
    private final Sql sql;
    private final Table table;
    private final String alias;

    ComparisonWriter(Catalog catalog, Dialect dialect, Sql sql, Table table, String alias) {
        this.catalog = catalog;
        this.dialect = dialect;
        this.sql = sql;
        this.table = table;
        this.alias = alias;
    }

    /** Returns false if it cannot be exact. */
    boolean write(Condition condition) {
        if (condition instanceof Condition.Compare compare) {
            Field field = catalog.field(table, compare.attribute());
            return isComparable(field)
                    && (compare.operator() == Qualifier.Operator.EQUAL
                            ? equal(field, compare.value())
                            : range(field, compare.operator(), compare.value()));
        }
        if (condition instanceof Condition.In in) {
            List<Field> fields = catalog.fields(table, in.attributes());
            return fields.stream().allMatch(ComparisonWriter::isComparable) && in(fields, in.keys());
        }
        if (condition instanceof Condition.Like like) {
            Field field = catalog.field(table, like.attribute());
            return isComparable(field)
                    && field.isText()
                    && !Patterns.isMalformed(like.pattern())
                    && dialect.like(sql, field, alias + field.quoted, like.pattern());
        }
        if (condition instanceof Condition.CompareColumns compare) {
            String test = columns(
                    catalog.field(table, compare.left()),
                    alias,
                    compare.operator(),
                    catalog.field(table, compare.right()),
                    alias);
            sql.add(String.valueOf(test));
            return test != null;
        }
        return false;
    }

    static boolean isComparable(Field field) {
        return field.comparison.isExact() && field.attribute.type().isScalar();
    }

    private boolean equal(Field field, Object value) {
        Object stored = field.storable(value);
        sql.add(stored == null ? NEVER : field.equalTo(alias + field.quoted, "?"));
        for (int i = 0; stored != null && i < field.operands(); i++) {
            sql.value(field::bind, stored);
        }
        return true;
    }

    private boolean range(Field field, Qualifier.Operator asked, Object value) {
        Qualifier.Operator operator = asked;
        Object stored = field.keepsStoreOrder() ? value : field.storable(value);
        if (stored == null) {
            // No row lies between the value and the next one below that the column can hold.
            stored = field.below(value);
            operator = isUpperBound(asked) ? Qualifier.Operator.LESS_OR_EQUAL : Qualifier.Operator.GREATER;
        }
        if (stored == null) {
            return false;
        }
        String reference = alias + field.quoted;
        boolean natively = dialect.ordersNatively(field, stored);
        UnaryOperator<String> key = natively ? UnaryOperator.identity() : field.comparison.key();
        dialect.narrowRange(sql, field, reference, operator, value);
        sql.add(key.apply(reference) + symbol(operator) + key.apply("?")).value(field::bind, stored);
        return natively || field.comparison.ordered();
    }

    static boolean isUpperBound(Qualifier.Operator operator) {
        return operator == Qualifier.Operator.LESS || operator == Qualifier.Operator.LESS_OR_EQUAL;
    }

    private boolean in(List<Field> fields, Set<Tuple> tuples) {
        if (tuples.size() == 1 && fields.size() == 1) {
            return equal(fields.get(0), requireNonNull(tuples.iterator().next().get(0)));
        }
        List<Object[]> keys = storable(fields, tuples);
        if (keys.isEmpty()) {
            sql.add(NEVER);
            return true;
        }
        if (fields.size() == 1 && fields.get(0).comparison.equality() == Comparison.Equality.EITHER_CASE) {
            List.copyOf(keys).forEach(key -> keys.add(new Object[] {((String) key[0]).toUpperCase(Locale.ROOT)}));
            dialect.in(sql, new InList(alias, fields, keys, false));
            return true;
        }
        Set<Comparison.Equality> kinds = EnumSet.of(Comparison.Equality.NATIVE);
        fields.forEach(field -> kinds.add(field.comparison.equality()));
        if (kinds.equals(EnumSet.of(Comparison.Equality.NATIVE, Comparison.Equality.NARROWING))) {
            dialect.in(sql, new InList(alias, fields, keys, false));
            sql.add(" AND ");
        }
        dialect.in(sql, new InList(alias, fields, keys, true));
        return true;
    }

    private static List<Object[]> storable(List<Field> fields, Set<Tuple> tuples) {
        List<Object[]> keys = new ArrayList<>(tuples.size());
        for (Tuple tuple : tuples) {
            Object[] key = new Object[fields.size()];
            int held = 0;
            for (; held < key.length; held++) {
                Object stored = fields.get(held).storable(requireNonNull(tuple.get(held)));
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

    /** Compares two columns, or gives null if that cannot be exact. */
    static @Nullable String columns(
            Field left, String leftAlias, Qualifier.Operator operator, Field right, String rightAlias) {
        if (!isComparable(left) || !isComparable(right) || !areAlike(left, right)) {
            return null;
        }
        String a = leftAlias + left.quoted;
        String b = rightAlias + right.quoted;
        String keyed = left.comparison.key(a) + symbol(operator) + right.comparison.key(b);
        if (operator != Qualifier.Operator.EQUAL) {
            return left.keepsStoreOrder() && right.keepsStoreOrder()
                    ? a + symbol(operator) + b
                    : left.comparison.ordered() && right.comparison.ordered() ? keyed : null;
        }
        boolean same = left.comparison.equality() == right.comparison.equality()
                && left.column.storage() == right.column.storage()
                && (!left.isText() || left.column.typeName().equals(right.column.typeName()));
        return same ? left.equalTo(a, b) : keyed;
    }

    /** Whether the two columns' keys can meet in one comparison. */
    private static boolean areAlike(Field left, Field right) {
        Storage a = left.column.storage();
        Storage b = right.column.storage();
        if (left.isText() && right.isText()) {
            return true;
        }
        boolean sameKeys = left.comparison.key("").equals(right.comparison.key(""));
        if (left.type.isNumber() && a.type.isNumber() && b.type.isNumber()) {
            boolean floating = left.type == ValueType.DOUBLE
                    || right.type == ValueType.DOUBLE
                    || a.type == ValueType.DOUBLE
                    || b.type == ValueType.DOUBLE;
            // Databases disagree on how a long number meets a double.
            return sameKeys && (!floating || (a == b && left.type == right.type));
        }
        return sameKeys && left.type == right.type && a.type == b.type;
    }

    private static String symbol(Qualifier.Operator operator) {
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
