package dev.eof.adaptor.csv.survey;

import dev.eof.access.adaptor.ColumnDescription;
import dev.eof.access.adaptor.TableDescription;
import dev.eof.adaptor.csv.detect.Detection;
import dev.eof.adaptor.csv.detect.Expectation;
import dev.eof.adaptor.csv.detect.LayoutDetector;
import dev.eof.adaptor.csv.folder.OpenFile;
import dev.eof.adaptor.csv.format.CsvRecord;
import dev.eof.adaptor.csv.format.FileSettings;
import dev.eof.adaptor.csv.format.Guess;
import dev.eof.adaptor.csv.format.Layout;
import dev.eof.adaptor.csv.format.Records;
import dev.eof.api.StoreException;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Describes one file for introspection, from all its rows. */
final class FileSurvey {

    private final TableDescription.Name name;
    private final OpenFile file;
    private final ConnectionSettings connection;
    private final List<String> remarks = new ArrayList<>();
    private final Map<String, String> settings = new TreeMap<>();
    private final List<ColumnSurvey> columns = new ArrayList<>();

    private FileSurvey(TableDescription.Name name, OpenFile file, ConnectionSettings connection) {
        this.name = name;
        this.file = file;
        this.connection = connection;
    }

    static TableDescription describe(TableDescription.Name name, OpenFile file, ConnectionSettings connection) {
        FileSurvey survey = new FileSurvey(name, file, connection);
        Detection detection = survey.detect();
        try {
            survey.guessTypes(detection);
        } catch (StoreException failure) {
            Guess other = detection.secondTry();
            if (other == null) {
                throw failure;
            }
            try {
                survey = new FileSurvey(name, file, connection);
                survey.adopt(other);
                detection = survey.detect();
                survey.guessTypes(detection);
            } catch (StoreException again) {
                throw failure;
            }
        }
        return survey.describe(detection.layout());
    }

    private Detection detect() {
        return LayoutDetector.detect(file, settings(), Expectation.NONE);
    }

    private FileSettings settings() {
        ConnectionSettings all = connection;
        for (Map.Entry<String, String> setting : settings.entrySet()) {
            all = all.with(setting.getKey(), setting.getValue());
        }
        return FileSettings.of(all, name.name());
    }

    /** A setting holds for the whole file, so a guess that contradicts an earlier one is dropped. */
    private void adopt(Guess guess) {
        boolean holds = true;
        for (Map.Entry<String, String> setting : guess.settings().entrySet()) {
            String value = setting.getValue();
            holds &= settings.computeIfAbsent(name.name() + "." + setting.getKey(), unset -> value)
                    .equals(value);
        }
        if (holds) {
            remarks.add(guess.remark());
        }
    }

    /** Reads the file once for the shapes of its fields. */
    private void guessTypes(Detection detection) {
        Layout layout = detection.layout();
        List<ColumnSurvey> all = IntStream.range(0, layout.header().width())
                .mapToObj(position -> new ColumnSurvey(file, layout, position, columns))
                .toList();
        Records records = new Records(file, layout, layout.data());
        for (CsvRecord fields = records.next(); fields != null; fields = records.next()) {
            for (ColumnSurvey column : all) {
                column.seeShape(fields, records.line());
            }
        }
        detection.guesses().forEach(this::adopt);
        all.stream().filter(column -> !column.isVoid()).forEach(columns::add);
        // The earliest first year comes first, so that nobody is born in the future.
        columns.stream()
                .flatMap(column -> column.guesses().stream())
                .sorted(Comparator.comparing(guess -> guess.settings().getOrDefault("firstYear", "")))
                .forEach(this::adopt);
    }

    private TableDescription describe(Layout layout) {
        try {
            readValues(layout);
        } catch (StoreException failure) {
            // What the numbers prove about their marks comes before what they make likely.
            adopt(columns.stream()
                    .map(ColumnSurvey::guessOfMarks)
                    .filter(Objects::nonNull)
                    .findFirst()
                    .orElseThrow(() -> failure));
            readValues(layout);
        }
        TableDescription.Keys keys = KeyChoice.among(columns, name);
        file.checkUnchanged();
        List<ColumnDescription> described = new ArrayList<>();
        if (keys.primary().contains(TableDescription.POSITION) && !columns.isEmpty()) {
            described.add(ColumnDescription.of(TableDescription.POSITION, ValueType.LONG));
        }
        columns.forEach(column -> described.add(column.describe()));
        return new TableDescription(name, TableDescription.Basis.ALL_ROWS, false, described, keys, remarks, settings);
    }

    /** Reads the file again, converting what is not text as a fetch would, so that an ambiguity shows now. */
    private void readValues(Layout detected) {
        Layout layout = detected.withSettings(settings());
        columns.forEach(column -> column.restart(layout));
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
