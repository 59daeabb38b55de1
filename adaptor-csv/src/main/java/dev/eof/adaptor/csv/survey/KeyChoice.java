package dev.eof.adaptor.csv.survey;

import dev.eof.access.adaptor.TableDescription;
import dev.eof.access.support.KeyRule;
import dev.eof.adaptor.csv.format.CsvRecord;
import dev.eof.adaptor.csv.format.Records;
import dev.eof.adaptor.csv.spelling.ColumnName;
import dev.eof.api.value.ValueType;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** Picks the column of a file that serves as its primary key. */
final class KeyChoice {
    /** Amounts and flags may happen to differ in every row, but they identify nothing. */
    private static final Set<ValueType> NEVER_KEYS = EnumSet.of(ValueType.DECIMAL, ValueType.DOUBLE, ValueType.BOOLEAN);

    private static final Set<String> IDENTIFIERS =
            Set.of("id", "key", "code", "no", "nr", "number", "nummer", "uuid", "guid", "sku", "isbn", "ean");
    private static final Set<String> QUANTITIES = Set.of(
            "quantity",
            "qty",
            "count",
            "amount",
            "total",
            "sum",
            "price",
            "cost",
            "value",
            "score",
            "age",
            "size",
            "weight",
            "height",
            "length",
            "stock",
            "balance",
            "salary",
            "population",
            "menge",
            "anzahl",
            "betrag");

    private KeyChoice() {}

    /** A column in which every row has a value of its own, or else the row's position. */
    static TableDescription.Keys among(List<ColumnSurvey> columns, TableDescription.Name table) {
        List<ColumnSurvey> candidates = columns.stream()
                .filter(column -> !column.hasGaps() && !NEVER_KEYS.contains(column.type()))
                .filter(column -> table.suggestsKey(column.header()) || namesAnIdentifier(column) || leads(column))
                .sorted(Comparator.comparing(column -> !namesOwnIdentifier(column, table)))
                .toList();
        return KeyRule.choose(
                        candidates,
                        KeyRule.RowsSeen.ALL,
                        column -> table.suggestsKey(column.header()),
                        column -> column.counts() || isUnique(column))
                .map(column ->
                        TableDescription.Keys.of(List.of(column.header())).asGuess())
                .orElse(TableDescription.Keys.of(List.of(TableDescription.POSITION)));
    }

    private static boolean namesAnIdentifier(ColumnSurvey column) {
        List<String> words = ColumnName.of(column.header()).words();
        return !words.isEmpty() && IDENTIFIERS.contains(words.get(words.size() - 1));
    }

    /** In a file of orders, {@code code} and {@code order no} are the orders' own, and {@code customer no} is not. */
    private static boolean namesOwnIdentifier(ColumnSurvey column, TableDescription.Name table) {
        List<String> words = ColumnName.of(column.header()).words();
        return namesAnIdentifier(column)
                && table.suggestsKey(String.join(" ", words.subList(0, words.size() - 1)) + " id");
    }

    /**
     * A key cannot be edited, so differing by chance is not enough. People put what a row is about first, and if that
     * is a number, they count with it.
     */
    private static boolean leads(ColumnSurvey column) {
        return column.isFirst()
                && (!column.type().isNumber()
                        || (column.counts() && !ColumnName.of(column.header()).hasAny(QUANTITIES)));
    }

    private static boolean isUnique(ColumnSurvey column) {
        DistinctTexts texts = new DistinctTexts();
        Records records = column.records();
        for (CsvRecord fields = records.next(); fields != null; fields = records.next()) {
            Object value = column.read(fields, records.line());
            if (!column.isEmptyLine(fields) && (value == null || !texts.add(ValueType.format(value)))) {
                return false;
            }
        }
        return texts.allDiffer();
    }
}
