package dev.eof.adaptor.jdbc.dialect.mysql;

import dev.eof.adaptor.jdbc.alter.ColumnType;
import dev.eof.adaptor.jdbc.alter.ValueSql;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.api.value.ValueType;
import java.nio.charset.StandardCharsets;

/** The literals and conversions of MySQL and MariaDB. */
final class MysqlValues extends ValueSql {
    static final String INTRODUCER = "_utf8mb4 ";

    /** Whether a backslash escapes depends on the session's mode, which hexadecimal digits do not. */
    @Override
    public String text(String text) {
        return needsEscapes(text) ? INTRODUCER + literal(text.getBytes(StandardCharsets.UTF_8)) : super.text(text);
    }

    @Override
    protected String cast(String value, ColumnType type) {
        String target = switch (type.kind()) {
            case WHOLE, BOOLEAN -> "SIGNED";
            case DOUBLE -> "DOUBLE";
            case TEXT, CHAR -> "CHAR";
            case BYTES -> "BINARY";
            default -> type.name().replace(" UNSIGNED", "");
        };
        return "CAST(" + value + " AS " + target + ")";
    }

    @Override
    protected String asText(String value) {
        return "CAST(" + value + " AS CHAR CHARACTER SET utf8mb4)";
    }

    /** No one type of decimal has room for both the longest whole numbers and the longest fractions. */
    @Override
    protected String asDecimal(String value, ValueType type) {
        return type == ValueType.STRING || type == ValueType.DOUBLE ? "CAST(" + value + " AS DECIMAL(65, 30))" : value;
    }

    @Override
    protected String asTimestamp(String value) {
        return "CAST(" + value + " AS DATETIME(6))";
    }

    @Override
    protected String concat(String... parts) {
        return "CONCAT(" + String.join(", ", parts) + ")";
    }

    @Override
    protected String sameText(String one, String other) {
        return "HEX(" + one + ") = HEX(" + asText(other) + ")";
    }

    /** MariaDB computes no column with a cast that could round a time, so text goes by way of a number with the right digits. */
    @Override
    public String converted(String value, StoredColumn column, ValueType from, ValueType to, ColumnType type) {
        if (!converts(from, to) || !(to.hasTime() || to == ValueType.DATE)) {
            return super.converted(value, column, from, to, type);
        }
        if (from != ValueType.STRING || to == ValueType.DATE) {
            return cast(value, type);
        }
        String digits = value;
        for (char sign : "-: TZ".toCharArray()) {
            digits = "REPLACE(" + digits + ", '" + sign + "', '')";
        }
        return cast("CAST(" + digits + " AS DECIMAL(20, " + type.scale() + "))", type);
    }
}
