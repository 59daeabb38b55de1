package dev.eof.adaptor.jdbc.command;

import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.TypeMapping;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.sql.Routine;
import dev.eof.api.value.ValueType;
import java.sql.Array;
import java.sql.CallableStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Reads a result set that no model describes, as values of standard Java classes. */
final class RawResult {
    private final TypeMapping types;
    private final ResultSet result;
    private final List<String> labels = new ArrayList<>();
    private final List<Integer> positions = new ArrayList<>();
    private final List<ColumnKind> kinds = new ArrayList<>();

    /** For the position of each column that names cursors, the function from a name to the query that reads it. */
    private final Map<Integer, UnaryOperator<String>> cursorColumns = new LinkedHashMap<>();

    RawResult(Dialect dialect, ResultSet result) throws SQLException {
        this.types = dialect.types();
        this.result = result;
        ResultSetMetaData columns = result.getMetaData();
        for (int i = 1; i <= columns.getColumnCount(); i++) {
            String typeName = String.valueOf(columns.getColumnTypeName(i));
            UnaryOperator<String> cursorQuery = dialect.queries().cursorQuery(typeName);
            if (cursorQuery != null) {
                cursorColumns.put(i, cursorQuery);
            } else {
                labels.add(columns.getColumnLabel(i));
                positions.add(i);
                kinds.add(types.kind(columns.getColumnType(i), typeName.toLowerCase(Locale.ROOT)));
            }
        }
    }

    /**
     * Returns the next row, or null at the end. For each cursor that the row names, it queues the query that reads it.
     */
    SqlResults.@Nullable Row next(Deque<String> cursorQueries) throws SQLException {
        if (!result.next()) {
            return null;
        }
        for (Map.Entry<Integer, UnaryOperator<String>> column : cursorColumns.entrySet()) {
            Optional.ofNullable(result.getString(column.getKey()))
                    .map(column.getValue())
                    .ifPresent(cursorQueries::add);
        }
        @Nullable Object[] values = new Object[labels.size()];
        for (int i = 0; i < values.length; i++) {
            ColumnKind kind = kinds.get(i);
            int at = positions.get(i);
            boolean asDriverSees = kind == ColumnKind.WHOLE || kind == ColumnKind.OTHER;
            Object value = asDriverSees ? result.getObject(at) : types.read(kind, result, at);
            values[i] = value == null || isStandard(value) || value instanceof Array
                    ? standard(value)
                    : result.getString(at);
        }
        return new SqlResults.Row(labels, values, !cursorColumns.isEmpty());
    }

    /** Reads a call's output parameters as one row. */
    static SqlResults.Row outputs(CallableStatement call, List<Routine.Parameter> parameters, boolean aside)
            throws SQLException {
        List<String> names = new ArrayList<>();
        List<@Nullable Object> values = new ArrayList<>();
        for (int i = 0; i < parameters.size(); i++) {
            if (parameters.get(i).out()) {
                Object value = call.getObject(i + 1);
                names.add(parameters.get(i).name());
                // A Timestamp has passed through the JVM's zone.
                values.add(value instanceof Timestamp ? call.getObject(i + 1, LocalDateTime.class) : standard(value));
            }
        }
        return new SqlResults.Row(names, values.toArray(), aside);
    }

    private static boolean isStandard(Object value) {
        return value instanceof Number || ValueType.of(value) != null;
    }

    private static @Nullable Object standard(@Nullable Object value) throws SQLException {
        if (value instanceof Array array && array.getArray() instanceof Object[] elements) {
            List<@Nullable Object> list = new ArrayList<>();
            for (Object element : elements) {
                list.add(standard(element));
            }
            return Collections.unmodifiableList(list);
        }
        if (value instanceof Short || value instanceof Byte) {
            return ((Number) value).intValue();
        }
        if (value instanceof java.sql.Date date) {
            return date.toLocalDate();
        }
        if (value instanceof Time time) {
            return time.toLocalTime();
        }
        return value == null || isStandard(value) ? value : value.toString();
    }
}
