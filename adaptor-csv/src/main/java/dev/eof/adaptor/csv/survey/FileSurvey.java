package dev.eof.adaptor.csv.survey;

import dev.eof.access.adaptor.ColumnDescription;
import dev.eof.access.adaptor.TableDescription;
import dev.eof.adaptor.csv.detect.LayoutDetector;
import dev.eof.adaptor.csv.folder.Folder;
import dev.eof.adaptor.csv.folder.OpenFile;
import dev.eof.adaptor.csv.format.CsvRecord;
import dev.eof.adaptor.csv.format.FileSettings;
import dev.eof.adaptor.csv.format.Layout;
import dev.eof.adaptor.csv.format.Records;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.value.ValueType;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Describes one file for introspection, from all its rows. */
public final class FileSurvey {

    private final TableDescription.Name name;
    private final OpenFile file;
    private final Layout layout;
    private final List<String> remarks = new ArrayList<>();
    private final List<ColumnSurvey> columns = new ArrayList<>();

    private FileSurvey(TableDescription.Name name, OpenFile file, FileSettings settings) {
        this.name = name;
        this.file = file;
        this.layout = LayoutDetector.detect(file, settings, List.of());
    }

    public static List<TableDescription> describe(
            Folder folder, ConnectionSettings connection, Predicate<TableDescription.Name> wanted) {
        return folder.tables().stream()
                .map(table -> new TableDescription.Name(null, table))
                .filter(wanted)
                .map(table -> {
                    try (OpenFile file = folder.open(folder.nameOf(table.name()), Duration.ZERO)) {
                        return new FileSurvey(table, file, FileSettings.of(connection, table.name())).describe();
                    }
                })
                .toList();
    }

    private TableDescription describe() {
        guessTypes();
        readValues();
        String key = KeyChoice.among(columns, name).map(ColumnSurvey::header).orElse(TableDescription.POSITION);
        file.checkUnchanged();
        List<ColumnDescription> described = new ArrayList<>();
        if (key.equals(TableDescription.POSITION) && !columns.isEmpty()) {
            described.add(ColumnDescription.of(key, ValueType.LONG));
        }
        columns.forEach(column -> described.add(ColumnDescription.of(column.header(), column.type())));
        return new TableDescription(
                name,
                TableDescription.Basis.ALL_ROWS,
                false,
                described,
                TableDescription.Keys.of(List.of(key)),
                remarks);
    }

    /** Reads the file once for the shapes of its fields, and keeps the columns that have a name of their own. */
    private void guessTypes() {
        List<String> headers = layout.header().names();
        List<ColumnSurvey> all = IntStream.range(0, headers.size())
                .mapToObj(position -> new ColumnSurvey(file, layout, position, columns))
                .toList();

        Records records = new Records(file, layout, layout.data());
        for (CsvRecord fields = records.next(); fields != null; fields = records.next()) {
            for (ColumnSurvey column : all) {
                column.seeShape(fields, records.line());
            }
        }
        for (ColumnSurvey column : all) {
            String header = column.header();
            if (!header.isBlank()
                    && Collections.frequency(headers, header) == 1
                    && !header.equals(TableDescription.POSITION)) {
                columns.add(column);
                column.remarkOnType().ifPresent(remarks::add);
            } else if (column.hasText()) {
                remarks.add(column.place(layout.header().line())
                        + ": the column is left out, since it has no name of its own.");
            }
        }
    }

    /** Reads the file again, converting what is not text as a fetch would, so that an ambiguity shows now. */
    private void readValues() {
        List<ColumnSurvey> typed = columns.stream()
                .filter(column -> column.type() != ValueType.STRING)
                .toList();
        Records records = new Records(file, layout, layout.data());
        for (CsvRecord fields = records.next(); fields != null; fields = records.next()) {
            for (ColumnSurvey column : typed) {
                column.seeValue(fields, records.line());
            }
        }
    }
}
