package dev.eof.adaptor.jdbc.migration;

import static java.util.Objects.requireNonNull;

import dev.eof.adaptor.jdbc.alter.PlannedColumn;
import dev.eof.adaptor.jdbc.alter.PlannedTable;
import dev.eof.adaptor.jdbc.alter.Script;
import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.dialect.CatalogReader;
import dev.eof.adaptor.jdbc.dialect.Ddl;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.dialect.KeyAlterations;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Index;
import dev.eof.api.value.ValueType;
import java.sql.SQLException;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** Plans new tables, sequences, indexes and keys. Their statements have the names that hold after all renames. */
final class KeyPlanner {
    private final Dialect dialect;
    private final Ddl ddl;
    private final SqlSession session;
    private final KeyAlterations keys;
    private final DataChecks checks;
    private final Set<String> givenNames = new HashSet<>();
    private final Map<Optional<String>, Set<String>> takenNames = new HashMap<>();
    private final Set<String> madeSchemas = new HashSet<>();
    private final Set<QualifiedName> madeSequences = new HashSet<>();

    KeyPlanner(Dialect dialect, SqlSession session, DataChecks checks) {
        this.dialect = dialect;
        this.ddl = dialect.ddl();
        this.session = session;
        this.keys = dialect.migrations().keys(session);
        this.checks = checks;
    }

    /** What was made for a table or a column that has since been renamed may have the usual name already. */
    private String freeName(PlannedTable table, String usual) throws SQLException {
        Optional<String> schema = Optional.ofNullable(table.name.schema());
        Set<String> taken = takenNames.get(schema);
        if (taken == null) {
            taken = keys.takenNames(table.name);
            takenNames.put(schema, taken);
        }
        String name = usual;
        for (int i = 2;
                taken.contains(name.toLowerCase(Locale.ROOT)) || !givenNames.add(name.toLowerCase(Locale.ROOT));
                i++) {
            name = Ddl.otherName(usual, i);
        }
        return name;
    }

    /** Creates a table's schema, if that is missing. */
    List<Script> createSchema(PlannedTable table) throws SQLException {
        String schema = table.name.schema();
        return schema != null && madeSchemas.add(schema) && !dialect.catalog().hasSchema(session, schema)
                ? List.of(Script.of("create the schema " + schema, ddl.createSchema(schema)))
                : List.of();
    }

    Script createTable(PlannedTable table) {
        String change = "create the table " + table.definition.table();
        keys.requireCreatable(change, table);
        return Script.of(
                change,
                ddl.createTable(
                        table.definition,
                        attribute ->
                                requireNonNull(table.column(attribute).newType).sql()));
    }

    /** Renames or creates the sequence of a table, unless it exists. It runs while the tables have their former names. */
    List<Script> sequence(PlannedTable table, Collection<PlannedTable> all) throws SQLException {
        StoredNames names = new StoredNames(dialect, session);
        QualifiedName wanted = QualifiedName.sequenceOf(table.definition.table());
        if (!madeSequences.add(wanted) || names.sequence(wanted).isPresent()) {
            return List.of();
        }
        QualifiedName name = new QualifiedName(
                Objects.equals(
                                        wanted.schema(),
                                        table.definition.table().schema().orElse(null))
                                && wanted.schema() != null
                        ? table.name.schema()
                        : wanted.schema(),
                wanted.name());
        QualifiedName former = names.formerSequence(table.definition.table()).orElse(null);
        if (former != null) {
            String change = "rename the sequence " + former.name() + " to " + wanted.name();
            return List.of(Script.of(
                    change,
                    dialect.migrations()
                            .renames(session)
                            .renameSequence(change, new QualifiedName(name.schema(), former.name()), name)));
        }
        String change = "create the sequence " + wanted;
        List<String> largest = all.stream()
                .filter(other -> !other.isCreated()
                        && QualifiedName.sequenceOf(other.definition.table()).equals(wanted))
                .map(other -> "COALESCE((SELECT MAX("
                        + other.column(other.definition.table().primaryKey().get(0)).quoted + ") FROM " + other.quoted
                        + "), 0)")
                .toList();
        return List.of(
                largest.isEmpty()
                        ? Script.of(change, ddl.createSequence(name))
                        : Script.of(
                                change,
                                keys.createSequenceAfter(
                                        change, name, "GREATEST(0, " + String.join(", ", largest) + ")")));
    }

    /** The columns of an index as they will be. Refuses one that the database cannot make. */
    private List<StoredColumn> indexable(String change, PlannedTable table, List<PlannedColumn> columns, boolean unique)
            throws SQLException {
        keys.requireIndexable(change, table, columns, unique);
        String tooLarge = keys.tooLargeForIndex(columns);
        if (tooLarge != null) {
            checks.requireNone(
                    change,
                    table,
                    tooLarge,
                    "the values in {rows} are too large for an index. Shorten them, or do without it.");
        }
        return columns.stream().map(PlannedColumn::future).toList();
    }

    Script uniqueKey(String change, PlannedTable table, List<Attribute> key) throws SQLException {
        List<PlannedColumn> columns = table.columns(key);
        List<StoredColumn> indexed = indexable(change, table, columns, true);
        List<Integer> prefixes = ddl.prefixes(indexed);
        if (columns.stream().anyMatch(KeyPlanner::comparesLoosely)
                || prefixes.stream().anyMatch(prefix -> prefix > 0)) {
            checks.requireDistinct(change, table, columns, prefixes);
        }
        String name = freeName(table, ddl.madeUpName(table.definition.table(), key, "key"));
        return Script.of(
                change,
                keys.addUniqueKey(
                        table.finalQuoted(),
                        dialect.quoting().quote(name),
                        ddl.indexed(new Index(key, Set.of()), indexed)));
    }

    private static boolean comparesLoosely(PlannedColumn column) {
        return column.stored != null
                && column.attribute.type() == ValueType.STRING
                && (column.stored.collation() != StoredColumn.Collation.CODE_POINT
                        || column.stored.kind() != ColumnKind.TEXT);
    }

    /** Values that differ may become equal, as the texts 1.0 and 1.00 do, and a default may equal a value in another case. */
    void checkUniqueKeys(PlannedTable table, List<CatalogReader.Index> indexes) {
        for (CatalogReader.Index index : indexes) {
            List<PlannedColumn> columns = index.columns().stream()
                    .flatMap(name -> table.named(name).stream())
                    .toList();
            if (index.unique()
                    && !index.partial()
                    && columns.size() == index.columns().size()) {
                columns.stream()
                        .filter(column -> column.changesSort() || !column.fills.isEmpty())
                        .findFirst()
                        .ifPresent(column -> checks.requireDistinct(
                                column.change != null ? column.changing() : column.filling(),
                                table,
                                columns,
                                Collections.nCopies(columns.size(), 0)));
            }
        }
    }

    Script index(PlannedTable table, Index index) throws SQLException {
        String change = "index " + table.definition.table() + " by " + index;
        List<PlannedColumn> columns = table.columns(index.attributes());
        return Script.of(
                change,
                ddl.createIndex(
                        freeName(table, ddl.indexName(table.definition.table(), index)),
                        index,
                        table.finalQuoted(),
                        indexable(change, table, columns, false)));
    }

    Script foreignKey(PlannedTable table, PlannedTable.Reference reference) throws SQLException {
        keys.requireAlike(table, reference);
        PlannedTable target = reference.target();
        String quotedTarget = table.definition.table().schema().isPresent()
                        && target.definition.table().schema().isEmpty()
                ? keys.quotedTarget(table.name, new QualifiedName(target.name.schema(), target.finalName))
                : target.finalQuoted();
        return Script.of(
                reference.description(),
                ddl.addForeignKey(
                        freeName(
                                table,
                                ddl.madeUpName(
                                        table.definition.table(),
                                        reference.join().from(),
                                        "fk")),
                        table.finalQuoted(),
                        Ddl.foreignKey(finalNames(reference.from()), quotedTarget, finalNames(reference.to()))));
    }

    private String finalNames(List<PlannedColumn> columns) {
        return keys.names(columns.stream().map(column -> column.finalName).toList());
    }
}
