package dev.eof.adaptor.csv.spelling;

import dev.eof.api.value.ValueType;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneOffset;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A date, a time or both as people write them. It also serves as the example after which others are written. */
final class DateText {
    private static final String CLOCK = "(?<h>\\d\\d?):(?<min>\\d\\d)(?::(?<s>\\d\\d)(?:[.,](?<f>\\d{1,9}))?)?"
            + "(?<half>\\h?[AP](?:M|\\.M\\.))?(?<zone> ?(?:Z|(?:UTC|GMT)(?:[-+]\\d\\d?(?::\\d\\d)?)?|[-+]\\d\\d(?::?\\d\\d)?))?";
    private static final String YEAR = "(?<c>\\d{4}|\\d\\d)";
    private static final String WEEKDAY = "(?:(?<w>(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6})\\.?,? +)?";
    private static final String ORDINAL = "(?:st|nd|rd|th)?";
    private static final String OPEN = "???";
    private static final List<Part> PARTS = List.of(Part.A, Part.B, Part.C);
    private static final Form TIME = new Form(Pattern.compile(CLOCK, Pattern.CASE_INSENSITIVE), "");
    /**
     * The spellings of a date, tried in this order. The groups a, b and c are its parts from left to right, and the second
     * argument says which is the day, month and year; {@code OPEN} leaves day and month for the column to prove.
     */
    private static final List<Form> DATES = List.of(
            Form.of("(?<a>\\d{4})[-/.](?<b>\\d\\d?)[-/.](?<c>\\d\\d?)", "ymd"),
            Form.of("(?<a>\\d\\d?)[-/.] ?(?<b>\\d\\d?)[-/.] ?" + YEAR, OPEN),
            Form.of("(?<a>\\d\\d?" + ORDINAL + ")[-/. ]{1,2}(?<b>[a-z]{3,9})[-/., ]{1,2}" + YEAR, "dmy"),
            Form.of("(?<a>[a-z]{3,9})[-/. ]{1,2}(?<b>\\d\\d?" + ORDINAL + ")[-/, ]{1,2}" + YEAR, "mdy"),
            Form.of("(?<a>\\d{4})(?<b>\\d\\d)(?<c>\\d\\d)", "ymd"));

    private static final List<Month> MONTH_NAMES = List.of(Month.values());
    private static final int MONTHS = 12;
    private static final int NANO_DIGITS = 9;
    private static final int MOST_DAYS = 31;

    /** The groups of the patterns. A time alone has those from the hour on. */
    private enum Part {
        WEEKDAY("w"),
        A("a"),
        B("b"),
        C("c"),
        HOUR("h"),
        MINUTE("min"),
        SECOND("s"),
        FRACTION("f"),
        HALF("half"),
        ZONE("zone");

        private final String group;

        Part(String group) {
            this.group = group;
        }
    }

    private record Form(Pattern pattern, String order) {
        static Form of(String date, String order) {
            return new Form(
                    Pattern.compile(WEEKDAY + date + "(?:(?:T|,? +| at )" + CLOCK + ")?", Pattern.CASE_INSENSITIVE),
                    order);
        }
    }

    private final String text;

    /** Where each part starts and ends. One that is missing starts and ends at zero. */
    private final int[] bounds;

    private final String order;

    private DateText(String text, int[] bounds, String order) {
        this.text = text;
        this.bounds = bounds;
        this.order = order;
    }

    /** Splits a text into its parts, or returns null if it has no known form. */
    static @Nullable DateText of(String text, boolean timeOnly) {
        for (Form form : timeOnly ? List.of(TIME) : DATES) {
            Matcher parts = form.pattern.matcher(text);
            if (parts.matches()) {
                int[] bounds = new int[2 * Part.values().length];
                for (Part part : EnumSet.range(timeOnly ? Part.HOUR : Part.WEEKDAY, Part.ZONE)) {
                    bounds[2 * part.ordinal()] = Math.max(0, parts.start(part.group));
                    bounds[2 * part.ordinal() + 1] = Math.max(0, parts.end(part.group));
                }
                return new DateText(text, bounds, form.order);
            }
        }
        return null;
    }

    /** Splits a text that differs from this one only in the values of its digits, which no pattern looks at. */
    DateText withDigitsOf(String other) {
        return new DateText(other, bounds, order);
    }

    /** Whether its form leaves open which of the first two numbers is the day. */
    boolean isOrderOpen() {
        return order.equals(OPEN);
    }

    /** The only order that its numbers allow, if its form leaves that open. */
    @Nullable
    String provenOrder() {
        if (!isOrderOpen()) {
            return null;
        }
        if ((number(Part.A) > MONTHS) == (number(Part.B) > MONTHS)) {
            boolean dayFirst = fallsOnItsWeekday(Part.A, Part.B);
            return dayFirst == fallsOnItsWeekday(Part.B, Part.A) ? null : (dayFirst ? "dmy" : "mdy");
        }
        return number(Part.A) > MONTHS ? "dmy" : "mdy";
    }

    private boolean fallsOnItsWeekday(Part day, Part month) {
        try {
            return has(Part.WEEKDAY)
                    && group(Part.C).length() > 2
                    && LocalDate.of(number(Part.C), number(month), number(day))
                            .getDayOfWeek()
                            .name()
                            .startsWith(group(Part.WEEKDAY).toUpperCase(Locale.ROOT));
        } catch (DateTimeException e) {
            return false;
        }
    }

    /** The order to take if nothing else decides: dots are written day first, and for 1/1 it does not matter. */
    @Nullable
    String safeOrder() {
        return text.charAt(end(Part.A)) == '.' || number(Part.A) == number(Part.B) ? "dmy" : null;
    }

    boolean hasTime() {
        return has(Part.HOUR);
    }

    LocalDate date(String openOrder, int firstYear) {
        String actual = isOrderOpen() ? openOrder : order;
        Part yearPart = PARTS.get(actual.indexOf('y'));
        int year = number(yearPart);
        if (hasShortYear(openOrder)) {
            if (firstYear == 0) {
                throw new IllegalArgumentException("the year has no century. Set the connection setting firstYear"
                        + " to the earliest year that two digits may mean, such as 1950");
            }
            year = firstYear + Math.floorMod(year - firstYear, 100);
        }
        LocalDate date =
                LocalDate.of(year, month(PARTS.get(actual.indexOf('m'))), number(PARTS.get(actual.indexOf('d'))));
        if (has(Part.WEEKDAY)
                && !date.getDayOfWeek().name().startsWith(group(Part.WEEKDAY).toUpperCase(Locale.ROOT))) {
            throw new IllegalArgumentException(date + " is a " + named(date.getDayOfWeek(), "Monday"));
        }
        return date;
    }

    boolean hasShortYear(String openOrder) {
        return length(PARTS.get((isOrderOpen() ? openOrder : order).indexOf('y'))) <= 2;
    }

    /** Whether it could as well be ISO 8601 without the century. */
    boolean mayStartWithYear() {
        return isOrderOpen()
                && text.charAt(end(Part.A)) == '-'
                && group(Part.C).length() == 2
                && number(Part.B) <= MONTHS
                && number(Part.C) <= MOST_DAYS;
    }

    /** Whether what stands for its month is a number or the name of one. */
    boolean hasMonth() {
        String month = isOrderOpen() ? "1" : group(PARTS.get(order.indexOf('m')));
        return !Character.isLetter(month.charAt(0)) || monthNamed(month).isPresent();
    }

    LocalTime time() {
        int hour = number(Part.HOUR);
        if (has(Part.HALF)) {
            if (hour > 12) {
                throw new DateTimeException("no such hour");
            }
            hour = hour % 12 + (group(Part.HALF).toUpperCase(Locale.ROOT).contains("P") ? 12 : 0);
        }
        int nanos = number(Part.FRACTION);
        for (int i = length(Part.FRACTION); nanos > 0 && i < NANO_DIGITS; i++) {
            nanos *= 10;
        }
        return LocalTime.of(hour, number(Part.MINUTE), number(Part.SECOND), nanos);
    }

    @Nullable
    ZoneOffset offset() {
        if (!has(Part.ZONE)) {
            return null;
        }
        String zone = group(Part.ZONE).strip().toUpperCase(Locale.ROOT);
        if (zone.startsWith("UTC") || zone.startsWith("GMT")) {
            String hours = zone.substring("UTC".length());
            return hours.isEmpty() ? ZoneOffset.UTC : ZoneOffset.of(hours.replaceFirst("(?<=[-+])(?=\\d:)", "0"));
        }
        return ZoneOffset.of(zone);
    }

    /** Another date and time in this one's form, with as much more of the time as it needs. */
    String respell(LocalDateTime value, String openOrder) {
        StringBuilder out = new StringBuilder();
        String actual = isOrderOpen() ? openOrder : order;
        int copied = 0;
        if (!actual.isEmpty() && has(Part.WEEKDAY)) {
            out.append(named(value.getDayOfWeek(), group(Part.WEEKDAY)));
            copied = end(Part.WEEKDAY);
        }
        for (int i = 0; i < actual.length(); i++) {
            Part part = PARTS.get(i);
            out.append(text, copied, start(part)).append(datePart(actual.charAt(i), group(part), value));
            copied = end(part);
        }
        if (hasTime()) {
            out.append(text, copied, start(Part.HOUR)).append(clock(value.toLocalTime()));
        } else if (!value.toLocalTime().equals(LocalTime.MIDNIGHT)) {
            out.append(' ').append(ValueType.format(value.toLocalTime()));
        }
        return out.toString();
    }

    private String datePart(char kind, String example, LocalDateTime value) {
        if (kind == 'y') {
            return padded(example.length() <= 2 ? value.getYear() % 100 : value.getYear(), example.length());
        }
        if (Character.isLetter(example.charAt(0))) {
            return named(value.getMonth(), example);
        }
        if (Character.isLetter(example.charAt(example.length() - 1))) {
            int day = value.getDayOfMonth();
            return day
                    + (day / 10 == 1 || day % 10 > 3
                            ? "th"
                            : List.of("th", "st", "nd", "rd").get(day % 10));
        }
        // A 12 does not show whether a 1 would be padded, but a part of one digit does.
        boolean bare = !example.startsWith("0")
                && PARTS.stream().anyMatch(part -> group(part).length() == 1);
        return padded(kind == 'm' ? value.getMonthValue() : value.getDayOfMonth(), bare ? 1 : 2);
    }

    private String clock(LocalTime time) {
        String half = group(Part.HALF);
        int hour = half.isEmpty() ? time.getHour() : (time.getHour() + 11) % 12 + 1;
        StringBuilder out =
                new StringBuilder(padded(hour, group(Part.HOUR).length()) + ":" + padded(time.getMinute(), 2));
        String nanos = padded(time.getNano(), NANO_DIGITS);
        int digits = nanos.length();
        while (digits > group(Part.FRACTION).length() && nanos.charAt(digits - 1) == '0') {
            digits--;
        }
        if (digits > 0 || time.getSecond() > 0 || !group(Part.SECOND).isEmpty()) {
            out.append(':').append(padded(time.getSecond(), 2));
        }
        if (digits > 0) {
            out.append(group(Part.FRACTION).isEmpty() ? '.' : text.charAt(end(Part.SECOND)))
                    .append(nanos, 0, digits);
        }
        boolean morning = time.getHour() < 12;
        out.append(
                morning
                        ? half.replace('P', 'A').replace('p', 'a')
                        : half.replace('A', 'P').replace('a', 'p'));
        return out.append(group(Part.ZONE)).toString();
    }

    private int month(Part part) {
        if (!Character.isLetter(text.charAt(start(part)))) {
            return number(part);
        }
        return monthNamed(group(part))
                .orElseThrow(() -> new IllegalArgumentException("expected the month as a number or in English"))
                .getValue();
    }

    private static Optional<Month> monthNamed(String text) {
        String name = text.toUpperCase(Locale.ROOT);
        for (Month month : MONTH_NAMES) {
            if (month.name().startsWith(name)) {
                return Optional.of(month);
            }
        }
        return Optional.empty();
    }

    /** A month or a weekday, cut and capitalised as an example is. */
    private static String named(Enum<?> value, String example) {
        String name = example.length() == 3 ? value.name().substring(0, 3) : value.name();
        return Character.isUpperCase(example.charAt(1))
                ? name
                : name.charAt(0) + name.substring(1).toLowerCase(Locale.ROOT);
    }

    private static String padded(int number, int width) {
        String digits = Integer.toString(number);
        return "0".repeat(Math.max(0, width - digits.length())) + digits;
    }

    private int start(Part part) {
        return bounds[2 * part.ordinal()];
    }

    private int end(Part part) {
        return bounds[2 * part.ordinal() + 1];
    }

    private int length(Part part) {
        return end(part) - start(part);
    }

    private boolean has(Part part) {
        return length(part) > 0;
    }

    private String group(Part part) {
        return text.substring(start(part), end(part));
    }

    /** The digits with which a part starts, or zero if it has none. */
    private int number(Part part) {
        int number = 0;
        for (int i = start(part); i < end(part) && Character.isDigit(text.charAt(i)); i++) {
            number = number * 10 + (text.charAt(i) - '0');
        }
        return number;
    }
}
