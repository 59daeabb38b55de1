package dev.eof.adaptor.jdbc.database;

import dev.eof.access.adaptor.TableEffect;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.connection.Connections;
import dev.eof.adaptor.jdbc.connection.SqlFailures;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.dialect.Namesakes;
import dev.eof.adaptor.jdbc.sql.Loan;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.StoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;

/**
 * Keeps what the database's catalog says, from the first time it is needed. What was missing is looked for again, and
 * so is a table that has expired or is in doubt.
 * Thread-safe.
 */
public final class CatalogCache {
    /** How long a change to a table may go unnoticed, if nothing fails because of it. */
    private static final Duration LIFETIME = Duration.ofSeconds(5);

    private final Connections connections;
    private final Dialect dialect;
    private final SqlFailures failures;
    private final CallLimits limits;
    private final Tenancy tenancy = new Tenancy();
    private final ReferenceSpellings spellings;
    private final Map<QualifiedName, StoredTable> tables = new ConcurrentHashMap<>();
    private final Map<QualifiedName, Optional<QualifiedName>> sequences = new ConcurrentHashMap<>();

    CatalogCache(Connections connections, SqlFailures failures, CallLimits limits) {
        this.limits = limits;
        this.connections = connections;
        this.dialect = connections.dialect();
        this.failures = failures;
        this.spellings = new ReferenceSpellings(dialect.types(), this::find);
    }

    /** Returns null if the database has no such table. */
    public @Nullable StoredTable find(Table table) {
        QualifiedName wanted = QualifiedName.of(table);
        StoredTable stored = tables.get(wanted);
        return stored != null ? stored : load(table, null);
    }

    /**
     * Looks for a table again, and forgets its sequence. Meanwhile others find what was known, so that no transaction
     * needs a second connection to read it anew.
     */
    public @Nullable StoredTable reload(Table table) {
        QualifiedName wanted = QualifiedName.of(table);
        sequences.remove(QualifiedName.sequenceOf(table));
        return load(table, tables.get(wanted));
    }

    private @Nullable StoredTable load(Table table, @Nullable StoredTable known) {
        QualifiedName wanted = QualifiedName.of(table);
        return keep(wanted, ask(wanted, session -> read(session, table)), known);
    }

    /** A table that has not changed keeps what has been worked out for it. */
    private @Nullable StoredTable keep(QualifiedName wanted, Optional<StoredTable> found, @Nullable StoredTable known) {
        StoredTable stored = found.map(fresh -> known != null && known.isSameAs(fresh) ? known : fresh)
                .orElse(null);
        if (stored != null) {
            stored.expireAfter(LIFETIME);
            tables.put(wanted, stored);
        } else if (known != null) {
            tables.remove(wanted, known);
        }
        return stored;
    }

    /** Whether the caller should {@link #refresh} a table. Of several who ask together, only one is told to. */
    public boolean isDue(Table table) {
        StoredTable known = tables.get(QualifiedName.of(table));
        return known != null && known.renewIfExpired(LIFETIME);
    }

    /** Makes a table due, because a request failed in a way that a change to it would explain. */
    public void doubt(Table table) {
        Optional.ofNullable(tables.get(QualifiedName.of(table))).ifPresent(known -> known.expireAfter(Duration.ZERO));
    }

    /**
     * Reads a table again, and tells whether it has changed.
     *
     * @param session the caller's own, if it holds one
     */
    public boolean refresh(Table table, @Nullable SqlSession session) throws SQLException {
        QualifiedName wanted = QualifiedName.of(table);
        StoredTable known = tables.get(wanted);
        return known != (session == null ? load(table, known) : keep(wanted, read(session, table), known));
    }

    /** What writing a table may do. One that is missing does nothing, and the write reports it. */
    public Set<TableEffect> effects(Table table) {
        StoredTable stored = find(table);
        return stored == null ? Set.of() : stored.effects(table, attribute -> map(stored, table, attribute));
    }

    /** Finds an attribute's column. Returns null if the table has none. */
    @Nullable
    MappedColumn map(StoredTable stored, Table table, Attribute attribute) {
        MappedColumn known = stored.known(attribute);
        if (known != null) {
            return known;
        }
        MappedColumn found = spellings.map(stored, table, attribute);
        return found == null ? null : stored.remember(found);
    }

    /** Whether {@link #find} would take a connection from a pool that may have none left. */
    public boolean needsPoolFor(Table table) {
        return !connections.hasCatalogConnection() && !tables.containsKey(QualifiedName.of(table));
    }

    /** Looks for a table on the caller's own session, and keeps what it finds. Returns whether the table exists. */
    public boolean loadOn(SqlSession session, Table table) throws SQLException {
        QualifiedName wanted = QualifiedName.of(table);
        return keep(wanted, read(session, table), null) != null;
    }

    private Optional<StoredTable> read(SqlSession session, Table table) throws SQLException {
        QualifiedName found = locate(session, table);
        return found == null ? Optional.empty() : StoredTable.read(dialect, session, found);
    }

    private @Nullable QualifiedName locate(SqlSession session, Table table) throws SQLException {
        Loan loan = session.loan();
        if (loan != null) {
            // A command of the transaction may have brought back settings that cut a result short.
            loan.serveCatalog();
        }
        QualifiedName found = new Namesakes(dialect).table(session, table).orElse(null);
        tenancy.confirm(session, QualifiedName.of(table), found);
        return found;
    }

    /** Throws if a lent connection would find another table under this one's name. */
    void requireSameTable(SqlSession session, Table table) throws SQLException {
        QualifiedName wanted = QualifiedName.of(table);
        if (!tenancy.isConfirmed(session, wanted)) {
            locate(session, table);
        }
    }

    /** Throws {@link StoreException} if the database has no such table. */
    public StoredTable table(Table table) {
        StoredTable stored = find(table);
        if (stored == null) {
            throw new StoreException("The table " + table + " of " + table.entity() + " does not exist in "
                    + failures.storeName() + ". "
                    + (table.formerNames().isEmpty()
                            ? SqlFailures.CREATE_IT
                            : "Run `eof migrate` to rename or create it."));
        }
        return stored;
    }

    public MappedColumn column(Table table, Attribute attribute) {
        MappedColumn known = table(table).known(attribute);
        return known != null ? known : columns(table, List.of(attribute)).get(0);
    }

    /**
     * Finds the columns of attributes. Throws {@link StoreException} if one is missing even after the table is read
     * again.
     */
    public List<MappedColumn> columns(Table table, List<Attribute> attributes) {
        StoredTable stored = table(table);
        List<MappedColumn> columns = new ArrayList<>(attributes.size());
        for (Attribute attribute : attributes) {
            MappedColumn column = map(stored, table, attribute);
            if (column == null) {
                tables.remove(QualifiedName.of(table));
                stored = table(table);
                column = map(stored, table, attribute);
            }
            if (column == null) {
                throw new StoreException("The table " + table + " has no column " + attribute.externalName() + " for "
                        + attribute + ". Add it with `eof migrate`, or set \"externalName\" to one of "
                        + stored.columnNames() + ".");
            }
            columns.add(column);
        }
        return columns;
    }

    /** Finds a sequence's exact name. That there is none is remembered too, unless the sequence is required. */
    public Optional<QualifiedName> sequence(QualifiedName wanted, boolean required) {
        Optional<QualifiedName> found = sequences.getOrDefault(wanted, Optional.empty());
        if (found.isEmpty() && (required || !sequences.containsKey(wanted))) {
            found = ask(wanted, session -> wanted.among(dialect.catalog().sequences(session, wanted)));
            sequences.put(wanted, found);
        }
        return found;
    }

    /** Drops what is known, because the schema may have changed. */
    public void forget() {
        tables.clear();
        sequences.clear();
    }

    /** Reads the catalog without the cache. The name says what is looked up, for the message of a failure. */
    public <T> T ask(QualifiedName about, Connections.Work<T> work) {
        try {
            return connections.readCatalog(session -> limits.step(session, () -> work.with(session)));
        } catch (SQLException | JdbiException e) {
            throw failures.of(e, "look up " + about, null);
        }
    }
}
