package dev.eof.adaptor.jdbc.migration;

import static java.util.Objects.requireNonNull;

import dev.eof.access.adaptor.ExistingTable;
import dev.eof.access.adaptor.ExistingTable.Standing;
import dev.eof.access.adaptor.StoredValue;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.adaptor.TableEffect;
import dev.eof.adaptor.jdbc.alter.ViewText;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.dialect.CatalogReader;
import dev.eof.adaptor.jdbc.dialect.ColumnFit;
import dev.eof.adaptor.jdbc.dialect.DetachedKeys;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Index;
import dev.eof.api.model.KeyGenerator;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Join;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A table as the catalog showed it when it was found. Its keys and indexes are read when they are first asked for. */
final class FoundTable implements ExistingTable {
    /** The indexes and keys of a table, among which the primary key is an index. */
    private record Keys(List<CatalogReader.Index> indexes, List<List<String>> references) {}

    final TableDefinition definition;
    final QualifiedName name;
    final List<StoredColumn> stored;
    final ColumnFit fit;

    private final Dialect dialect;
    private final MigrationSession sessions;
    private final List<String> names;
    private final boolean fixed;
    private final Map<String, FoundColumn> columns = new HashMap<>();
    private @Nullable Keys keys;

    private FoundTable(
            Dialect dialect,
            MigrationSession sessions,
            SqlSession session,
            TableDefinition definition,
            Map<String, QualifiedName> found)
            throws SQLException {
        this.dialect = dialect;
        this.sessions = sessions;
        this.definition = definition;
        this.names = List.copyOf(found.keySet());
        this.name = found.values().iterator().next();
        this.stored = dialect.catalog().columns(session, name);
        this.fixed = dialect.migrations().isFixed(session, name);
        this.fit = dialect.migrations().fit(session, definition, name, stored);
        for (var entry :
                new StoredNames(dialect, session).columns(definition, stored).entrySet()) {
            columns.put(
                    entry.getKey().externalName(),
                    new FoundColumn(dialect, session, definition, fit, fixed, entry.getKey(), entry.getValue()));
        }
    }

    static Optional<FoundTable> find(
            Dialect dialect, MigrationSession sessions, SqlSession session, TableDefinition definition)
            throws SQLException {
        Map<String, QualifiedName> found = new StoredNames(dialect, session).tables(definition.table());
        return found.isEmpty()
                ? Optional.empty()
                : Optional.of(new FoundTable(dialect, sessions, session, definition, found));
    }

    FoundColumn found(Attribute attribute) {
        return requireNonNull(columns.get(attribute.externalName()), attribute::toString);
    }

    @Override
    public List<String> names() {
        return names;
    }

    @Override
    public boolean isFixed() {
        return fixed;
    }

    @Override
    public Optional<Column> column(Attribute attribute) {
        return isViewBetweenNames()
                ? Optional.of(new Column(List.of(attribute.externalName()), Standing.MET, Standing.MET))
                : found(attribute).described();
    }

    /** A view shows no columns between a rename and the step that gives it the new names, which must still be reached. */
    private boolean isViewBetweenNames() {
        return fixed
                && stored.isEmpty()
                && definition.table().entity().model().entities().stream()
                        .flatMap(entity -> entity.tables().stream())
                        .anyMatch(table -> !table.formerNames().isEmpty()
                                || table.columns().stream()
                                        .anyMatch(
                                                column -> !column.formerNames().isEmpty()));
    }

    private Keys keys() {
        if (keys == null) {
            keys = sessions.call("look up the keys of " + name, this::readKeys);
        }
        return keys;
    }

    private Keys readKeys(SqlSession session) throws SQLException {
        CatalogReader catalog = dialect.catalog();
        List<List<String>> references = new ArrayList<>(detachedKeys(session).waitingColumns(name));
        catalog.foreignKeys(session, name).forEach(key -> references.add(key.columns()));
        return new Keys(indexes(session), references);
    }

    List<CatalogReader.Index> indexes(SqlSession session) throws SQLException {
        List<CatalogReader.Index> indexes = new ArrayList<>(dialect.catalog().indexes(session, name));
        List<String> primary = dialect.catalog().primaryKey(session, name);
        if (!primary.isEmpty()
                && indexes.stream()
                        .noneMatch(index -> index.unique() && index.columns().equals(primary))) {
            indexes.add(new CatalogReader.Index("", primary, true, false, "A".repeat(primary.size())));
        }
        return indexes;
    }

    private DetachedKeys detachedKeys(SqlSession session) throws SQLException {
        return new DetachedKeys(
                dialect, session, definition.table().entity().model().name());
    }

    /** The names of the attributes' columns, with one that no column has for each that is missing. */
    private List<String> storedNames(List<Attribute> attributes) {
        return attributes.stream()
                .map(this::found)
                .map(column -> column.stored == null ? "\0" : column.stored.name())
                .toList();
    }

    @Override
    public Standing uniqueKey(List<Attribute> key) {
        List<String> wanted = storedNames(key);
        return fixed
                ? Standing.UNDECLARED
                : standing(keys().indexes.stream()
                        .anyMatch(index -> index.unique() && !index.partial() && wanted.containsAll(index.columns())));
    }

    @Override
    public Standing index(Index index) {
        List<String> wanted = storedNames(index.attributes());
        boolean declared = definition.declaredIndexes().contains(index);
        String ownName = dialect.ddl().indexName(definition.table(), index);
        return fixed
                ? Standing.UNDECLARED
                : standing(keys().indexes.stream()
                        .anyMatch(found -> declared ? found.covers(wanted, index, ownName) : found.beginsWith(wanted)));
    }

    private static Standing standing(boolean met) {
        return met ? Standing.MET : Standing.UNMET;
    }

    @Override
    public boolean hasForeignKey(List<Attribute> columns) {
        Set<String> wanted = Set.copyOf(storedNames(columns));
        return !fixed && keys().references.stream().anyMatch(found -> wanted.equals(Set.copyOf(found)));
    }

    @Override
    public boolean canEnforce(Join key) {
        return !fixed
                && sessions.call(
                        "look up " + key.table(),
                        session -> enforcesKeys(dialect, session, name) && canReferTo(dialect, session, key));
    }

    /** An engine without transactions takes a foreign key, and forgets it. */
    private static boolean enforcesKeys(Dialect dialect, SqlSession session, QualifiedName table) throws SQLException {
        return !dialect.catalog().effects(session, table).contains(TableEffect.IGNORES_ROLLBACK);
    }

    /** Whether a key's target is yet to be created, or is a table that keeps as many columns unique. */
    static boolean canReferTo(Dialect dialect, SqlSession session, Join key) throws SQLException {
        StoredNames storedNames = new StoredNames(dialect, session);
        for (QualifiedName target : storedNames.tables(key.table()).values()) {
            List<List<String>> unique = new ArrayList<>();
            if (enforcesKeys(dialect, session, target) && !dialect.migrations().isFixed(session, target)) {
                unique.add(dialect.catalog().primaryKey(session, target));
                dialect.catalog().indexes(session, target).stream()
                        .filter(index -> index.unique() && !index.partial())
                        .forEach(index -> unique.add(index.columns()));
            }
            if (unique.stream()
                    .noneMatch(columns -> columns.size() == key.to().size()
                            && key.to().stream().allMatch(to -> hasName(to, columns)))) {
                return false;
            }
        }
        return dialect.ddl().canEnforce(key);
    }

    private static boolean hasName(Attribute attribute, List<String> columns) {
        return Stream.concat(Stream.of(attribute.externalName()), attribute.formerNames().stream())
                .anyMatch(name -> columns.stream().anyMatch(name::equalsIgnoreCase));
    }

    @Override
    public List<String> missingParts() {
        return sessions.call("look up " + name, session -> {
            List<String> parts = new ArrayList<>(detachedKeys(session).waitingFor(name));
            if (lacksSequence(session)) {
                parts.add("the sequence " + QualifiedName.sequenceOf(definition.table()));
            }
            dialect.migrations()
                    .renames(session)
                    .mendViews(List.of(), earlierRenaming(session).stream().toList())
                    .keySet()
                    .forEach(view -> parts.add("the new names to the view " + view.name()));
            return parts;
        });
    }

    /** Whether its keys are to come from a sequence that is missing, or still has the name of a former table. */
    boolean lacksSequence(SqlSession session) throws SQLException {
        Entity entity = definition.table().entity();
        StoredColumn key = found(entity.primaryKey().get(0)).stored;
        boolean asked = dialect.ddl().hasSequence(definition);
        if (!dialect.catalog().hasSequences()
                || key == null
                || (entity.sequence().isEmpty() && (key.sequence() != null || (key.generated() && !asked)))) {
            return false;
        }
        StoredNames storedNames = new StoredNames(dialect, session);
        boolean drawn = entity.keyGenerator() == KeyGenerator.AUTO || entity.keyGenerator() == KeyGenerator.IDENTITY;
        return (asked
                        || (drawn
                                && storedNames
                                        .formerSequence(definition.table())
                                        .isPresent()))
                && storedNames
                        .sequence(QualifiedName.sequenceOf(definition.table()))
                        .isEmpty();
    }

    /** The former names that the table and its columns no longer have, but which a view may. */
    Optional<ViewText.Renaming> earlierRenaming(SqlSession session) {
        Table table = definition.table();
        Set<String> tables = new HashSet<>();
        table.formerNames().stream()
                .filter(former -> names.equals(List.of(table.name())))
                .forEach(former -> tables.addAll(List.of(
                        former,
                        new StoredNames(dialect, session)
                                .formerName(table, former)
                                .name())));
        Map<String, String> renamed = new HashMap<>();
        for (Attribute attribute : definition.columns()) {
            StoredColumn column = found(attribute).stored;
            attribute.formerNames().stream()
                    .filter(former ->
                            stored.stream().noneMatch(other -> other.name().equalsIgnoreCase(former)))
                    .forEach(former -> {
                        if (column != null) {
                            renamed.put(former.toLowerCase(Locale.ROOT), column.name());
                        }
                    });
        }
        return tables.isEmpty() && renamed.isEmpty()
                ? Optional.empty()
                : Optional.of(new ViewText.Renaming(name, tables, renamed));
    }

    @Override
    public Cursor<StoredValue[]> rows(List<Attribute> attributes) {
        if (isViewBetweenNames()) {
            return Cursor.of(List.of());
        }
        List<FoundColumn> read = attributes.stream().map(this::found).toList();
        return sessions.rows(
                "read " + name,
                "SELECT " + read.stream().map(FoundColumn::selected).collect(Collectors.joining(", ")) + " FROM "
                        + dialect.quoting().quote(name),
                row -> {
                    StoredValue[] values = new StoredValue[read.size()];
                    for (int i = 0; i < values.length; i++) {
                        values[i] = read.get(i).read(row, i + 1);
                    }
                    return values;
                });
    }

    @Override
    public boolean willHold(List<Attribute> path, Object value) {
        return found(path.get(0)).willHold(value);
    }
}
