package dev.eof.adaptor.jdbc.dialect;

import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A way to insert rows into some columns of one table that is no statement. It has the effects of an insert. */
public interface RowCopy {
    /** Sends rows, and returns how many the database took. */
    int send(List<@Nullable Object[]> rows) throws SQLException;

    /** Asks the database to end a {@link #send} that another thread is making. */
    void cancel() throws SQLException;
}
