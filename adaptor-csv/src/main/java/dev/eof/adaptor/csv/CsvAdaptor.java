package dev.eof.adaptor.csv;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.Migrator;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.adaptor.TableDescription;
import dev.eof.adaptor.csv.folder.Commit;
import dev.eof.adaptor.csv.folder.Folder;
import dev.eof.adaptor.csv.migration.CsvMigrator;
import dev.eof.adaptor.csv.survey.FolderSurvey;
import dev.eof.adaptor.csv.table.TableCache;
import dev.eof.adaptor.csv.table.TableFile;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** A folder of CSV files as a store. */
final class CsvAdaptor implements Adaptor {
    private final TableCache tables;

    CsvAdaptor(ConnectionSettings connection, Commit.Observer observer) {
        CsvUrl url = CsvUrl.parse(connection);
        tables = new TableCache(new Folder(url.folder(), url.settings().lockTimeout(), observer), url.settings());
    }

    @Override
    public AdaptorChannel openChannel() {
        return new CsvChannel(tables);
    }

    /** Conditions run on the in-memory evaluator, before the rest of a row is converted, and keys use an index. */
    @Override
    public boolean canFilter(Table table, Condition condition) {
        return condition.leaves().stream().noneMatch(leaf -> leaf instanceof Condition.Exists)
                && condition.columns().stream().allMatch(column -> column.type().isScalar());
    }

    @Override
    public List<String> describeSchema(List<TableDefinition> definitions) {
        return definitions.stream()
                .map(table -> tables.nameOf(table.table()) + ": " + String.join(",", TableFile.names(table.columns())))
                .toList();
    }

    @Override
    public List<TableDescription> describeTables(Predicate<TableDescription.Name> wanted) {
        return FolderSurvey.describe(tables.folder(), tables.connection(), wanted);
    }

    @Override
    public Optional<Migrator> openMigrator() {
        return Optional.of(new CsvMigrator(tables));
    }

    @Override
    public void close() {
        tables.folder().close();
        tables.forget();
    }
}
