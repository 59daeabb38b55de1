package dev.eof.adaptor.csv.spelling;

import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells the numbers of a column from the codes, phone numbers and addresses that look like them. */
final class NumberGuess {

    static final int LONG_DIGITS = 18;

    private static final int SHORTEST_PHONE = 7;
    private static final int SHORTEST_CODE = 4;
    private static final int GROUP = 3;
    private static final String OCTET = "(25[0-5]|2[0-4]\\d|1?\\d?\\d)";
    private static final Pattern ADDRESS = Pattern.compile(OCTET + "(\\." + OCTET + "){3}");
    private static final Set<String> PLACES =
            Set.of("zip", "zipcode", "postal", "postcode", "postalcode", "plz", "postleitzahl", "cep", "fips");
    private static final Set<String> LONG_CODES = Set.of(
            "phone", "telephone", "tel", "telefon", "mobile", "fax", "isbn", "ean", "gtin", "upc", "barcode", "ssn");
    private static final Set<String> CODES = Set.of("code", "account", "sku", "pin");

    private boolean fitsPoint = true;
    private boolean fitsComma = true;
    private boolean infinite;
    private @Nullable String unit;
    private boolean severalUnits;
    private int shortest = Integer.MAX_VALUE;
    private int longest;
    private long count;
    private long plainDigits;
    private long addresses;

    /** Whole numbers after a plus, or in groups that spaces set apart. */
    private long likePhones;

    private boolean longAfterPlus;
    private long afterPlus;
    private long inBrackets;

    /** Whether some number has a minus, a fraction or a unit, or is zero, as no code does. */
    private boolean quantities;

    /** Numbers such as 1,200, whose mark may do either job. */
    private long ambiguous;

    private char ambiguousMark;
    private boolean hundreds;
    private boolean ungroupedThousands;

    /** Notes a field, and returns whether it could be a number. */
    boolean see(String text) {
        boolean isNumber = Shape.isDigits(text) ? seeDigits(text) : seeStyled(text);
        if (isNumber) {
            count++;
            shortest = Math.min(shortest, text.length());
            longest = Math.max(longest, text.length());
        }
        return isNumber;
    }

    private boolean seeDigits(String text) {
        plainDigits++;
        quantities |= text.equals("0");
        ungroupedThousands |= text.length() > GROUP;
        return text.length() <= LONG_DIGITS && !startsWithZero(text);
    }

    private boolean seeStyled(String text) {
        NumberText number = NumberText.of(text);
        if (number == null) {
            boolean isInfinite = NumberText.notFinite(text) != null;
            infinite |= isInfinite;
            return isInfinite;
        }
        String body = number.body();
        boolean whole = Shape.isDigits(body);
        String withPoint = number.plain('.');
        String withComma = number.plain(',');
        if ((withPoint == null && withComma == null)
                || startsWithZero(body)
                || !Character.isDigit(body.charAt(body.length() - 1))
                || (whole && number.after().endsWith("-"))
                || isCodeWithE(number, whole)) {
            return false;
        }
        fitsPoint &= withPoint != null;
        fitsComma &= withComma != null;
        boolean unmarked = withPoint != null && withPoint.equals(withComma);
        if (unmarked) {
            seeUnmarked(number, whole);
        } else if (withPoint != null && withComma != null && number.provenMark() == 0) {
            ambiguous++;
            hundreds |= body.endsWith("00");
            ambiguousMark = body.charAt(body.length() - GROUP - 1);
        }
        boolean isAddress = withPoint == null && ADDRESS.matcher(text).matches();
        addresses += isAddress ? 1 : 0;
        quantities |= !number.unit().isEmpty()
                || (!unmarked && !isAddress)
                || (number.negative() && number.after().isEmpty());
        if (!number.unit().isEmpty()) {
            severalUnits |= unit != null && !unit.equals(number.unit());
            unit = number.unit();
        }
        return true;
    }

    private void seeUnmarked(NumberText number, boolean whole) {
        boolean plus = number.before().equals("+");
        ungroupedThousands |= whole && number.body().length() > GROUP;
        afterPlus += plus ? 1 : 0;
        longAfterPlus |= plus && number.unit().isEmpty() && number.body().length() > SHORTEST_PHONE;
        inBrackets += number.before().equals("(") ? 1 : 0;
        likePhones += number.body().indexOf(' ') > 0 && number.body().length() > SHORTEST_PHONE ? 1 : 0;
    }

    private static boolean startsWithZero(String digits) {
        return digits.length() > 1 && digits.charAt(0) == '0' && Character.isDigit(digits.charAt(1));
    }

    private static boolean isCodeWithE(NumberText number, boolean whole) {
        String exponent = number.exponent();
        return exponent.length() > "e+308".length()
                || (whole && number.before().isEmpty() && !exponent.isEmpty() && Character.isDigit(exponent.charAt(1)));
    }

    /** Whether the fields, each of which could be a number, are numbers together. */
    boolean areNumbers() {
        return (fitsPoint || fitsComma)
                && !severalUnits
                && addresses < count
                && !longAfterPlus
                && (quantities || (afterPlus == 0 && inBrackets < count && (likePhones < count || shortest < longest)));
    }

    /** Whether they are plain digits that the name makes codes of, so that a later one may start with a zero. */
    boolean areCodes(ColumnName name) {
        if (name.isAbout(Set.of("version")) && plainDigits < count) {
            // Version 1.10 is not version 1.1.
            return true;
        }
        return plainDigits == count
                && ((name.isAbout(PLACES) && shortest >= GROUP)
                        || (name.isAbout(LONG_CODES) && shortest >= SHORTEST_PHONE)
                        || (name.isAbout(CODES) && shortest >= SHORTEST_CODE && shortest == longest));
    }

    boolean hasInfinity() {
        return infinite;
    }

    @Nullable
    String unit() {
        return unit;
    }

    /**
     * The mark that groups thousands although no number proves it, or zero. Where commas separate the fields they seldom
     * start the decimals, and where semicolons do, points seldom do, above all beside a 950 that has no decimals.
     * Prices of fuel have three decimals too, but one length, and are seldom round.
     */
    char likelyGroupMark(char separator) {
        boolean likely = ambiguousMark == ','
                ? separator == ',' && (shortest < longest || (count > 1 && hundreds))
                : separator == ';' && ambiguous < count;
        return likely && ambiguous > 0 && fitsPoint && fitsComma && !ungroupedThousands ? ambiguousMark : 0;
    }
}
