package dev.eof.adaptor.jdbc.dialect.mysql;

import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.dialect.WriteSyntax;

/** How MySQL and MariaDB take inserts and batches. */
class MysqlWrites extends WriteSyntax {
    /** Some options of the drivers, such as {@code useBulkStmts}, lose the count of each row. */
    @Override
    public boolean reportsBatches() {
        return false;
    }

    @Override
    public boolean insertsManyRows() {
        return true;
    }

    @Override
    public String overridingIdentity() {
        return "";
    }

    @Override
    public Returning returning() {
        return Returning.IDENTITY_ONLY;
    }

    /** The default of an identity is zero, which the adaptor's sessions store as it is. */
    @Override
    public String askForKey(StoredColumn key) {
        return key.generated() ? "NULL" : super.askForKey(key);
    }
}
