package dev.eof.adaptor.csv.spelling;

import dev.eof.adaptor.csv.format.FileSettings;
import dev.eof.api.spi.Cursor;
import dev.eof.api.value.ValueType;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Spells booleans in the words that the column already uses, and the types that have only their standard text form. */
final class WordSpelling implements Spelling {
    private static final List<Words> KNOWN = Stream.of(
                    "true false",
                    "TRUE FALSE",
                    "True False",
                    "yes no",
                    "YES NO",
                    "Yes No",
                    "y n",
                    "Y N",
                    "t f",
                    "T F",
                    "1 0")
            .map(pair -> new Words(pair.split(" ")[0], pair.split(" ")[1]))
            .toList();

    private record Words(String yes, String no) {}

    private final ValueType type;
    private final FileSettings settings;
    private final ColumnTexts column;

    /** The fields that were last read as true and as false. Most columns have no others. */
    private char[] lastTrue = {};

    private char[] lastFalse = {};

    WordSpelling(ValueType type, FileSettings settings, ColumnTexts column) {
        this.type = type;
        this.settings = settings;
        this.column = column;
    }

    @Override
    public @Nullable Object read(char[] chars, int start, int length) {
        int end = start + length;
        if (Arrays.equals(lastTrue, 0, lastTrue.length, chars, start, end)) {
            return true;
        }
        if (Arrays.equals(lastFalse, 0, lastFalse.length, chars, start, end)) {
            return false;
        }
        String text = Texts.significant(chars, start, length, type, settings);
        Object value = text == null ? null : type.parse(text);
        if (Boolean.TRUE.equals(value)) {
            lastTrue = Arrays.copyOfRange(chars, start, end);
        } else if (Boolean.FALSE.equals(value)) {
            lastFalse = Arrays.copyOfRange(chars, start, end);
        }
        return value;
    }

    @Override
    public String write(Object value) {
        if (value instanceof Boolean truth) {
            Words words = column.survey(Words.class, false, WordSpelling::words);
            return Texts.checked(this, truth ? words.yes : words.no, value);
        }
        return Texts.checked(this, ValueType.format(value), value);
    }

    private static Words words(Cursor<String> texts) {
        for (String text = texts.next(); text != null; text = texts.next()) {
            for (Words words : KNOWN) {
                if (text.equals(words.yes) || text.equals(words.no)) {
                    return words;
                }
            }
        }
        return KNOWN.get(0);
    }
}
