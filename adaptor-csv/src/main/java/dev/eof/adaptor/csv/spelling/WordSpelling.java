package dev.eof.adaptor.csv.spelling;

import dev.eof.adaptor.csv.format.FileSettings;
import dev.eof.api.spi.Cursor;
import dev.eof.api.value.ValueType;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Spells booleans in the words that the column already uses, and the types that have only their standard text form. */
record WordSpelling(ValueType type, FileSettings settings, ColumnTexts column) implements Spelling {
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

    @Override
    public @Nullable Object read(char[] chars, int start, int length) {
        String text = Texts.significant(chars, start, length, type, settings);
        return text == null ? null : type.parse(text);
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
