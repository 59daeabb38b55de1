package dev.eof.adaptor.jdbc.database;

import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.api.model.Table;
import java.sql.SQLException;
import java.util.function.Function;
import java.util.function.Supplier;

/** Keeps the cached catalog current for one channel's requests, reading it on that channel's connection where it must. */
public final class ChannelCatalog {
    private final SqlDatabase database;
    private final ChannelSession channel;

    public ChannelCatalog(SqlDatabase database, ChannelSession channel) {
        this.database = database;
        this.channel = channel;
    }

    /** Writes a query, and writes it again if it has left out a value for a column that has since been widened. */
    public Sql current(Table table, Supplier<Sql> writer) {
        return current(table, writer, sql -> sql);
    }

    /** The same for something that has a query in it. */
    public <T> T current(Table table, Supplier<T> writer, Function<T, Sql> sqlOf) {
        refreshIfDue(table);
        T written = writer.get();
        boolean changed = false;
        for (Table doubted : sqlOf.apply(written).doubted()) {
            changed |= refresh(doubted);
        }
        return changed ? writer.get() : written;
    }

    /** Changes to the schema that are not committed must not be cached. */
    private boolean seesOwnSchema() {
        return channel.transaction() != null && channel.mayHaveChangedSchema();
    }

    private void refreshIfDue(Table table) {
        if (!seesOwnSchema() && database.catalog().isDue(table)) {
            refresh(table);
        }
    }

    /** Reads a table's catalog again, and tells whether it has changed. */
    public boolean refresh(Table table) {
        return !seesOwnSchema()
                && channel.guarded(null, () -> {
                    try {
                        return database.catalog().refresh(table, channel.transaction());
                    } catch (SQLException e) {
                        throw database.failure(e, "look up " + table, table);
                    }
                });
    }

    /** Reads a table's columns on the transaction's own connection, where a second one might never come. */
    public void lookUp(Table table) {
        if (!channel.mayHaveChangedSchema() && database.catalog().needsPoolFor(table)) {
            channel.request("look up", table, session -> database.catalog().loadOn(session, table));
        }
        refreshIfDue(table);
    }
}
