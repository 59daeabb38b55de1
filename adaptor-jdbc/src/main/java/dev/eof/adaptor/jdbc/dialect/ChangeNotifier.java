package dev.eof.adaptor.jdbc.dialect;

import dev.eof.access.adaptor.ChangeFeed;
import dev.eof.access.adaptor.Write;
import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.StoreException;
import dev.eof.api.model.Table;
import java.sql.SQLException;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/** Tells other processes which rows an adaptor writes, and hears what they write. Thread-safe. */
public interface ChangeNotifier {
    /** The statement that announces a write. It runs in the write's transaction. */
    Sql announcement(Write write);

    /** The same for a write that may have changed any row of a table. */
    Sql announcementOfAnyRow(Table table);

    /**
     * Opens a feed of other adaptors' writes. The feed closes its sessions, even if it fails to open.
     *
     * @param sessions opens a session in auto-commit mode, which may be kept for long
     * @param failure turns a driver's exception into the one to throw
     */
    ChangeFeed listen(
            Supplier<SqlSession> sessions, List<Table> tables, Function<SQLException, StoreException> failure);
}
