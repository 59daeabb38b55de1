package dev.eof.adaptor.csv;

import dev.eof.access.adaptor.ColumnDescription;
import dev.eof.access.adaptor.TableDescription;
import dev.eof.access.support.KeyRule;
import dev.eof.adaptor.csv.folder.Folder;
import dev.eof.adaptor.csv.folder.OpenFile;
import dev.eof.adaptor.csv.format.Fields;
import dev.eof.adaptor.csv.format.FileSettings;
import dev.eof.adaptor.csv.format.Layout;
import dev.eof.adaptor.csv.format.Records;
import dev.eof.adaptor.csv.spelling.ColumnTexts;
import dev.eof.adaptor.csv.spelling.Spelling;
import dev.eof.adaptor.csv.spelling.TypeGuess;
import dev.eof.api.StoreException;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.spi.Cursor;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Learns the types and the key of one file from all its rows. */
final class FileSurvey {
    private static final Set<ValueType> NO_KEYS = EnumSet.of(ValueType.DECIMAL, ValueType.BOOLEAN);

    private final TableDescription.Name name;
    private final OpenFile file;
    private final Layout layout;
    private final List<String> remarks = new ArrayList<>();
    private final List<Candidate> columns = new ArrayList<>();

    private FileSurvey(TableDescription.Name name, OpenFile file, FileSettings settings) {
        this.name = name;
        this.file = file;
        this.layout = Layout.detect(file, settings, List.of());
    }

    static List<TableDescription> describe(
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
        List<Candidate> candidates = columns.stream()
                .filter(column -> !column.guess.hasGaps() && !NO_KEYS.contains(column.type()))
                .toList();
        String key = KeyRule.choose(
                        candidates, KeyRule.RowsSeen.ALL, column -> name.suggestsKey(column.header()), this::isUnique)
                .map(Candidate::header)
                .orElse(TableDescription.POSITION);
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

    private void guessTypes() {
        List<String> headers = layout.header().names();
        List<Candidate> all =
                IntStream.range(0, headers.size()).mapToObj(Candidate::new).toList();
        BitSet filled = new BitSet();
        Records records = records();
        for (Fields fields = records.next(); fields != null; fields = records.next()) {
            for (Candidate column : all) {
                column.guess.see(fields, column.position, records.line());
                if (fields.length(column.position) > 0) {
                    filled.set(column.position);
                }
            }
        }
        for (Candidate column : all) {
            String header = column.header();
            if (!header.isBlank()
                    && Collections.frequency(headers, header) == 1
                    && !header.equals(TableDescription.POSITION)) {
                columns.add(column);
                remarkOnType(column);
            } else if (filled.get(column.position)) {
                remarks.add(column.place(layout.header().line())
                        + ": the column is left out, since it has no name of its own.");
            }
        }
    }

    private void remarkOnType(Candidate column) {
        if (column.guess.lineOfOddText() > 0) {
            remarks.add(column.place(column.guess.lineOfOddText())
                    + ": one odd value makes the column text. If it stands for null, set the connection"
                    + " setting nullText or quotedEmpty; if the row holds totals or units, remove it.");
        } else if (column.guess.looksLikeSerialDates() && layout.settings().dateEpoch() == null) {
            remarks.add(column.place(layout.header().line())
                    + ": the column is read as numbers. If they are a spreadsheet's dates, set the connection"
                    + " setting dateEpoch to 1900 or 1904.");
        }
    }

    /** Reads what is not text as a fetch would, so that an ambiguity shows now. */
    private void readValues() {
        List<Candidate> typed = columns.stream()
                .filter(column -> column.guess.type() != ValueType.STRING)
                .toList();
        Records records = records();
        for (Fields fields = records.next(); fields != null; fields = records.next()) {
            for (Candidate column : typed) {
                if (column.read(fields, records.line()) instanceof BigDecimal number) {
                    column.bits = Math.max(column.bits, bitsOf(number));
                }
            }
        }
    }

    /** Data frames write a whole number as 3.0, but 3.00 is an amount. */
    private static int bitsOf(BigDecimal number) {
        boolean whole = number.scale() == 0
                || (number.scale() == 1 && number.stripTrailingZeros().scale() <= 0);
        return whole ? number.toBigInteger().bitLength() : Long.SIZE;
    }

    private boolean isUnique(Candidate column) {
        Hashes hashes = new Hashes();
        Records records = records();
        for (Fields fields = records.next(); fields != null; fields = records.next()) {
            Object value = column.read(fields, records.line());
            if (value == null || !hashes.add(ValueType.format(value))) {
                return false;
            }
        }
        return hashes.allDiffer();
    }

    private Records records() {
        return new Records(file, layout, layout.data());
    }

    /** One column, and what has been learnt of it. */
    private final class Candidate implements ColumnTexts {
        final int position;
        final TypeGuess guess;
        int bits;

        private final Map<List<Object>, Object> findings = new HashMap<>();
        private @Nullable Spelling spelling;

        Candidate(int position) {
            this.position = position;
            this.guess = new TypeGuess(layout, header());
        }

        String header() {
            return layout.header().names().get(position);
        }

        ValueType type() {
            if (guess.type() != ValueType.DECIMAL || bits >= Long.SIZE) {
                return guess.type();
            }
            return bits < Integer.SIZE ? ValueType.INT : ValueType.LONG;
        }

        String place(long line) {
            return Column.place(file, line, position, header());
        }

        @Nullable
        Object read(Fields fields, long line) {
            if (spelling == null) {
                spelling = Spelling.of(guess.type(), layout, this, this::kin);
            }
            try {
                int length = fields.length(position);
                return length == 0 ? null : spelling.read(fields.chars(), fields.start(position), length);
            } catch (IllegalArgumentException e) {
                throw new StoreException(
                        place(line) + ": cannot read " + Column.quote(fields.text(position), Column.LONGEST_QUOTED)
                                + ": " + e.getMessage() + ".",
                        e);
            }
        }

        private List<ColumnTexts> kin() {
            return columns.stream()
                    .filter(other -> Spelling.areKin(guess.type(), other.guess.type()))
                    .map(ColumnTexts.class::cast)
                    .toList();
        }

        @Override
        public <T> T survey(Class<T> finding, boolean whole, Function<Cursor<String>, T> survey) {
            return finding.cast(findings.computeIfAbsent(
                    List.of(finding, whole), unused -> survey.apply(ColumnTexts.of(records(), position, whole))));
        }
    }
}
