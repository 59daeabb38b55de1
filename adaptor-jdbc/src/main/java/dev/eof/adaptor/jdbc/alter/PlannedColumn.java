package dev.eof.adaptor.jdbc.alter;

import static java.util.Objects.requireNonNull;

import dev.eof.access.support.ExactConversion;
import dev.eof.adaptor.jdbc.column.Conversions;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.sql.Quoting;
import dev.eof.api.model.Attribute;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One column of a table, as it is and as a migration will leave it. The planner fills it in. */
public final class PlannedColumn {
    /** A literal for the rows that have some literals in other columns. */
    public record Filling(String value, Map<PlannedColumn, String> where) {}

    public final Attribute attribute;

    /** Null if the column is yet to be added. */
    public final @Nullable StoredColumn stored;

    /** Its name until columns are renamed, which is after every other change to them. */
    public final String name;

    public final String quoted;
    public final List<Filling> fills = new ArrayList<>();

    /** Its name in the end. */
    public String finalName;

    /** The type of a column that is added or changed. */
    public @Nullable ColumnType newType;

    /** The column with that type. */
    public @Nullable StoredColumn retyped;

    public @Nullable TypeChange change;

    /** Whether it is to refuse null; null to leave that alone. */
    public @Nullable Boolean required;

    public PlannedColumn(Attribute attribute, @Nullable StoredColumn stored, String name, Quoting quoting) {
        this.attribute = attribute;
        this.stored = stored;
        this.name = name;
        this.finalName = name;
        this.quoted = quoting.quote(name);
    }

    /** The column as it will be. */
    public StoredColumn future() {
        return requireNonNull(retyped != null ? retyped : stored).withName(finalName);
    }

    /** A key that EOF makes up for a table without one has no column, and gets none. */
    public boolean isAdded() {
        return stored == null && newType != null;
    }

    public boolean isRenamed() {
        return !finalName.equals(name);
    }

    /** The value that an added column has in every row, and keeps as its default; null if there is none. */
    public @Nullable String constant() {
        return isAdded() && !fills.isEmpty() && fills.get(0).where.isEmpty() ? fills.get(0).value : null;
    }

    /** Whether its values become of another sort, so that SQL which names the column may lose its meaning. */
    public boolean changesSort() {
        return change != null && !sortOf(change.from()).equals(sortOf(Conversions.typeOf(attribute)));
    }

    /** Names the sorts of values within which the databases compare and convert by themselves. */
    public static String sortOf(ValueType type) {
        return switch (type) {
            case INT, LONG, DECIMAL, DOUBLE -> "number";
            case DATE, DATETIME, INSTANT -> "moment";
            case STRING, OBJECT_ID -> "text";
            default -> type.toString();
        };
    }

    /** The expression for what a row that has not been changed yet will hold in the end. */
    public String futureValue() {
        String value = change != null ? change.value() : isAdded() ? "NULL" : quoted;
        return fills.isEmpty() ? value : "COALESCE(" + value + ", " + fillValue(PlannedColumn::futureValue) + ")";
    }

    /** The expression for what a row is filled with, given those for the columns that tell rows apart. */
    public String fillValue(Function<PlannedColumn, String> valueOf) {
        StringBuilder cases = new StringBuilder();
        for (Filling fill : fills) {
            if (fill.where.isEmpty()) {
                return cases.isEmpty() ? fill.value : "CASE" + cases + " ELSE " + fill.value + " END";
            }
            cases.append(" WHEN ")
                    .append(condition(fill, valueOf))
                    .append(" THEN ")
                    .append(fill.value);
        }
        return "CASE" + cases + " END";
    }

    /** The condition that picks the rows of a fill. */
    public static String condition(Filling fill, Function<PlannedColumn, String> valueOf) {
        return fill.where.entrySet().stream()
                .map(test -> valueOf.apply(test.getKey())
                        + (test.getValue().equals("NULL") ? " IS " : " = ")
                        + test.getValue())
                .collect(Collectors.joining(" AND "));
    }

    /** The change of its type, as a phrase. */
    public String changing() {
        return "change " + attribute + " to " + ExactConversion.typeOf(attribute);
    }

    public String adding() {
        return "add " + attribute + (fills.isEmpty() ? "" : ", filled with its default");
    }

    public String filling() {
        return "fill the nulls of " + attribute + " with its default";
    }

    public String requiring() {
        return "make " + attribute + (Boolean.TRUE.equals(required) ? " required" : " optional");
    }

    public String renaming() {
        return "rename " + name + " to " + attribute.externalName() + " for " + attribute;
    }
}
