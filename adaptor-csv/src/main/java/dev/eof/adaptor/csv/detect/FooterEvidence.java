package dev.eof.adaptor.csv.detect;

import dev.eof.adaptor.csv.spelling.Shape;
import java.util.List;
import java.util.regex.Pattern;

/** What speaks for a row at the end of a file being a note or totals, and no data. */
enum FooterEvidence implements Evidence<FooterEvidence.Candidate> {
    /** It is one text in a table of several columns. */
    LONE_TEXT(1),
    /** That text, or the last of too few fields, has several words or a full stop. */
    SENTENCE(1),
    /** It has another number of fields than a row has. */
    MISFIT(1),
    /** An empty row lies between it and the data. */
    SET_OFF(1.5),
    /** It starts as notes do: with a sign, or with a word such as Source. */
    STARTS_AS_A_NOTE(2),
    /** It has a word in a column of numbers or dates, and no value anywhere. */
    WORDS_AMONG_VALUES(1.5),
    /** It is labelled Total, or in some other way as a summary. */
    LABEL(2),
    /** Its numbers are the sums of their columns, or a setting says that there are totals. */
    ADDS_UP(2),
    /** It has numbers, and leaves the columns of text blank, or has its label in a column of values. */
    ONLY_NUMBERS(1.5);

    private static final double ENOUGH = 3.5;

    private static final String TOTAL =
            "(?iu)(grand |overall |sub-?)?(totals?|totale|totaal|totalt|sum|summe|summa|suma"
                    + "|somme|gesamt|gesamtsumme|insgesamt|razem|celkem|toplam|average|mean|\u0438\u0442\u043e\u0433\u043e"
                    + "|\u5408\u8a08|\u5408\u8ba1|\u603b\u8ba1|\u7e3d\u8a08|\ud569\uacc4)";
    private static final Pattern PLAIN_LABEL = Pattern.compile(TOTAL + "\\P{L}*");
    private static final Pattern LONGER_LABEL = Pattern.compile(TOTAL + "\\P{L}.*|.*\\stotal:?");
    private static final Pattern NOTE =
            Pattern.compile("(?isu)([#*\u2020\u00a9(\\[`\\x1a]|//|--|\\d\\) |(sources?|notes?"
                    + "|footnotes?|quelle|hinweis|anmerkung|fuente|fonte|bron|copyright|(last )?updated|exported|generated"
                    + "|printed|end of)(?!\\p{L})).*");

    /**
     * A row, and what surrounds it.
     *
     * @param setOff whether an empty row lies between it and the data
     * @param addsUp whether it is known, or to be assumed, that its numbers are sums
     */
    record Candidate(SampleRow row, Reading table, boolean setOff, boolean addsUp) {}

    private final double weight;

    FooterEvidence(double weight) {
        this.weight = weight;
    }

    static boolean isEnough(Candidate candidate) {
        return Evidence.total(List.of(values()), candidate) >= ENOUGH;
    }

    /** Whether a row has a number and nothing but a word such as Total before it. */
    static boolean hasPlainLabel(SampleRow row) {
        return hasLabel(row, PLAIN_LABEL);
    }

    static boolean hasLabel(SampleRow row) {
        return hasPlainLabel(row) || hasLabel(row, LONGER_LABEL);
    }

    private static boolean hasLabel(SampleRow row, Pattern label) {
        String text = row.text(row.firstFilled());
        return text.length() < 60 && label.matcher(text).matches() && row.hasValue();
    }

    /** Whether a row starts with a blank, and has only numbers and other values after it. */
    static boolean isBareNumbers(SampleRow row) {
        boolean numbers = !row.isFilled(0);
        for (int i = 0; i < row.columns() && numbers; i++) {
            numbers = !row.isFilled(i) || row.shape(i).isValue();
        }
        return numbers;
    }

    static boolean startsAsANote(SampleRow row) {
        return NOTE.matcher(row.text(row.firstFilled())).matches();
    }

    @Override
    public double weight() {
        return weight;
    }

    @Override
    public double strength(Candidate candidate) {
        SampleRow row = candidate.row;
        Reading table = candidate.table;
        boolean loneText = table.isLone(row) && !row.shape(row.firstFilled()).isValue();
        return Evidence.of(
                switch (this) {
                    case LONE_TEXT -> loneText;
                    case SENTENCE ->
                        loneText
                                ? isSentence(row.text(row.firstFilled()))
                                : !table.fits(row)
                                        && row.size() < table.width()
                                        && isSentence(row.text(row.filledWidth() - 1));
                    case MISFIT -> !table.fits(row);
                    case SET_OFF -> candidate.setOff;
                    case STARTS_AS_A_NOTE ->
                        startsAsANote(row) && (loneText || !table.fits(row) || wordsAmongValues(row, table));
                    case WORDS_AMONG_VALUES -> !row.hasValue() && wordsAmongValues(row, table);
                    case LABEL -> hasLabel(row);
                    case ADDS_UP -> candidate.addsUp;
                    case ONLY_NUMBERS ->
                        isBareNumbers(row) ? candidate.addsUp : hasPlainLabel(row) && lacksText(row, table);
                });
    }

    private static boolean isSentence(String text) {
        return text.split("\\s+", 3).length == 3 || (text.endsWith(".") && text.contains(" "));
    }

    private static boolean wordsAmongValues(SampleRow row, Reading table) {
        for (int i = 0; i < row.columns(); i++) {
            if (row.shape(i) == Shape.TEXT && table.holdsValues(i)) {
                return true;
            }
        }
        return false;
    }

    private static boolean lacksText(SampleRow row, Reading table) {
        SampleRow first = table.body().isEmpty() ? row : table.body().get(0);
        for (int i = 0; i < row.columns(); i++) {
            if (!row.isFilled(i) && first.isFilled(i) && !first.shape(i).isNumber()) {
                return true;
            }
        }
        return row.firstFilled() > 0 || table.holdsValues(0);
    }
}
