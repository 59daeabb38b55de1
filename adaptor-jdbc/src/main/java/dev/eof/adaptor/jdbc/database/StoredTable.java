package dev.eof.adaptor.jdbc.database;

import dev.eof.access.adaptor.TableEffect;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.column.ReferenceSpelling;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.dialect.CatalogReader;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.dialect.Namesakes;
import dev.eof.adaptor.jdbc.dialect.Trigger;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A table as the database had it when its catalog was read. Thread-safe. */
public final class StoredTable {
    private final QualifiedName name;
    private final String quoted;
    private final Dialect dialect;
    private final List<StoredColumn> columns;
    private final List<QualifiedName> columnNames;
    private final Set<TableEffect> effects;
    private final Map<Attribute, MappedColumn> mapped = new ConcurrentHashMap<>();
    private final Map<Table, Set<TableEffect>> effectsByView = new ConcurrentHashMap<>();

    /** The {@link System#nanoTime} from which the catalog should be asked again. */
    private final AtomicLong expiry = new AtomicLong();

    private StoredTable(Dialect dialect, QualifiedName name, List<StoredColumn> columns, Set<TableEffect> effects) {
        this.dialect = dialect;
        this.name = name;
        this.quoted = dialect.quoting().quote(name);
        this.columns = columns;
        this.effects = effects;
        this.columnNames = columns.stream()
                .map(column -> new QualifiedName(null, column.name()))
                .toList();
    }

    /** Reads a table from the catalog. Empty if it has no columns. */
    static Optional<StoredTable> read(Dialect dialect, SqlSession session, QualifiedName found) throws SQLException {
        CatalogReader catalog = dialect.catalog();
        List<StoredColumn> columns = catalog.columns(session, found);
        if (columns.isEmpty()) {
            return Optional.empty();
        }
        Set<TableEffect> effects = EnumSet.of(TableEffect.FILLS_DEFAULTS);
        effects.addAll(catalog.effects(session, found));
        for (Trigger trigger : catalog.triggers(session, found)) {
            effects.add(TableEffect.ALTERS_VALUES);
            if (trigger.mayWriteRows()) {
                effects.add(TableEffect.WRITES_OTHER_ROWS);
            }
        }
        // A computed column is how some databases index an expression or only some of the rows.
        if (columns.stream().anyMatch(StoredColumn::computed)) {
            effects.add(TableEffect.HAS_HIDDEN_UNIQUE_KEYS);
        }
        return Optional.of(new StoredTable(dialect, found, columns, effects));
    }

    public QualifiedName name() {
        return name;
    }

    /** The table's name, ready for SQL. */
    public String quoted() {
        return quoted;
    }

    boolean isSameAs(StoredTable other) {
        return name.equals(other.name) && columns.equals(other.columns) && effects.equals(other.effects);
    }

    void expireAfter(Duration time) {
        expiry.set(System.nanoTime() + time.toNanos());
    }

    /** Whether it has expired. If so, it is given some more time, so that only one caller reads it again. */
    boolean renewIfExpired(Duration time) {
        long due = expiry.get();
        long now = System.nanoTime();
        return now - due >= 0 && expiry.compareAndSet(due, now + time.toNanos());
    }

    /** What writing the table may do to an entity's columns. An account that may only write is told nothing that it would have to read. */
    Set<TableEffect> effects(Table table, Function<Attribute, @Nullable MappedColumn> columnOf) {
        Set<TableEffect> known = effectsByView.get(table);
        if (known != null) {
            return known;
        }
        List<MappedColumn> own =
                table.columns().stream().map(columnOf).filter(Objects::nonNull).toList();
        Set<TableEffect> all = EnumSet.copyOf(effects);
        if (own.stream()
                .anyMatch(column -> column.isRespelled()
                        || column.stored().has(StoredColumn.Trait.SET_ON_UPDATE)
                        || column.stored().computed())) {
            all.add(TableEffect.ALTERS_VALUES);
        }
        if (own.stream().anyMatch(column -> column.stored().has(StoredColumn.Trait.UNREADABLE))) {
            all.removeAll(Set.of(TableEffect.ALTERS_VALUES, TableEffect.WRITES_OTHER_ROWS));
        }
        effectsByView.put(table, Collections.unmodifiableSet(all));
        return Collections.unmodifiableSet(all);
    }

    /** The column that was found for an attribute before, or null. */
    @Nullable
    MappedColumn known(Attribute attribute) {
        return mapped.get(attribute);
    }

    /** Finds an attribute's column, and does not remember it. Returns null if the table has none. */
    @Nullable
    MappedColumn map(Table table, Attribute attribute, ReferenceSpelling spelling) {
        return new Namesakes(dialect)
                .column(table, attribute, columnNames)
                .map(found -> columns.get(columnNames.indexOf(found)))
                .map(stored -> new MappedColumn(
                        dialect.types(),
                        table,
                        attribute,
                        stored,
                        dialect.quoting().quote(stored.name()),
                        spelling))
                .orElse(null);
    }

    MappedColumn remember(MappedColumn column) {
        return mapped.computeIfAbsent(column.attribute(), unused -> column);
    }

    List<QualifiedName> columnNames() {
        return columnNames;
    }
}
