package dev.eof.adaptor.jdbc.alter;

import dev.eof.api.value.ValueType;
import org.jspecify.annotations.Nullable;

/**
 * How one column's values get their new type.
 *
 * @param from the type of the values that it holds now
 * @param value the expression for a row's new value
 * @param guard the condition that a row's value survives; null if the database's own conversion is exact or fails
 * @param newDefault the constant that replaces the column's default; null to leave that alone
 */
public record TypeChange(
        ValueType from,
        ColumnType type,
        String value,
        @Nullable String guard,
        @Nullable String newDefault) {}
