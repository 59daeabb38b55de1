package dev.eof.adaptor.csv.write;

import dev.eof.adaptor.csv.folder.Fingerprint;
import dev.eof.adaptor.csv.folder.OpenFile;
import dev.eof.adaptor.csv.format.CsvRecord;
import dev.eof.adaptor.csv.format.Header;
import dev.eof.adaptor.csv.format.Layout;
import dev.eof.adaptor.csv.format.Punctuation;
import dev.eof.adaptor.csv.format.Records;
import dev.eof.adaptor.csv.format.Span;
import dev.eof.adaptor.csv.table.ColumnCodec;
import dev.eof.adaptor.csv.table.FileVersion;
import dev.eof.adaptor.csv.table.Row;
import dev.eof.adaptor.csv.table.TableCache;
import dev.eof.adaptor.csv.table.TableFile;
import dev.eof.api.StoreException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Cursor;
import dev.eof.api.value.Values;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Checks a file's new content before it is committed. What is detected rests on the rows, so a save could take away the
 * one row that shows the day comes first, or add text that makes a code page look like another.
 */
final class ReadBack {
    private ReadBack() {}

    /** The version of the new content. Refuses content that would not be read as the old was. */
    static FileVersion check(TableFile old, OpenFile staged, Set<Table> views, TableCache tables) {
        Layout before = old.layout();
        Layout after;
        try {
            after = tables.detect(old.table(), staged).layout();
        } catch (StoreException e) {
            throw Thread.currentThread().isInterrupted() ? e : refusal(old, String.valueOf(e.getMessage()));
        }
        FileVersion version = new FileVersion(Fingerprint.of(staged), after);
        compareLayouts(old, staged, after);
        Charset charset = before.encoding().charset();
        if (!after.encoding().charset().equals(charset)
                && anyField(
                        staged, after, (fields, i) -> !fields.text(i).chars().allMatch(c -> c < 0x80))) {
            throw refusal(old, "Set the connection setting encoding to " + charset + ".");
        }
        if (after.punctuation().quotedEmptyIsNull() != before.punctuation().quotedEmptyIsNull()
                && anyField(staged, after, (fields, i) -> fields.isQuoted(i) && fields.length(i) == 0)) {
            throw refusal(
                    old,
                    "Set the connection setting quotedEmpty to "
                            + (before.punctuation().quotedEmptyIsNull() ? "null." : "text."));
        }
        for (Table view : views) {
            compareValues(
                    new TableFile(view, old.name(), old.file(), old.version()),
                    new TableFile(view, old.name(), staged, version));
        }
        return version;
    }

    private static void compareLayouts(TableFile old, OpenFile staged, Layout after) {
        Layout before = old.layout();
        Header header = before.header();
        boolean sameTop = header.isWritten()
                ? after.header().line() == header.line()
                        && after.header().names().equals(header.names())
                // Nothing marks the start of a table without a header, so no row may become a title, nor a title a row.
                : after.data().from() >= before.data().from()
                        && !hasRows(
                                staged,
                                after,
                                before.data().from(),
                                after.data().from());
        if (!sameTop) {
            throw refusal(old, "Set the connection settings encoding, headerLine and separator.");
        }
        if (header.isWritten() && before.data().line() != after.data().line()) {
            throw refusal(
                    old,
                    "Its first row would be taken for units, or its units for a row. Set the connection"
                            + " setting subheader to a number.");
        }
        if (old.file().size() - before.data().to()
                != staged.size() - after.data().to()) {
            throw refusal(
                    old,
                    "Its last row would be taken for totals or a note, or those for a row. Set the"
                            + " connection setting footer to a number.");
        }
        Punctuation was = before.punctuation();
        Punctuation is = after.punctuation();
        if ((was.quote() != is.quote() || was.spaces() != is.spaces()) && !readAlike(staged, after, was)) {
            throw refusal(old, "Set the connection settings quote and spaces.");
        }
    }

    private static boolean readAlike(OpenFile file, Layout layout, Punctuation other) {
        Records one = new Records(file, layout, layout.data());
        Records two = new Records(file, layout.withPunctuation(other), layout.data());
        for (CsvRecord fields = one.next(); fields != null; fields = one.next()) {
            CsvRecord twin = two.next();
            if (twin == null || twin.totalLength() != fields.totalLength()) {
                return false;
            }
        }
        return true;
    }

    private static boolean hasRows(OpenFile file, Layout layout, long from, long to) {
        return from < to && new Records(file, layout, new Span(from, to, 1)).next() != null;
    }

    private static boolean anyField(OpenFile file, Layout layout, BiPredicate<CsvRecord, Integer> test) {
        Records records = new Records(file, layout, layout.data());
        for (CsvRecord fields = records.next(); fields != null; fields = records.next()) {
            for (int i = 0; i < fields.size(); i++) {
                if (test.test(fields, i)) {
                    return true;
                }
            }
        }
        return false;
    }

    private static void compareValues(TableFile old, TableFile staged) {
        List<Attribute> atRisk = old.table().columns().stream()
                .filter(attribute -> old.has(attribute) && isAtRisk(attribute, old, staged))
                .toList();
        if (atRisk.isEmpty()) {
            return;
        }
        ColumnCodec[] before = old.columns(atRisk);
        ColumnCodec[] after = staged.columns(atRisk);
        Cursor<Row> rows = Row.of(staged.records(), 0);
        for (Row row = rows.next(); row != null; row = rows.next()) {
            for (int i = 0; i < before.length; i++) {
                if (!Values.equal(outcome(before[i], row), outcome(after[i], row))) {
                    Attribute attribute = atRisk.get(i);
                    throw refusal(
                            old,
                            "No row would be left to show how " + attribute + " is written. Set the connection setting "
                                    + (attribute.type().isNumber() ? "decimalSeparator." : "dateOrder."));
                }
            }
        }
    }

    private static boolean isAtRisk(Attribute attribute, TableFile old, TableFile staged) {
        ColumnCodec before = old.columns(List.of(attribute))[0];
        return before.restsOnOtherRows() && !before.plainlyReadsAs(staged.columns(List.of(attribute))[0]);
    }

    /** A field that was unreadable before is no reason to refuse a save. */
    private static @Nullable Object outcome(ColumnCodec column, Row row) {
        try {
            return column.read(row);
        } catch (StoreException e) {
            if (Thread.currentThread().isInterrupted()) {
                throw e;
            }
            return "unreadable";
        }
    }

    private static UnsupportedByStoreException refusal(TableFile file, String remedy) {
        return new UnsupportedByStoreException(
                "Nothing was saved, because " + file.file() + " would not be read the same way afterwards. " + remedy);
    }
}
