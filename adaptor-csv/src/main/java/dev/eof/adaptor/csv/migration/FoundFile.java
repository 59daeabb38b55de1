package dev.eof.adaptor.csv.migration;

import dev.eof.access.adaptor.StoredValue;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.adaptor.csv.detect.Expectation;
import dev.eof.adaptor.csv.detect.LayoutDetector;
import dev.eof.adaptor.csv.folder.Fingerprint;
import dev.eof.adaptor.csv.folder.OpenFile;
import dev.eof.adaptor.csv.format.Layout;
import dev.eof.adaptor.csv.table.ColumnCodec;
import dev.eof.adaptor.csv.table.FileVersion;
import dev.eof.adaptor.csv.table.Row;
import dev.eof.adaptor.csv.table.TableCache;
import dev.eof.adaptor.csv.table.TableFile;
import dev.eof.api.model.Attribute;
import dev.eof.api.spi.Cursor;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One content of a file, read by a model whose names it may not have yet. Its caller closes the file. */
final class FoundFile {
    final TableDefinition definition;
    final TableFile file;
    final ColumnMatches matches;
    private final Map<Attribute, ColumnCodec> codecs = new HashMap<>();

    FoundFile(TableCache tables, TableDefinition definition, String name, OpenFile content) {
        this.definition = definition;
        Expectation expectation = new Expectation(ColumnMatches.namesOf(definition.columns()), (layout, part) -> {
            TableFile tried = view(name, content, layout, new ColumnMatches(layout.header(), definition.columns()));
            return tried.isReadable(
                    part,
                    definition.table().columns().stream().filter(tried::has).toList());
        });
        Layout layout = LayoutDetector.detect(content, tables.settingsOf(definition.table()), expectation)
                .layout();
        this.matches = new ColumnMatches(layout.header(), definition.columns());
        this.file = view(name, content, layout, matches);
        matches.unclearName().ifPresent(unclear -> {
            throw content.contentError(
                    layout.header().line(),
                    "several columns could be '" + unclear + "', for "
                            + definition.table().entity() + ". Name one of these exactly: "
                            + ColumnCodec.quote(
                                    String.join(", ", layout.header().labels()), 400) + ".");
        });
    }

    /** Opens the committed content of a file. The caller closes {@link #file}. */
    static FoundFile open(TableCache tables, TableDefinition definition, String name) {
        OpenFile content = tables.folder().open(name, Duration.ZERO);
        try {
            return new FoundFile(tables, definition, name, content);
        } catch (RuntimeException e) {
            content.close();
            throw e;
        }
    }

    private TableFile view(String name, OpenFile content, Layout layout, ColumnMatches columns) {
        return new TableFile(
                definition.table(), name, content, new FileVersion(Fingerprint.ABSENT, layout, columns.positions()));
    }

    /** Whether the header has none of the model's columns. */
    boolean isStrange() {
        return matches.positions().isEmpty();
    }

    /** The rows of the table. Each is valid until the next is read. */
    Cursor<Row> rows() {
        Cursor<Row> rows = Row.of(file.records(), 0);
        return file.hasEmptyRows() ? rows.map(row -> file.layout().isBlank(row.fields()) ? null : row) : rows;
    }

    /** Takes an attribute whose column the file has. */
    ColumnCodec codec(Attribute column) {
        return codecs.computeIfAbsent(column, unused -> file.columns(List.of(column))[0]);
    }

    StoredValue stored(Attribute column, Row row) {
        ColumnCodec codec = codec(column);
        try {
            Object value = codec.position() < 0 ? codec.read(row) : codec.parse(row.fields());
            if (value instanceof Double real) {
                return ofDouble(real, row.fields().text(codec.position()));
            }
            return value == null ? StoredValue.Missing.NULL : new StoredValue.OwnType(value);
        } catch (IllegalArgumentException e) {
            return otherType(column.type(), row.fields().text(codec.position()));
        }
    }

    /** A fetch takes the nearest double. That keeps the number only if it gives the field's digits back. */
    private static StoredValue ofDouble(double read, String text) {
        try {
            BigDecimal written = new BigDecimal(text).stripTrailingZeros();
            boolean isRounded = written.doubleValue() == read
                    && BigDecimal.valueOf(read).compareTo(written) != 0
                    && new BigDecimal(read)
                                    .round(new MathContext(written.precision()))
                                    .compareTo(written)
                            != 0;
            return isRounded ? new StoredValue.OtherType(written) : new StoredValue.OwnType(read);
        } catch (NumberFormatException inAnotherSpelling) {
            return new StoredValue.OwnType(read);
        }
    }

    /**
     * A file does not say which type a field had. So text that the attribute cannot read counts as a value of another
     * type only in the spelling that EOF gives that type, where nothing has to be guessed.
     */
    private static StoredValue otherType(ValueType type, String text) {
        ValueType other = switch (type) {
            case INT, LONG, DECIMAL, DOUBLE -> ValueType.BOOLEAN;
            case BOOLEAN -> ValueType.DECIMAL;
            case DATE, DATETIME -> ValueType.INSTANT;
            default -> type;
        };
        try {
            Object value = other.parse(text);
            // A file may give an instant in UTC with any number of digits of a second.
            boolean isPlain = other == ValueType.INSTANT
                    ? text.endsWith("Z")
                    : ValueType.format(value).equals(text) && !text.matches("[01]\\.\\d{3}");
            return other != type && isPlain ? new StoredValue.OtherType(value) : StoredValue.Missing.UNREADABLE;
        } catch (IllegalArgumentException e) {
            return StoredValue.Missing.UNREADABLE;
        }
    }
}
