package dev.eof.adaptor.jdbc.dialect.sqlite;

import dev.eof.adaptor.jdbc.dialect.WriteSyntax;

/** How SQLite takes inserts and reports new keys. */
final class SqliteWrites extends WriteSyntax {
    @Override
    public boolean insertsManyRows() {
        return true;
    }

    @Override
    public String overridingIdentity() {
        return "";
    }

    @Override
    public boolean returnsKeys() {
        return true;
    }
}
