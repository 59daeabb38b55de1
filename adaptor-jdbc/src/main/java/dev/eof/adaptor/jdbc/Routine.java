package dev.eof.adaptor.jdbc;

import dev.eof.api.StoreException;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/**
 * How to call a stored procedure or function.
 *
 * @param sql the call
 * @param parameters every parameter, if the call needs a {@link CallableStatement} for its outputs; otherwise none
 * @param streams whether to read its rows as those of a query
 * @param untyped whether to send the arguments as text, which takes the types that the routine declares
 */
record Routine(String sql, List<Parameter> parameters, boolean streams, boolean untyped) {
    /** A declared parameter. */
    record Parameter(String name, boolean in, boolean out, int jdbcType) {}

    static Routine procedure(Dialect dialect, Name name, List<Parameter> parameters, int arguments) {
        if (parameters.stream().filter(Parameter::in).count() != arguments) {
            throw wrongArguments(name, arguments);
        }
        String call = "CALL " + dialect.quote(name) + "(" + Sql.repeated("?", parameters.size()) + ")";
        return parameters.stream().anyMatch(Parameter::out)
                ? new Routine("{" + call + "}", parameters, false, false)
                : new Routine(call, List.of(), false, false);
    }

    static Routine describedByDriver(Dialect dialect, Connection connection, Name wanted, int arguments)
            throws SQLException {
        DatabaseMetaData metadata = connection.getMetaData();
        String schema = wanted.schema() == null ? StandardCatalog.literal(metadata, connection.getSchema()) : null;
        Jdbc.Mapper<Name> schemaAndName = row -> new Name(row.getString(2), row.getString(3));
        List<Name> all = new ArrayList<>(Jdbc.list(metadata.getProcedures(null, schema, "%"), schemaAndName));
        all.addAll(Jdbc.list(metadata.getFunctions(null, schema, "%"), schemaAndName));
        Name name = wanted.among(all).orElseThrow(() -> missing(wanted));
        List<Parameter> parameters = Jdbc.list(
                        metadata.getProcedureColumns(
                                null,
                                StandardCatalog.literal(metadata, name.schema()),
                                StandardCatalog.literal(metadata, name.name()),
                                "%"),
                        Routine::parameter)
                .stream()
                .filter(parameter -> parameter.in || parameter.out)
                .toList();
        return parameters.stream().anyMatch(Parameter::out)
                ? procedure(dialect, name, parameters, arguments)
                : new Routine(
                        "CALL " + dialect.quote(name) + "(" + Sql.repeated("?", arguments) + ")",
                        List.of(),
                        false,
                        false);
    }

    private static Parameter parameter(ResultSet row) throws SQLException {
        int mode = row.getInt("COLUMN_TYPE");
        boolean both = mode == DatabaseMetaData.procedureColumnInOut;
        return new Parameter(
                row.getString("COLUMN_NAME"),
                both || mode == DatabaseMetaData.procedureColumnIn,
                both || mode == DatabaseMetaData.procedureColumnOut,
                row.getInt("DATA_TYPE"));
    }

    static StoreException missing(Name name) {
        return new StoreException("The database has no procedure or function " + name + ". Check its name and schema.");
    }

    static StoreException wrongArguments(Name name, int arguments) {
        return new StoreException(
                name + " does not take " + arguments + " arguments. Give one for each IN and INOUT parameter.");
    }
}
