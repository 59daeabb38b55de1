package dev.eof.adaptor.csv.survey;

import dev.eof.access.adaptor.TableDescription;
import dev.eof.adaptor.csv.folder.Folder;
import dev.eof.adaptor.csv.folder.OpenFile;
import dev.eof.api.StoreException;
import dev.eof.api.model.ConnectionSettings;
import java.time.Duration;
import java.util.List;
import java.util.function.Predicate;

/** Describes the files of a folder. Among several, one that cannot be read is left out with a remark. */
public final class FolderSurvey {

    private FolderSurvey() {}

    public static List<TableDescription> describe(
            Folder folder, ConnectionSettings connection, Predicate<TableDescription.Name> wanted) {
        List<TableDescription.Name> tables = folder.tables().stream()
                .map(table -> new TableDescription.Name(null, table))
                .filter(wanted)
                .toList();
        return tables.stream()
                .map(table -> describe(folder, connection, table, tables.size() == 1))
                .toList();
    }

    private static TableDescription describe(
            Folder folder, ConnectionSettings connection, TableDescription.Name table, boolean alone) {
        try (OpenFile file = folder.open(folder.nameOf(table.name()), Duration.ZERO)) {
            TableDescription found = FileSurvey.describe(table, file, connection);
            long columns = found.columns().stream()
                    .filter(column -> !column.name().equals(TableDescription.POSITION))
                    .count();
            return !alone && columns == 1 && file.hasExtension(".txt")
                    ? leftOut(table, file + " has no columns, as prose has none. To model it, name it alone.")
                    : found;
        } catch (StoreException e) {
            if (alone || Thread.currentThread().isInterrupted()) {
                throw e;
            }
            return leftOut(table, String.valueOf(e.getMessage()));
        }
    }

    private static TableDescription leftOut(TableDescription.Name table, String reason) {
        return new TableDescription(
                table,
                TableDescription.Basis.ALL_ROWS,
                false,
                List.of(),
                TableDescription.Keys.of(List.of()),
                List.of(table + " is left out. " + reason));
    }
}
