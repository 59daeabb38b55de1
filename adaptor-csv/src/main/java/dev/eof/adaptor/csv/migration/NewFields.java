package dev.eof.adaptor.csv.migration;

import dev.eof.access.adaptor.StoredValue;
import dev.eof.adaptor.csv.format.CsvRecord;
import dev.eof.adaptor.csv.format.Layout;
import dev.eof.adaptor.csv.format.Punctuation;
import dev.eof.adaptor.csv.spelling.ColumnTexts;
import dev.eof.adaptor.csv.table.ColumnCodec;
import dev.eof.api.model.Attribute;
import dev.eof.api.spi.Cursors;
import dev.eof.api.value.ValueType;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Spells the values that a migration writes in one column, as that column does, or else its kin. */
final class NewFields {
    private final Layout layout;
    private final ColumnCodec codec;
    private final boolean quotedByHabit;
    private @Nullable Object last;
    private String lastField;

    NewFields(FoundFile found, Attribute column) {
        this.layout = found.file.layout();
        Attribute example = Stream.concat(Stream.of(column), found.definition.columns().stream())
                .filter(other -> areKin(column.type(), other.type()) && found.file.has(other))
                .filter(other -> firstWithValue(found, other) != null)
                .findFirst()
                .orElse(null);
        this.codec = column.equals(example) ? found.codec(column) : found.file.columnLike(column, example);
        CsvRecord shown = example == null ? null : firstWithValue(found, example);
        this.quotedByHabit = example != null
                && shown != null
                && layout.isNeedlesslyQuoted(shown, found.codec(example).position());
        this.lastField = spell(layout, null, false);
    }

    private static boolean areKin(ValueType type, ValueType other) {
        return type == other
                || (type.isNumber() && other.isNumber())
                || Set.of(ValueType.DATETIME, ValueType.INSTANT).containsAll(List.of(type, other));
    }

    private static @Nullable CsvRecord firstWithValue(FoundFile found, Attribute column) {
        return Cursors.page(found.rows(), 0, ColumnTexts.GLANCE)
                .map(row -> found.stored(column, row) instanceof StoredValue.OwnType ? row.fields() : null)
                .next();
    }

    /** A value's field, with any quotes. Most rows get the same one. */
    String of(@Nullable Object value) {
        if (!Objects.equals(value, last)) {
            lastField = spell(layout, value == null ? null : codec.write(value), quotedByHabit);
            last = value;
        }
        return lastField;
    }

    /** A field of a file that has several columns, with any quotes. */
    static String spell(Layout layout, @Nullable String text, boolean quotedByHabit) {
        Punctuation punctuation = layout.punctuation();
        boolean quoted = text == null
                ? punctuation.quotesAll() && punctuation.quotedEmptyIsNull()
                : quotedByHabit
                        || punctuation.quotesAll()
                        || punctuation.needsQuotes(text, layout.header().width() == 1);
        String plain = text == null ? "" : text;
        String mark = String.valueOf(punctuation.quote());
        return quoted ? mark + plain.replace(mark, mark + mark) + mark : plain;
    }
}
