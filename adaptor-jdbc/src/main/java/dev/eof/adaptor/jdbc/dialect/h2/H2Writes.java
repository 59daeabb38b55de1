package dev.eof.adaptor.jdbc.dialect.h2;

import dev.eof.access.adaptor.Write;
import dev.eof.adaptor.jdbc.dialect.WriteSyntax;
import dev.eof.adaptor.jdbc.sql.Sql;

/** Draws many keys from an H2 sequence in one query, and has the driver report the rows that it writes. */
final class H2Writes extends WriteSyntax {
    @Override
    public Sql nextValues(String sequence, int count) {
        return new Sql().add("SELECT NEXT VALUE FOR " + sequence + " FROM SYSTEM_RANGE(1, " + count + ")");
    }

    @Override
    public boolean returnsRows(Write write) {
        return true;
    }
}
