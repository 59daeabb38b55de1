package dev.eof.adaptor.jdbc.dialect.standard;

import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.util.List;

/** The types of column that a driver lists. */
record ListedTypes(List<Type> types) {
    /**
     * One type.
     *
     * @param name its name, in which empty parentheses may mark the place of a width
     * @param precision the most characters, bytes or digits
     */
    record Type(int jdbcType, String name, long precision) {}

    static ListedTypes of(DatabaseMetaData metadata) throws SQLException {
        return new ListedTypes(JdbcCalls.list(metadata.getTypeInfo(), row -> {
            String name = row.getString("TYPE_NAME");
            return new Type(row.getInt("DATA_TYPE"), name, row.getLong("PRECISION"));
        }));
    }

    /** The largest precision of a JDBC type, within a limit that also stands in for an unknown one. */
    int widest(int jdbcType, int limit) {
        return (int) Math.min(
                limit,
                types.stream()
                        .filter(type -> type.jdbcType == jdbcType && type.precision > 0)
                        .mapToLong(Type::precision)
                        .max()
                        .orElse(limit));
    }

    /** Spells a type with a width. The standard name is used unless the driver shows where the width goes in its own. */
    String sized(int jdbcType, String standardName, int width) {
        return types.stream()
                .filter(type -> type.jdbcType == jdbcType && type.name.contains("()"))
                .map(Type::name)
                .findFirst()
                .orElse(standardName + "()")
                .replace("()", "(" + width + ")");
    }
}
