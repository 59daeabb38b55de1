package dev.eof.adaptor.jdbc.sql;

import java.sql.CallableStatement;
import java.util.List;

/**
 * How to call a stored procedure or function.
 *
 * @param sql the call
 * @param parameters every parameter, if the call needs a {@link CallableStatement} for its outputs; otherwise none
 * @param streams whether to read its rows as those of a query
 * @param untyped whether to send the arguments as text, which takes the types that the routine declares
 */
public record Routine(String sql, List<Parameter> parameters, boolean streams, boolean untyped) {
    /** A declared parameter. */
    public record Parameter(String name, boolean in, boolean out, int jdbcType) {}
}
