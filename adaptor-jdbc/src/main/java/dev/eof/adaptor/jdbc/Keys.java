package dev.eof.adaptor.jdbc;

import dev.eof.access.adaptor.KeySource;
import dev.eof.api.StoreException;
import dev.eof.api.model.KeyGenerator;
import dev.eof.api.model.Table;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Finds out how the database makes a table's keys, and draws them from sequences. */
final class Keys {
    private final Store store;
    private final Catalog catalog;

    Keys(Store store) {
        this.store = store;
        this.catalog = store.catalog;
    }

    /** The sequence that the model names, or else the root table's name with {@code _seq}. */
    static Name sequenceName(Table table) {
        Name root = Name.of(table.entity().root().table());
        return table.entity()
                .sequence()
                .map(name -> Name.parse(name, root.schema()))
                .orElse(new Name(root.schema(), root.name() + "_seq"));
    }

    KeySource source(Table table) {
        KeyGenerator asked = table.entity().keyGenerator();
        if (asked == KeyGenerator.SEQUENCE) {
            return store.dialect.hasSequences() ? KeySource.SEQUENCE : KeySource.COUNTER;
        }
        if (asked != KeyGenerator.AUTO && asked != KeyGenerator.IDENTITY) {
            return KeySource.COUNTER;
        }
        if (sequence(table).isPresent()) {
            return KeySource.SEQUENCE;
        }
        return key(table).column.generated() ? KeySource.IDENTITY : KeySource.COUNTER;
    }

    Field key(Table table) {
        return catalog.field(table, table.primaryKey().get(0));
    }

    /** The SQL name of the sequence that a table's keys come from. */
    Optional<String> sequence(Table table) {
        if (!store.dialect.hasSequences()) {
            return Optional.empty();
        }
        boolean asked = table.entity().keyGenerator() == KeyGenerator.SEQUENCE;
        Column key = catalog.find(table) == null ? null : key(table).column;
        if (key != null
                && table.entity().sequence().isEmpty()
                && (key.sequence() != null || (key.generated() && !asked))) {
            return Optional.ofNullable(key.sequence());
        }
        return catalog.sequence(sequenceName(table), asked).map(store.dialect::quote);
    }

    List<Long> next(Connection connection, Table table, int count) throws SQLException {
        String sequence = sequence(table)
                .orElseThrow(() -> new StoreException("The sequence " + sequenceName(table) + " of " + table.entity()
                        + " does not exist. Create it with `eof schema --create`, or name another with \"sequence\"."));
        List<Long> keys = new ArrayList<>(count);
        while (keys.size() < count) {
            keys.addAll(numbers(store, connection, store.dialect.nextValues(sequence, count - keys.size())));
        }
        return keys;
    }

    static List<Long> numbers(Store store, Connection connection, Sql sql) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(sql.text())) {
            sql.bind(statement);
            return store.watch(statement, () -> Jdbc.list(statement.executeQuery(), row -> row.getLong(1)));
        }
    }
}
