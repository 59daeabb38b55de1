package dev.eof.adaptor.jdbc.migration;

import dev.eof.access.support.ExactConversion;
import dev.eof.access.support.ForbiddingRows;
import dev.eof.adaptor.jdbc.alter.PlannedColumn;
import dev.eof.adaptor.jdbc.alter.PlannedTable;
import dev.eof.adaptor.jdbc.alter.Refusal;
import dev.eof.adaptor.jdbc.alter.SqlTokens;
import dev.eof.adaptor.jdbc.alter.TypeChange;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.api.model.Attribute;
import dev.eof.api.spi.Cursor;
import dev.eof.api.value.Values;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The checks of the rows that only the database can make: that its SQL converts each value as EOF would, and that a unique
 * key holds under its own collations. They are gathered during a plan, and run after it.
 */
final class DataChecks {
    private final Dialect dialect;
    private final MigrationSession sessions;
    private final List<Runnable> checks = new ArrayList<>();

    DataChecks(Dialect dialect, MigrationSession sessions) {
        this.dialect = dialect;
        this.sessions = sessions;
    }

    void run() {
        checks.forEach(Runnable::run);
    }

    private static String keyOf(PlannedTable table) {
        return String.join(", ", table.shownKey());
    }

    private static String shownKey(ResultSet row, int from) throws SQLException {
        List<@Nullable Object> key = new ArrayList<>();
        for (int at = from; at <= row.getMetaData().getColumnCount(); at++) {
            key.add(row.getString(at));
        }
        return ForbiddingRows.shown(key);
    }

    /** Refuses a change if a query has rows for which the mapper gives a key. */
    private void refuseRows(String change, String query, JdbcCalls.Mapper<Optional<String>> fault, String reason) {
        ForbiddingRows faults = new ForbiddingRows();
        try (Cursor<Optional<String>> rows = sessions.rows(change, query, fault)) {
            for (Optional<String> row = rows.next(); row != null; row = rows.next()) {
                row.ifPresent(key -> faults.add(() -> key));
            }
        }
        if (!faults.isEmpty()) {
            throw Refusal.of(change, reason.replace("{rows}", faults.toString()));
        }
    }

    void requireExact(
            PlannedTable table, PlannedColumn column, FoundColumn found, MappedColumn migrated, TypeChange change) {
        checks.add(
                () -> refuseRows(
                        column.changing(),
                        "SELECT " + found.selected() + ", " + change.value() + ", CASE WHEN " + change.guard()
                                + " THEN 1 ELSE 0 END, " + keyOf(table) + " FROM " + table.quoted + " WHERE "
                                + column.quoted + " IS NOT NULL",
                        row -> isExact(row, column.attribute, found, migrated)
                                ? Optional.empty()
                                : Optional.of(shownKey(row, 4)),
                        "the database would not convert the value exactly in {rows}. Mend those rows, or change the column by hand."));
    }

    private static boolean isExact(ResultSet row, Attribute attribute, FoundColumn found, MappedColumn migrated)
            throws SQLException {
        try {
            Object before = found.heldValue(row, 1);
            return before != null
                    && Values.equal(ExactConversion.of(attribute, before), migrated.read(row, 2))
                    && row.getInt(3) == 1;
        } catch (IllegalArgumentException | DateTimeException e) {
            return false;
        }
    }

    /** @param prefixes how much of each column the index has, where zero is all */
    void requireDistinct(String change, PlannedTable table, List<PlannedColumn> columns, List<Integer> prefixes) {
        if (table.isCreated() || columns.stream().anyMatch(column -> column.isAdded() && column.fills.isEmpty())) {
            return;
        }
        List<String> values = new ArrayList<>();
        List<String> labels = new ArrayList<>();
        for (int i = 0; i < columns.size(); i++) {
            String value = columns.get(i).futureValue();
            labels.add("v" + i);
            values.add((prefixes.get(i) > 0 ? "LEFT(" + value + ", " + prefixes.get(i) + ")" : value) + " AS v" + i);
        }
        List<String> keys = new ArrayList<>();
        for (String key : table.shownKey()) {
            values.add(key + " AS k" + keys.size());
            keys.add("r.k" + keys.size());
        }
        String rows = "(SELECT " + String.join(", ", values) + " FROM " + table.quoted + ")";
        String shared = "(SELECT " + String.join(", ", labels) + " FROM " + rows + " s WHERE "
                + String.join(" IS NOT NULL AND ", labels) + " IS NOT NULL GROUP BY " + String.join(", ", labels)
                + " HAVING COUNT(*) > 1)";
        String query = "SELECT " + String.join(", ", keys) + " FROM " + shared + " d JOIN " + rows + " r ON "
                + labels.stream().map(label -> "r." + label + " = d." + label).collect(Collectors.joining(" AND "));
        String reason = "the database takes the values in {rows} for equal"
                + (prefixes.stream().anyMatch(prefix -> prefix > 0)
                        ? ", of which its index holds only the beginning"
                        : "")
                + ". Make them differ, or give the column an exact collation.";
        checks.add(() -> {
            // H2 takes time by the square of the rows for the join, so that runs only to name the rows of a refusal.
            try (Cursor<Boolean> groups = sessions.rows(change, "SELECT 1 FROM " + shared + " d", row -> true)) {
                if (groups.next() == null) {
                    return;
                }
            }
            refuseRows(change, query, row -> Optional.of(shownKey(row, 1)), reason);
        });
    }

    /** Refuses a fill that one of the table's checks would. A check of a column that changes its type is not judged. */
    void requirePassing(PlannedTable table, PlannedColumn column, String check) {
        SqlTokens syntax = SqlTokens.STANDARD;
        if (!syntax.mentions(check, column.name)
                || table.changed().stream().anyMatch(other -> syntax.mentions(check, other.name))) {
            return;
        }
        String filled = table.stored.stream()
                .map(StoredColumn::name)
                .filter(name -> syntax.mentions(check, name)
                        || table.shownKey().contains(dialect.quoting().quote(name)))
                .map(name -> table.named(name)
                                .filter(each -> each.change == null)
                                .map(each -> each.futureValue() + " AS ")
                                .orElse("")
                        + dialect.quoting().quote(name))
                .collect(Collectors.joining(", "));
        checks.add(
                () -> refuseRows(
                        column.filling(),
                        "SELECT " + keyOf(table) + " FROM (SELECT " + filled + " FROM " + table.quoted + " WHERE "
                                + column.quoted + " IS NULL) "
                                + dialect.quoting().quote(table.name.name()) + " WHERE NOT (" + check + ")",
                        row -> Optional.of(shownKey(row, 1)),
                        "a check of the table refuses that in {rows}. Give the attribute another \"default\", or fill those rows first."));
    }

    /** Refuses a change if rows meet a condition. The reason has {@code {rows}} where they are to be named. */
    void requireNone(String change, PlannedTable table, String condition, String reason) {
        checks.add(() -> refuseRows(
                change,
                "SELECT " + keyOf(table) + " FROM " + table.quoted + " WHERE " + condition,
                row -> Optional.of(shownKey(row, 1)),
                reason));
    }
}
