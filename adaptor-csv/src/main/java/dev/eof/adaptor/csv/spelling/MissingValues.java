package dev.eof.adaptor.csv.spelling;

import dev.eof.adaptor.csv.format.FileSettings;
import dev.eof.api.spi.Cursor;
import dev.eof.api.value.ValueType;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The words that stand for null in a column that is not text. */
public final class MissingValues {

    private static final int LONGEST = 8;
    private static final Set<String> USUAL = Set.of(
            "na", "n/a", "n.a.", "<na>", "#n/a", "#nv", ":", "nan", "nat", "null", "(null)", "nil", "none", "missing",
            "\\n", "?", ".", "..", "...", "-", "--", "\u2013", "\u2014");

    /** A formula that failed has no value either, but these are never written. */
    private static final Set<String> ERRORS = Set.of("#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!");

    /** The first way in which a column leaves out a value; empty for an empty field. */
    private record Habit(String text) {}

    private MissingValues() {}

    static boolean isUsual(String text) {
        if (text.length() > LONGEST || text.isEmpty() || Character.isDigit(text.charAt(text.length() - 1))) {
            return false;
        }
        String word = text.toLowerCase(Locale.ROOT);
        return USUAL.contains(word) || ERRORS.contains(word);
    }

    /** Whether a field, without the spaces around it, is a word for null in a column of some type. */
    static boolean isMissing(String text, ValueType type, FileSettings settings) {
        if (settings.nullText() != null) {
            return text.equals(settings.nullText());
        }
        // NULL is good Base64, and NaN is a double.
        return type != ValueType.BYTES && isUsual(text) && !(type == ValueType.DOUBLE && text.equalsIgnoreCase("nan"));
    }

    /** The word that a column uses for null, or null if that is an empty field. */
    public static @Nullable String wordOf(ValueType type, FileSettings settings, ColumnTexts column) {
        if (type == ValueType.STRING || !type.isScalar()) {
            return null;
        }
        String word = column.survey(Habit.class, false, texts -> habit(texts, type, settings)).text;
        return word.isEmpty() ? null : word;
    }

    private static Habit habit(Cursor<String> texts, ValueType type, FileSettings settings) {
        for (String text = texts.next(); text != null && !text.isEmpty(); text = texts.next()) {
            if (isMissing(text, type, settings) && !ERRORS.contains(text.toLowerCase(Locale.ROOT))) {
                return new Habit(text);
            }
        }
        return new Habit("");
    }
}
