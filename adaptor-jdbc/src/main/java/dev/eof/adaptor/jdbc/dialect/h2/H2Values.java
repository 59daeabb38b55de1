package dev.eof.adaptor.jdbc.dialect.h2;

import dev.eof.adaptor.jdbc.alter.ValueSql;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.api.value.ValueType;

/** H2's literals and conversions. Its casts to and from a time with a zone use the session's zone, so those go through text. */
final class H2Values extends ValueSql {
    @Override
    public String text(String text) {
        return needsEscapes(text) ? "U&'" + escaped(text, "\\%04x") + "'" : super.text(text);
    }

    @Override
    protected String asDecimal(String value, ValueType type) {
        return "CAST(" + (type == ValueType.DOUBLE ? asText(value) : value) + " AS DECFLOAT)";
    }

    @Override
    protected String decimalText(String value, StoredColumn column) {
        return column.scale() == StoredColumn.ANY
                ? withoutTrailing('.', withoutTrailing('0', asText("CAST(" + value + " AS NUMERIC(1000, 30))")))
                : asText(value);
    }

    @Override
    protected String asTimestamp(String value) {
        return "CAST(" + value + " AS TIMESTAMP(9))";
    }

    @Override
    protected String withoutZone(String value) {
        return asTimestamp("REPLACE(" + asText(value + " AT TIME ZONE 'UTC'") + ", '+00', '')");
    }

    @Override
    protected String withZone(String value) {
        return "CAST(" + asText(value) + " || '+00' AS TIMESTAMP(9) WITH TIME ZONE)";
    }
}
