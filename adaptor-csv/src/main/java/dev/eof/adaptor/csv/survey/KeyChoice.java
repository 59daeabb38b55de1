package dev.eof.adaptor.csv.survey;

import dev.eof.access.adaptor.TableDescription;
import dev.eof.access.support.KeyRule;
import dev.eof.adaptor.csv.format.CsvRecord;
import dev.eof.adaptor.csv.format.Records;
import dev.eof.api.value.ValueType;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Picks the column of a file that serves as its primary key. */
final class KeyChoice {
    /** Amounts and flags may happen to differ in every row, but they identify nothing. */
    private static final Set<ValueType> NEVER_KEYS = EnumSet.of(ValueType.DECIMAL, ValueType.BOOLEAN);

    private KeyChoice() {}

    /** Returns a column in which every row has a value of its own, or nothing if there is none. */
    static Optional<ColumnSurvey> among(List<ColumnSurvey> columns, TableDescription.Name table) {
        List<ColumnSurvey> candidates = columns.stream()
                .filter(column -> !column.hasGaps() && !NEVER_KEYS.contains(column.type()))
                .toList();
        return KeyRule.choose(
                candidates, KeyRule.RowsSeen.ALL, column -> table.suggestsKey(column.header()), KeyChoice::isUnique);
    }

    private static boolean isUnique(ColumnSurvey column) {
        DistinctTexts texts = new DistinctTexts();
        Records records = column.records();
        for (CsvRecord fields = records.next(); fields != null; fields = records.next()) {
            Object value = column.read(fields, records.line());
            if (value == null || !texts.add(ValueType.format(value))) {
                return false;
            }
        }
        return texts.allDiffer();
    }
}
