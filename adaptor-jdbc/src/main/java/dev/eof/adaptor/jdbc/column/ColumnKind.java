package dev.eof.adaptor.jdbc.column;

import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import org.jspecify.annotations.Nullable;

/** The kinds of column, each with the type of value that it holds by nature. */
public enum ColumnKind {
    TEXT(ValueType.STRING),
    /** Text that is padded with spaces, which are not part of the value. */
    CHAR(ValueType.STRING),
    /** A type that is read and written as text but compares in its own way: an enum, JSON, a large object. */
    OTHER(ValueType.STRING),
    WHOLE(ValueType.LONG),
    DECIMAL(ValueType.DECIMAL),
    DOUBLE(ValueType.DOUBLE),
    /** A number of single precision. Its value is the shortest decimal that stands for it, so 0.1f is 0.1. */
    FLOAT(ValueType.DOUBLE),
    BOOLEAN(ValueType.BOOLEAN),
    DATE(ValueType.DATE),
    TIME(ValueType.TIME),
    TIMESTAMP(ValueType.DATETIME),
    ZONED(ValueType.INSTANT),
    UUID(ValueType.UUID),
    BYTES(ValueType.BYTES),
    /** Bytes that are padded with zeros. */
    FIXED_BYTES(ValueType.BYTES);

    private final ValueType type;

    ColumnKind(ValueType type) {
        this.type = type;
    }

    /** The type of value that such a column holds by nature. */
    public ValueType type() {
        return type;
    }

    /** The kind for a constant of {@link Types}. */
    static ColumnKind ofJdbcType(int jdbcType) {
        return switch (jdbcType) {
            case Types.VARCHAR, Types.NVARCHAR, Types.LONGVARCHAR, Types.LONGNVARCHAR -> TEXT;
            case Types.CHAR, Types.NCHAR -> CHAR;
            case Types.TINYINT, Types.SMALLINT, Types.INTEGER, Types.BIGINT -> WHOLE;
            case Types.DECIMAL, Types.NUMERIC -> DECIMAL;
            case Types.DOUBLE, Types.FLOAT -> DOUBLE;
            case Types.REAL -> FLOAT;
            case Types.BOOLEAN, Types.BIT -> BOOLEAN;
            case Types.DATE -> DATE;
            case Types.TIME -> TIME;
            case Types.TIMESTAMP -> TIMESTAMP;
            case Types.TIMESTAMP_WITH_TIMEZONE -> ZONED;
            case Types.VARBINARY, Types.LONGVARBINARY, Types.BLOB -> BYTES;
            case Types.BINARY -> FIXED_BYTES;
            default -> OTHER;
        };
    }

    /** Reads a value of this kind's type. */
    public @Nullable Object read(ResultSet row, int at) throws SQLException {
        return switch (this) {
            case TEXT, OTHER -> row.getString(at);
            case CHAR -> unpadded(row.getString(at));
            case WHOLE -> unlessNull(row.getLong(at), row);
            case DECIMAL -> row.getBigDecimal(at);
            case DOUBLE -> unlessNull(row.getDouble(at), row);
            case FLOAT -> unlessNull(Conversions.widen(row.getFloat(at)), row);
            case BOOLEAN -> unlessNull(row.getBoolean(at), row);
            case DATE, TIME, TIMESTAMP, UUID -> row.getObject(at, type.javaClass());
            case ZONED -> {
                OffsetDateTime time = row.getObject(at, OffsetDateTime.class);
                yield time == null ? null : time.toInstant();
            }
            case BYTES, FIXED_BYTES -> row.getBytes(at);
        };
    }

    /** Binds a value of this kind's type. */
    public void bind(PreparedStatement statement, int at, Object value) throws SQLException {
        switch (this) {
            case TEXT, CHAR, OTHER -> statement.setString(at, (String) value);
            case WHOLE -> statement.setLong(at, ((Number) value).longValue());
            case DECIMAL -> statement.setBigDecimal(at, (BigDecimal) value);
            case DOUBLE -> statement.setDouble(at, (Double) value);
            case FLOAT -> statement.setFloat(at, ((Double) value).floatValue());
            case ZONED -> statement.setObject(at, ((Instant) value).atOffset(ZoneOffset.UTC));
            case BYTES, FIXED_BYTES -> statement.setBytes(at, (byte[]) value);
            default -> statement.setObject(at, value);
        }
    }

    /**
     * The JDBC type to bind a null with. A driver that is told the same type every time can keep its prepared
     * statement.
     */
    public int jdbcType() {
        return switch (this) {
            case TEXT, CHAR, OTHER -> Types.VARCHAR;
            case WHOLE -> Types.BIGINT;
            case DECIMAL -> Types.DECIMAL;
            case DOUBLE -> Types.DOUBLE;
            case FLOAT -> Types.REAL;
            case BOOLEAN -> Types.BOOLEAN;
            case DATE -> Types.DATE;
            case TIME -> Types.TIME;
            case TIMESTAMP -> Types.TIMESTAMP;
            case ZONED -> Types.TIMESTAMP_WITH_TIMEZONE;
            case UUID -> Types.OTHER;
            case BYTES, FIXED_BYTES -> Types.VARBINARY;
        };
    }

    private static @Nullable Object unlessNull(Object value, ResultSet row) throws SQLException {
        return row.wasNull() ? null : value;
    }

    private static @Nullable String unpadded(@Nullable String text) {
        if (text == null) {
            return null;
        }
        int end = text.length();
        while (end > 0 && text.charAt(end - 1) == ' ') {
            end--;
        }
        return text.substring(0, end);
    }
}
