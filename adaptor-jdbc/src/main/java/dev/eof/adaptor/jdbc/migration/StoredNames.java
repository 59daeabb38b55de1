package dev.eof.adaptor.jdbc.migration;

import dev.eof.access.adaptor.TableDefinition;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.dialect.Namesakes;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Finds tables, columns and sequences under their names and their former ones, as fetches match names. */
final class StoredNames {
    private final Dialect dialect;
    private final SqlSession session;

    StoredNames(Dialect dialect, SqlSession session) {
        this.dialect = dialect;
        this.session = session;
    }

    /** The name that creating something would give it. */
    private String created(String name, boolean folded) {
        return folded ? dialect.quoting().fold(name) : name;
    }

    /** The name that a table had, as it was created. */
    QualifiedName formerName(Table table, String former) {
        QualifiedName local =
                dialect.catalog().localName(new QualifiedName(table.schema().orElse(null), former));
        return new QualifiedName(local.schema(), created(local.name(), table.isNameFolded()));
    }

    /** The stored table for each of the model's names that has one. */
    Map<String, QualifiedName> tables(Table table) throws SQLException {
        Map<String, QualifiedName> found = new LinkedHashMap<>();
        new Namesakes(dialect).table(session, table).ifPresent(stored -> found.put(table.name(), stored));
        for (String former : table.formerNames()) {
            QualifiedName wanted = formerName(table, former);
            QualifiedName stored =
                    wanted.among(dialect.catalog().tables(session, wanted)).orElse(null);
            if (stored == null || belongsToAnother(table, stored)) {
                continue;
            }
            if (!found.containsValue(stored)) {
                found.put(former, stored);
            } else if (stored.name().equals(wanted.name())
                    && !stored.name().equals(dialect.ddl().createdName(table).name())
                    && dialect.migrations().renames(session).renamesTableCase()) {
                found.values().remove(stored);
                found.put(former, stored);
            }
        }
        return found;
    }

    private boolean belongsToAnother(Table table, QualifiedName stored) {
        return table.entity().model().entities().stream()
                .flatMap(entity -> entity.tables().stream())
                .anyMatch(other -> !other.qualifiedName().equals(table.qualifiedName())
                        && other.schema().equals(table.schema())
                        && dialect.ddl().createdName(other).name().equals(stored.name()));
    }

    /** For each attribute, the stored column for each of its names that has one. */
    Map<Attribute, Map<String, StoredColumn>> columns(TableDefinition definition, List<StoredColumn> stored) {
        List<QualifiedName> listed = stored.stream()
                .map(column -> new QualifiedName(null, column.name()))
                .toList();
        Namesakes namesakes = new Namesakes(dialect);
        Map<Attribute, Map<String, StoredColumn>> all = new LinkedHashMap<>();
        Set<String> exact =
                definition.columns().stream().map(dialect.ddl()::createdName).collect(Collectors.toSet());
        for (Attribute attribute : definition.columns()) {
            Map<String, StoredColumn> found = new LinkedHashMap<>();
            namesakes
                    .column(definition.table(), attribute, listed)
                    .ifPresent(name -> found.put(attribute.externalName(), stored.get(listed.indexOf(name))));
            for (String former : attribute.formerNames()) {
                String wanted = created(former, attribute.isNameFolded());
                new QualifiedName(null, wanted)
                        .among(listed)
                        .filter(name -> !exact.contains(name.name()))
                        .map(name -> stored.get(listed.indexOf(name)))
                        .filter(column ->
                                !found.containsValue(column) || column.name().equals(wanted))
                        .ifPresent(column -> {
                            found.values().remove(column);
                            found.put(former, column);
                        });
            }
            all.put(attribute, found);
        }
        return all;
    }

    Optional<QualifiedName> sequence(QualifiedName wanted) throws SQLException {
        return wanted.among(dialect.catalog().sequences(session, wanted));
    }

    /** The sequence that was named after a former name of the root's table, unless an entity names it outright. */
    Optional<QualifiedName> formerSequence(Table table) throws SQLException {
        Table root = table.entity().root().table();
        for (String former : table.entity().sequence().isPresent() ? List.<String>of() : root.formerNames()) {
            Optional<QualifiedName> found =
                    sequence(new QualifiedName(root.schema().orElse(null), former + "_seq"));
            if (found.isPresent()
                    && table.entity().model().entities().stream()
                            .noneMatch(other -> other.sequence().isPresent()
                                    && QualifiedName.sequenceOf(other.table())
                                            .among(List.of(found.get()))
                                            .isPresent())) {
                return found;
            }
        }
        return Optional.empty();
    }
}
