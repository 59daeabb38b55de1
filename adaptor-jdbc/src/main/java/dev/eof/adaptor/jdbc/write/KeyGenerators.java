package dev.eof.adaptor.jdbc.write;

import dev.eof.access.adaptor.KeySource;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.database.CatalogCache;
import dev.eof.adaptor.jdbc.database.SqlDatabase;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.StoreException;
import dev.eof.api.model.KeyGenerator;
import dev.eof.api.model.Table;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Finds out how the database makes a table's keys, and draws them from sequences. */
public final class KeyGenerators {
    private final SqlDatabase database;
    private final CatalogCache catalog;

    public KeyGenerators(SqlDatabase database) {
        this.database = database;
        this.catalog = database.catalog();
    }

    public KeySource source(Table table) {
        KeyGenerator asked = table.entity().keyGenerator();
        if (asked == KeyGenerator.SEQUENCE) {
            return database.dialect().catalog().hasSequences() ? KeySource.SEQUENCE : KeySource.COUNTER;
        }
        if (asked != KeyGenerator.AUTO && asked != KeyGenerator.IDENTITY) {
            return KeySource.COUNTER;
        }
        if (sequence(table).isPresent()) {
            return KeySource.SEQUENCE;
        }
        return key(table).stored().generated() ? KeySource.IDENTITY : KeySource.COUNTER;
    }

    /** The first column of a table's primary key. */
    public MappedColumn key(Table table) {
        return catalog.column(table, table.primaryKey().get(0));
    }

    /** The quoted name of the sequence that a table's keys come from, if they come from one. */
    public Optional<String> sequence(Table table) {
        if (!database.dialect().catalog().hasSequences()) {
            return Optional.empty();
        }
        boolean asked = table.entity().keyGenerator() == KeyGenerator.SEQUENCE;
        StoredColumn key = catalog.find(table) == null ? null : key(table).stored();
        if (key != null
                && table.entity().sequence().isEmpty()
                && (key.sequence() != null || (key.generated() && !asked))) {
            return Optional.ofNullable(key.sequence());
        }
        return catalog.sequence(QualifiedName.sequenceOf(table), asked)
                .map(database.dialect().quoting()::quote);
    }

    /** Draws keys from a table's sequence. */
    public List<Long> next(SqlSession session, Table table, int count) throws SQLException {
        String sequence = sequence(table)
                .orElseThrow(
                        () -> new StoreException(
                                "The sequence " + QualifiedName.sequenceOf(table) + " of " + table.entity()
                                        + " does not exist. Create it with `eof schema --create`, or name another with \"sequence\"."));
        List<Long> keys = new ArrayList<>(count);
        while (keys.size() < count) {
            keys.addAll(
                    database.numbers(session, database.dialect().writes().nextValues(sequence, count - keys.size())));
        }
        return keys;
    }
}
