package dev.eof.adaptor.jdbc;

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
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads a result set that no model describes, as values of standard Java classes. */
final class RawResult {
    private final Dialect dialect;
    private final ResultSet result;
    private final List<String> labels = new ArrayList<>();
    private final List<Integer> positions = new ArrayList<>();
    private final List<Storage> storages = new ArrayList<>();
    private final List<Integer> cursorPositions = new ArrayList<>();

    RawResult(Dialect dialect, ResultSet result) throws SQLException {
        this.dialect = dialect;
        this.result = result;
        ResultSetMetaData columns = result.getMetaData();
        for (int i = 1; i <= columns.getColumnCount(); i++) {
            if ("refcursor".equals(columns.getColumnTypeName(i))) {
                cursorPositions.add(i);
            } else {
                labels.add(columns.getColumnLabel(i));
                positions.add(i);
                storages.add(Storage.of(columns.getColumnType(i), String.valueOf(columns.getColumnTypeName(i))));
            }
        }
    }

    /** The next row, or null. The names of the cursors that it holds are added to the queue. */
    SqlResults.@Nullable Row next(Deque<String> cursors) throws SQLException {
        if (!result.next()) {
            return null;
        }
        for (int position : cursorPositions) {
            Optional.ofNullable(result.getString(position)).ifPresent(cursors::add);
        }
        @Nullable Object[] values = new Object[labels.size()];
        for (int i = 0; i < values.length; i++) {
            Storage storage = storages.get(i);
            int at = positions.get(i);
            boolean asDriverSees = storage == Storage.WHOLE || storage == Storage.OTHER;
            Object value = asDriverSees ? result.getObject(at) : dialect.read(storage, result, at);
            values[i] = value == null || isStandard(value) || value instanceof Array
                    ? standard(value)
                    : result.getString(at);
        }
        return new SqlResults.Row(labels, values, !cursorPositions.isEmpty());
    }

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
