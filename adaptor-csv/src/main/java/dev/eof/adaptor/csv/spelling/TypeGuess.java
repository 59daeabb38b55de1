package dev.eof.adaptor.csv.spelling;

import dev.eof.adaptor.csv.format.CsvRecord;
import dev.eof.adaptor.csv.format.Layout;
import dev.eof.api.value.ValueType;
import java.time.DateTimeException;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the kind of value that every field of a column has the shape of. What would lose something as a value is text. */
public final class TypeGuess {
    private static final int LONGEST = 64;
    private static final int ENOUGH_TO_TELL = 5;
    private static final int LONG_DIGITS = 18;
    private static final int SOME_FIRST_YEAR = 1950;
    private static final Pattern CODE = Pattern.compile("\\+.*|-?0\\d.*|.*[.,]|\\D*|\\d+[eE]\\d+");
    private static final Pattern VERSION = Pattern.compile("(\\d\\.\\d+|\\d+\\.\\d)\\.\\d\\d");
    private static final Pattern UUID_TEXT = Pattern.compile("[\\da-f]{8}(-[\\da-f]{4}){3}-[\\da-f]{12}");
    private static final Pattern RATIO = Pattern.compile("\\d:\\d\\d");
    private static final Pattern SERIAL = Pattern.compile("[1-7]\\d{4}([.,]\\d{1,20})?");
    private static final Pattern DATE_HEADER = Pattern.compile("Date(?![a-z])|(?i:(?<![a-z])date)(?![a-z])");
    private static final Set<String> TRUTHS = Set.of("true", "false", "yes", "no");

    private final Layout layout;
    private final Set<ValueType> kinds = EnumSet.noneOf(ValueType.class);
    private boolean fitsPoint = true;
    private boolean fitsComma = true;
    private boolean onlyNo = true;
    private boolean gaps;
    private boolean serials;
    private boolean fractions;
    private long values;
    private @Nullable String oddText;
    private long oddLine;
    private boolean manyTexts;

    public TypeGuess(Layout layout, String header) {
        this.layout = layout;
        this.serials = DATE_HEADER.matcher(header).find();
    }

    public void see(CsvRecord fields, int position, long line) {
        int length = fields.length(position);
        if (manyTexts) {
            gaps |= length == 0;
            return;
        }
        String text = Texts.significant(fields.chars(), fields.start(position), length, layout.settings());
        gaps |= text == null;
        if (length == 0 && fields.isQuoted(position) && !layout.punctuation().quotedEmptyIsNull()) {
            text = "";
        }
        if (text == null) {
            return;
        }
        ValueType kind = text.isEmpty() || text.length() > LONGEST ? ValueType.STRING : kindOf(text);
        kinds.add(kind);
        values += kind == ValueType.STRING ? 0 : 1;
        if (serials) {
            serials = SERIAL.matcher(text).matches();
            fractions |= !NumberSpelling.isDigits(text);
        }
        onlyNo &= text.equalsIgnoreCase("no");
        if (kind == ValueType.STRING && oddText == null) {
            oddText = text;
            oddLine = line;
        }
        manyTexts = kind == ValueType.STRING && !text.equals(oddText);
    }

    /** The type to read the column as. Every number counts as a decimal, since its marks may yet mean either thing. */
    public ValueType type() {
        if (looksLikeSerialDates() && layout.settings().dateEpoch() != null) {
            return fractions ? ValueType.DATETIME : ValueType.DATE;
        }
        if (kinds.equals(EnumSet.of(ValueType.DATE, ValueType.DATETIME))) {
            return ValueType.DATETIME;
        }
        // A column of nothing but NO may as well be about Norway.
        return kinds.size() == 1 && !onlyNo && (fitsPoint || fitsComma)
                ? kinds.iterator().next()
                : ValueType.STRING;
    }

    /** Whether the header speaks of a date, and the numbers could be a spreadsheet's days. */
    public boolean looksLikeSerialDates() {
        return serials && values > 0;
    }

    /** Whether some field has no value. */
    public boolean hasGaps() {
        return gaps;
    }

    /** The first line with the one word, such as NA or Total, that makes text of a column of values; or zero. */
    public long lineOfOddText() {
        return !manyTexts && kinds.size() == 2 && values >= ENOUGH_TO_TELL ? oddLine : 0;
    }

    private ValueType kindOf(String text) {
        if (isNumber(text)) {
            return ValueType.DECIMAL;
        }
        if (TRUTHS.contains(text.toLowerCase(Locale.ROOT))) {
            return ValueType.BOOLEAN;
        }
        if (UUID_TEXT.matcher(text).matches()) {
            return ValueType.UUID;
        }
        try {
            return timeKindOf(text);
        } catch (DateTimeException | IllegalArgumentException e) {
            return ValueType.STRING;
        }
    }

    private boolean isNumber(String text) {
        if (NumberSpelling.isDigits(text)) {
            return text.length() <= LONG_DIGITS && (text.length() == 1 || text.charAt(0) != '0');
        }
        NumberText number = NumberText.of(text);
        if (number == null || CODE.matcher(text).matches()) {
            return false;
        }
        boolean point = number.plain('.') != null;
        boolean comma = number.plain(',') != null;
        if (point || comma) {
            fitsPoint &= point;
            fitsComma &= comma;
        }
        return (point || comma) && number.exponent().length() <= "e+308".length();
    }

    /** Throws if there is no such day or time. */
    private static ValueType timeKindOf(String text) {
        DateText time = DateText.of(text, true);
        DateText written = time != null ? time : DateText.of(text, false);
        if (written == null
                || NumberSpelling.isDigits(text)
                || VERSION.matcher(text).matches()
                || RATIO.matcher(text).matches()) {
            return ValueType.STRING;
        }
        var unusedTime = written.time();
        if (time != null) {
            return time.offset() == null ? ValueType.TIME : ValueType.STRING;
        }
        var unusedDay = written.date(Objects.requireNonNullElse(written.provenOrder(), "dmy"), SOME_FIRST_YEAR);
        if (written.offset() != null) {
            return ValueType.INSTANT;
        }
        return written.hasTime() ? ValueType.DATETIME : ValueType.DATE;
    }
}
