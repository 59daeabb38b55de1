package dev.eof.adaptor.csv.table;

import dev.eof.access.adaptor.TableDescription;
import dev.eof.adaptor.csv.folder.OpenFile;
import dev.eof.adaptor.csv.format.CsvRecord;
import dev.eof.adaptor.csv.format.Header;
import dev.eof.adaptor.csv.format.Layout;
import dev.eof.adaptor.csv.format.Records;
import dev.eof.adaptor.csv.format.Span;
import dev.eof.adaptor.csv.spelling.ColumnTexts;
import dev.eof.adaptor.csv.spelling.Spelling;
import dev.eof.api.LockException;
import dev.eof.api.StoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Cursors;
import dev.eof.api.value.ValueType;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An open file, seen as one entity's table. One thread uses it at a time. */
public record TableFile(Table table, String name, OpenFile file, FileVersion version) implements AutoCloseable {
    /** The external name of a key that is the row's position, from 1. */
    public static final String ROW = TableDescription.POSITION;

    private record Survey(int position, Class<?> finding, boolean whole, ValueType type) {}

    public static boolean isRowNumber(Attribute attribute) {
        return attribute.externalName().equals(ROW)
                && (attribute.type() == ValueType.INT || attribute.type() == ValueType.LONG);
    }

    /** The header for some attributes. */
    public static List<String> names(List<Attribute> attributes) {
        return attributes.stream()
                .filter(a -> !isRowNumber(a))
                .map(Attribute::externalName)
                .distinct()
                .toList();
    }

    public Layout layout() {
        return version.layout();
    }

    public boolean isKeyedByPosition() {
        return table.primaryKey().stream().anyMatch(TableFile::isRowNumber);
    }

    /** Whether the records include empty rows that are no rows of the table. With a key column, none is all null. */
    public boolean hasEmptyRows() {
        return layout().header().width() == 1 && !isKeyedByPosition();
    }

    public Records records() {
        return records(layout().data());
    }

    /** The first record, which the caller does not change; null if there is none, or it cannot be read. */
    public @Nullable CsvRecord firstRecord() {
        CsvRecord first = version.fact(CsvRecord.class, CsvRecord.class, () -> {
            try {
                CsvRecord fields = records().next();
                return fields == null ? new CsvRecord() : fields.copy();
            } catch (StoreException unreadable) {
                // Whatever reads the rows reports this.
                return new CsvRecord();
            }
        });
        return first.size() == 0 ? null : first;
    }

    public Records records(Span span) {
        return new Records(file, layout(), span);
    }

    public ColumnCodec[] columns(List<Attribute> attributes) {
        ColumnCodec[] columns = new ColumnCodec[attributes.size()];
        for (int i = 0; i < columns.length; i++) {
            Attribute attribute = attributes.get(i);
            Spelling spelling = Spelling.of(attribute.type(), layout(), texts(attribute), () -> kin(attribute));
            int position = isRowNumber(attribute) ? -1 : position(attribute);
            columns[i] = new ColumnCodec(this, attribute, position, spelling);
        }
        return columns;
    }

    /**
     * What writes the values of a column that has none yet, after the example of another. A number takes only the decimal
     * mark of its kin, since their currency or percent sign says nothing about it.
     */
    public ColumnCodec columnLike(Attribute attribute, @Nullable Attribute example) {
        ColumnTexts texts = example == null || attribute.type().isNumber() ? ColumnTexts.NONE : texts(example);
        return new ColumnCodec(
                this, attribute, -1, Spelling.of(attribute.type(), layout(), texts, () -> kin(attribute)));
    }

    /** Whether every record in a part of the file can be read as a row of some columns. */
    public boolean isReadable(Span part, List<Attribute> attributes) {
        try {
            ColumnCodec[] columns = columns(attributes);
            Cursors.count(Row.of(records(part), 0).map(row -> ColumnCodec.read(columns, row)));
            return true;
        } catch (StoreException e) {
            if (e instanceof LockException || Thread.currentThread().isInterrupted()) {
                throw e;
            }
            return false;
        }
    }

    /** Whether the header has the attribute's column, once. */
    public boolean has(Attribute attribute) {
        return !isRowNumber(attribute) && candidates(attribute).size() == 1;
    }

    private int position(Attribute attribute) {
        return version.fact(attribute, Integer.class, () -> {
            List<Integer> found = candidates(attribute);
            if (found.size() == 1) {
                return found.get(0);
            }
            Header header = layout().header();
            String column = "'" + attribute.externalName() + "', for " + attribute;
            throw file.contentError(
                    header.line(),
                    found.isEmpty()
                            ? "the header has no column " + column + ". It has "
                                    + ColumnCodec.quote(String.join(", ", header.labels()), 400)
                                    + ". If the model has changed, run `eof migrate`. Otherwise check the attribute's externalName, and the connection settings header, headerLine and separator."
                            : "columns " + (found.get(0) + 1) + " and " + (found.get(1) + 1) + " could both be "
                                    + column + ". Give it an externalName such as "
                                    + ColumnCodec.quote(header.labels().get(found.get(0)), 400) + ".");
        });
    }

    private List<Integer> candidates(Attribute attribute) {
        Map<String, Integer> found = version.positions;
        if (found != null) {
            return Stream.ofNullable(found.get(attribute.externalName())).toList();
        }
        Header header = layout().header();
        int exact = header.positionOf(attribute.externalName());
        return exact >= 0 ? List.of(exact) : header.find(attribute.externalName(), names(table.columns()));
    }

    private List<ColumnTexts> kin(Attribute attribute) {
        return table.columns().stream()
                .filter(other -> Spelling.areKin(attribute.type(), other.type()) && has(other))
                .map(this::texts)
                .toList();
    }

    ColumnTexts texts(Attribute attribute) {
        return new ColumnTexts() {
            @Override
            public <T> T survey(Class<T> finding, boolean whole, Function<Cursor<String>, T> survey) {
                int position = position(attribute);
                return version.fact(
                        new Survey(position, finding, whole, attribute.type()),
                        finding,
                        () -> survey.apply(ColumnTexts.of(records(), position, whole)));
            }
        };
    }

    @Override
    public void close() {
        file.close();
    }
}
