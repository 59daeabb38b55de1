package dev.eof.adaptor.csv.spelling;

import dev.eof.adaptor.csv.format.CsvRecord;
import dev.eof.adaptor.csv.format.FileSettings;
import dev.eof.adaptor.csv.format.Guess;
import dev.eof.adaptor.csv.format.Layout;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongFunction;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the kind of value that every field of a column has the shape of. What would lose something as a value is text. */
public final class TypeGuess {

    private static final int LONGEST = 64;
    private static final int MOST_ODD_TEXTS = 12;
    private static final int UUID_LENGTH = 36;
    private static final Pattern UUID_TEXT = Pattern.compile("[\\da-f]{8}(-[\\da-f]{4}){3}-[\\da-f]{12}");
    private static final Pattern SERIAL = Pattern.compile("[1-7]\\d{4}([.,]\\d{1,20})?");

    /** Under these names, only numbers that would be days of the last decades count as a spreadsheet's dates. */
    private static final Set<String> DAYS = Set.of(
            "day",
            "datum",
            "fecha",
            "due",
            "born",
            "birthday",
            "dob",
            "joined",
            "hired",
            "created",
            "updated",
            "modified",
            "ordered",
            "shipped",
            "delivered",
            "expires",
            "timestamp",
            "since");

    private final Layout layout;
    private final FileSettings settings;
    private final ColumnName name;
    private final NumberGuess numbers = new NumberGuess();
    private final MomentGuess moments;
    private final Set<ValueType> kinds = EnumSet.noneOf(ValueType.class);
    private boolean onlyNo = true;
    private boolean allDigits = true;
    private boolean gaps;
    private boolean serials;
    private boolean recentSerials;
    private boolean fractions;
    private long values;
    private long oddTexts;
    private long oddLine;
    private boolean manyTexts;
    private @Nullable String marker;
    private long markerLine;

    public TypeGuess(Layout layout, String header) {
        this.layout = layout;
        this.settings = layout.settings();
        this.name = ColumnName.of(header);
        this.moments = new MomentGuess(settings, name);
        this.serials = name.hasAny(Set.of("date"));
        this.recentSerials = name.hasAny(DAYS);
    }

    public void see(CsvRecord fields, int position, long line) {
        int length = fields.length(position);
        allDigits = allDigits && length <= NumberGuess.LONG_DIGITS && Shape.isDigits(fields.text(position));
        if (manyTexts) {
            gaps |= length == 0;
            return;
        }
        String text = Texts.stripped(fields.chars(), fields.start(position), length);
        gaps |= text.isEmpty();
        if (text.isEmpty()
                && !(length == 0
                        && fields.isQuoted(position)
                        && !layout.punctuation().quotedEmptyIsNull())) {
            return;
        }
        if (!text.isEmpty() && MissingValues.isMissing(text, ValueType.DECIMAL, settings)) {
            markerLine = marker == null ? line : markerLine;
            marker = marker == null ? text : marker;
            return;
        }
        ValueType kind = text.isEmpty() || text.length() > LONGEST ? ValueType.STRING : kindOf(text);
        kinds.add(kind);
        values += kind == ValueType.STRING ? 0 : 1;
        oddTexts += kind == ValueType.STRING ? 1 : 0;
        if (serials || recentSerials) {
            boolean isSerial = SERIAL.matcher(text).matches();
            serials &= isSerial;
            recentSerials &= isSerial && text.charAt(0) >= '2' && text.charAt(0) <= '4';
            fractions |= !Shape.isDigits(text);
        }
        onlyNo &= text.equalsIgnoreCase("no");
        if (kind == ValueType.STRING && oddLine == 0) {
            oddLine = line;
        }
        manyTexts = oddTexts > MOST_ODD_TEXTS;
    }

    /** The type to read the column as. A finite number counts as a decimal, since its marks may yet mean either thing. */
    public ValueType type() {
        ValueType kind = kind();
        boolean isText = switch (kind) {
            case DECIMAL -> !numbers.areNumbers() || numbers.areCodes(name);
            case TIME -> moments.areRatios();
            case DATE, DATETIME, INSTANT -> moments.isOrderUnknown();
            // A column of nothing but NO may as well be about Norway.
            case BOOLEAN -> onlyNo;
            default -> false;
        };
        if (isText) {
            return ValueType.STRING;
        }
        return kind == ValueType.DECIMAL && numbers.hasInfinity() ? ValueType.DOUBLE : kind;
    }

    private ValueType kind() {
        if (looksLikeSerialDates() && settings.dateEpoch() != null) {
            return fractions ? ValueType.DATETIME : ValueType.DATE;
        }
        if (kinds.equals(EnumSet.of(ValueType.DATE, ValueType.DATETIME))) {
            return ValueType.DATETIME;
        }
        return kinds.size() == 1 ? kinds.iterator().next() : ValueType.STRING;
    }

    /** Whether every field is empty or a few digits, so that even a column of codes could be read as whole numbers. */
    public boolean isAllDigits() {
        return allDigits;
    }

    /** Whether some field has no value. */
    public boolean hasGaps() {
        return gaps || (marker != null && type() != ValueType.STRING);
    }

    /**
     * What the user should hear about the type.
     *
     * @param place names the column at a line
     */
    public List<Guess> guesses(LongFunction<String> place) {
        List<Guess> guesses = new ArrayList<>();
        String top = place.apply(layout.header().line()) + ": ";
        boolean typed = type() != ValueType.STRING;
        if (!manyTexts && !allDigits && oddTexts > 0 && values >= 2 * oddTexts) {
            guesses.add(new Guess(place.apply(oddLine) + ": "
                    + (oddTexts == 1 ? "this odd value makes" : "this and a few other odd values make")
                    + " the column text. If it stands for null,"
                    + " set the connection setting nullText or quotedEmpty; if the row is no data, set subheader or"
                    + " footer."));
        }
        if (looksLikeSerialDates() && settings.dateEpoch() == null) {
            guesses.add(new Guess(top + "the column is read as numbers. If they are a spreadsheet's dates, set the"
                    + " connection setting dateEpoch to 1900 or 1904."));
        }
        if (typed && marker != null && settings.nullText() == null) {
            guesses.add(new Guess(place.apply(markerLine) + ": '" + marker + "' is read as a missing value. The"
                    + " connection setting nullText changes that."));
        }
        if (typed && "%".equals(numbers.unit()) && !settings.wholePercents()) {
            guesses.add(new Guess(top + "percentages are read as fractions, so 9% is 0.09. Set the connection setting"
                    + " percent to whole for 9."));
        }
        if (kind() != ValueType.STRING && moments.isOrderUnknown()) {
            guesses.add(new Guess(top + "the column stays text, since its dates do not show their order. Set the"
                    + " connection setting dateOrder to dmy, mdy or ymd."));
        } else if (typed && moments.needsFirstYear()) {
            int first = moments.firstYear();
            guesses.add(new Guess(
                    top + "two-digit years are taken to lie between " + first + " and " + (first + 99)
                            + ". The connection setting firstYear changes that.",
                    Map.of("firstYear", String.valueOf(first))));
        }
        return guesses;
    }

    /** The setting that would read the column's numbers, where none of them proves its decimal mark; or null. */
    public @Nullable Guess guessOfMarks(String place) {
        char group = numbers.likelyGroupMark(layout.punctuation().separator());
        return group == 0 || settings.decimalSeparator() != 0
                ? null
                : new Guess(
                        place + ": '" + group + "' is taken to group thousands. The connection setting decimalSeparator"
                                + " changes that.",
                        Map.of("decimalSeparator", group == ',' ? "." : ","));
    }

    /** Whether the header speaks of a date, and the numbers could be a spreadsheet's days. */
    private boolean looksLikeSerialDates() {
        return (serials || recentSerials) && values > 0;
    }

    /** This spares the commonest field that is no number the patterns of amounts. */
    private static boolean startsAsIsoDate(String text) {
        return text.startsWith("-", "2000".length()) && text.startsWith("-", "2000-01".length());
    }

    private ValueType kindOf(String text) {
        if (!startsAsIsoDate(text) && numbers.see(text)) {
            return ValueType.DECIMAL;
        }
        if (Shape.isTruth(text)) {
            return ValueType.BOOLEAN;
        }
        if (text.length() == UUID_LENGTH && UUID_TEXT.matcher(text).matches()) {
            return ValueType.UUID;
        }
        return moments.see(text);
    }
}
