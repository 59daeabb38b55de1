package dev.eof.adaptor.csv.migration;

import static java.util.Objects.requireNonNull;

import dev.eof.access.adaptor.SchemaChange;
import dev.eof.access.adaptor.StoredValue;
import dev.eof.adaptor.csv.folder.Commit;
import dev.eof.adaptor.csv.folder.OpenFile;
import dev.eof.adaptor.csv.format.CsvRecord;
import dev.eof.adaptor.csv.format.Layout;
import dev.eof.adaptor.csv.format.Lines;
import dev.eof.adaptor.csv.format.Parser;
import dev.eof.adaptor.csv.format.Span;
import dev.eof.adaptor.csv.table.Row;
import dev.eof.adaptor.csv.table.TableCache;
import dev.eof.api.LockException;
import dev.eof.api.StoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.spi.Cursor;
import dev.eof.api.value.Values;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All the changes to the columns of one file, as its new content, and the check that this reads as it should. */
final class FileRewrite {
    /** Which of the rows around the data get the new columns too, the least first. */
    private enum Widened {
        NOTHING,
        SUBHEADER,
        SUBHEADER_AND_FOOTER
    }

    private static final int PROGRESS_ROWS = 10_000;

    private final TableCache tables;
    private final FoundFile found;
    private final Layout layout;
    private final MigratedValues values;
    private final NewHeader header;

    FileRewrite(TableCache tables, FoundFile found, List<SchemaChange.OfColumn> changes) {
        this.tables = tables;
        this.found = found;
        this.layout = found.file.layout();
        this.values = new MigratedValues(found, changes);
        this.header = new NewHeader(found, changes, values.addedColumns());
    }

    /**
     * Writes the new content through something that keeps it aside, and refuses it unless every value reads as it should.
     * Units and totals get an empty field in a new column only if they would otherwise be taken for something else.
     */
    void writeAside(Function<Commit.Content, OpenFile> aside, LongConsumer progress) {
        String problem = null;
        for (Widened widened : header.added.isEmpty() ? List.of(Widened.NOTHING) : List.of(Widened.values())) {
            LongConsumer heard = widened == Widened.NOTHING ? progress : rows -> {};
            try (OpenFile written = aside.apply(out -> write(out, widened, heard))) {
                problem = problemWith(written);
            }
            if (problem == null) {
                return;
            }
        }
        throw header.refusal("it would not be read the same way afterwards. " + problem);
    }

    private void write(OutputStream out, Widened widened, LongConsumer progress) throws IOException {
        OpenFile file = found.file.file();
        FieldSplicer splicer = new FieldSplicer(file, layout, out);
        Span data = layout.data();
        if (layout.header().isWritten()) {
            long line = layout.header().line();
            Parser top = parser(new Span(new Lines(file, layout.encoding()).skipTo(line), data.from(), line));
            writeHeader(splicer, requireNonNull(top.next()));
            if (widened != Widened.NOTHING) {
                widen(splicer, top);
            }
        }
        writeRows(splicer, progress);
        if (widened == Widened.SUBHEADER_AND_FOOTER) {
            Lines lines = new Lines(file, layout.encoding());
            while (lines.offset() < data.to()) {
                lines.skipTo(lines.line() + 1);
            }
            widen(splicer, parser(new Span(data.to(), file.size(), lines.line())));
        }
        splicer.finish();
        file.checkUnchanged();
    }

    private Parser parser(Span span) {
        return new Parser(
                found.file.file(), layout.settings(), layout.encoding().charset(), layout.punctuation(), span);
    }

    private void writeHeader(FieldSplicer splicer, CsvRecord names) throws IOException {
        SortedMap<Integer, String> renamed = new TreeMap<>();
        header.renamed.forEach(
                (at, name) -> renamed.put(at, NewFields.spell(layout, name, layout.isNeedlesslyQuoted(names, at))));
        boolean quoted =
                layout.isNeedlesslyQuoted(names, Math.max(0, layout.header().namedWidth() - 1));
        splicer.edit(
                layout.header().line(),
                names,
                renamed,
                header.at,
                header.added.stream()
                        .map(column -> NewFields.spell(layout, column.externalName(), quoted))
                        .toList());
    }

    private void widen(FieldSplicer splicer, Parser margin) throws IOException {
        List<String> empty = Collections.nCopies(header.added.size(), NewFields.spell(layout, null, false));
        for (CsvRecord record = margin.next(); record != null; record = margin.next()) {
            if (record.size() >= header.at && !layout.isBlank(record)) {
                splicer.edit(margin.line(), record, Collections.emptySortedMap(), header.at, empty);
            }
        }
    }

    private void writeRows(FieldSplicer splicer, LongConsumer progress) throws IOException {
        List<Attribute> edited = values.editedColumns();
        if (edited.isEmpty() && header.added.isEmpty()) {
            return;
        }
        Map<Attribute, NewFields> spellings = new HashMap<>();
        Stream.concat(edited.stream(), header.added.stream())
                .forEach(column -> spellings.put(column, new NewFields(found, column)));
        long done = 0;
        Cursor<Row> rows = found.rows();
        for (Row row = rows.next(); row != null; row = rows.next()) {
            SortedMap<Integer, String> replaced = new TreeMap<>();
            for (Attribute column : edited) {
                Object value = values.replacement(column, row);
                if (value != null) {
                    replaced.put(
                            header.positionOf(column),
                            requireNonNull(spellings.get(column)).of(value));
                }
            }
            List<String> inserted = new ArrayList<>();
            boolean staysShort = layout.settings().shortRows() && row.fields().size() < header.at;
            for (Attribute column : header.added) {
                Object value = values.replacement(column, row);
                inserted.add(requireNonNull(spellings.get(column)).of(value));
                staysShort &= value == null;
            }
            splicer.edit(row.line(), row.fields(), replaced, header.at, staysShort ? List.of() : inserted);
            if (++done % PROGRESS_ROWS == 0) {
                progress.accept(done);
            }
        }
        progress.accept(done);
    }

    /** What is wrong with the new content, and what would mend it; null if nothing is. */
    private @Nullable String problemWith(OpenFile written) {
        try {
            FoundFile after = new FoundFile(tables, found.definition, found.file.name(), written);
            List<Attribute> columns = found.definition.columns().stream()
                    .filter(column -> found.file.has(column) || header.added.contains(column))
                    .toList();
            for (Attribute column : columns) {
                if (!after.matches.namesFound(column).equals(List.of(column.externalName()))
                        || after.codec(column).position() != header.positionOf(column)) {
                    return "Its header would leave in doubt which column is that of " + column
                            + ". Give the columns names that differ more, or set the connection settings headerLine and separator.";
                }
            }
            Span fetched =
                    tables.detect(found.definition.table(), written).layout().data();
            return fetched.equals(after.file.layout().data()) ? problemWithRows(after, columns) : otherRows();
        } catch (StoreException e) {
            if (e instanceof LockException || Thread.currentThread().isInterrupted()) {
                throw e;
            }
            return e.getMessage();
        }
    }

    private @Nullable String problemWithRows(FoundFile after, List<Attribute> columns) {
        Cursor<Row> before = found.rows();
        Cursor<Row> rows = after.rows();
        for (Row old = before.next(); old != null; old = before.next()) {
            Row row = rows.next();
            if (row == null || wouldBeSkipped(old)) {
                return otherRows();
            }
            for (Attribute column : columns) {
                if (!areAlike(values.of(column, old), after.stored(column, row))) {
                    return "Line " + old.line() + " would give " + column
                            + " another value. Set the connection settings that"
                            + " say how the file is written, such as encoding, subheader, decimalSeparator or dateOrder.";
                }
            }
        }
        return rows.next() == null ? null : otherRows();
    }

    private boolean wouldBeSkipped(Row row) {
        return !header.added.isEmpty()
                && layout.isBlank(row.fields())
                && Stream.concat(values.editedColumns().stream(), header.added.stream())
                        .allMatch(column -> values.replacement(column, row) == null);
    }

    private String otherRows() {
        return found.file.isKeyedByPosition() && layout.header().width() == 1
                ? "Its empty lines are rows, and would be skipped in a file of several columns. Give the new attribute a default."
                : "Rows would be taken for units, totals or notes, or those for rows. Set the connection settings subheader and footer to numbers.";
    }

    private static boolean areAlike(StoredValue one, StoredValue other) {
        return (one instanceof StoredValue.OwnType first && other instanceof StoredValue.OwnType second)
                ? Values.equal(first.value(), second.value())
                : one.equals(other);
    }
}
