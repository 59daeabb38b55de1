package dev.eof.adaptor.csv.spelling;

import dev.eof.adaptor.csv.format.FileSettings;
import dev.eof.api.value.ValueType;
import java.time.DateTimeException;
import java.time.Year;
import java.time.ZoneOffset;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;

/** Tells the dates and times of a column from the versions and ratios that look like them. */
final class MomentGuess {

    private static final Pattern VERSION = Pattern.compile("(\\d\\.\\d+|\\d+\\.\\d)\\.\\d\\d");
    private static final Set<String> TIMES = Set.of("time", "start", "end", "departure", "arrival", "opens", "closes");
    private static final Set<String> BIRTHS = Set.of("birth", "birthday", "birthdate", "born", "dob", "geburtsdatum");

    /** Two digits are taken to mean a year at most so far ahead. */
    private static final int YEARS_AHEAD = 20;

    private static final int CENTURY = 100;

    private final FileSettings settings;
    private final ColumnName name;
    private boolean onlyRatios = true;
    private boolean shortYears;
    private boolean yearMayLead = true;
    private boolean orderProven;
    private boolean orderNeeded;

    MomentGuess(FileSettings settings, ColumnName name) {
        this.settings = settings;
        this.name = name;
    }

    /** Notes a field, and returns its kind, which is text unless it is a day or a time that exists. */
    ValueType see(String text) {
        try {
            DateText time = DateText.of(text, true);
            if (time != null) {
                var unused = time.time();
                onlyRatios &= text.length() == "1:30".length();
                return time.offset() == null ? ValueType.TIME : ValueType.STRING;
            }
            DateText date = Shape.isDigits(text) ? null : DateText.of(text, false);
            return date == null || VERSION.matcher(text).matches() ? ValueType.STRING : seeDate(date);
        } catch (DateTimeException | IllegalArgumentException e) {
            return ValueType.STRING;
        }
    }

    private ValueType seeDate(DateText date) {
        String proven = date.provenOrder();
        String order = "ymd".equals(settings.dateOrder()) ? "ymd" : Objects.requireNonNullElse(proven, "dmy");
        boolean isShort = date.hasShortYear(order);
        var unusedTime = date.time();
        var unusedDay = date.date(order, isShort && settings.firstYear() == 0 ? firstYear() : settings.firstYear());
        shortYears |= isShort;
        yearMayLead &= !isShort || date.mayStartWithYear();
        orderProven |= proven != null;
        orderNeeded |= date.isOrderOpen() && date.safeOrder() == null;
        if (date.offset() != null) {
            return ValueType.INSTANT;
        }
        return date.hasTime() ? ValueType.DATETIME : ValueType.DATE;
    }

    /** Whether all the times are like 1:30, which may as well be a score or a scale, and the name says no more. */
    boolean areRatios() {
        return onlyRatios && !name.hasAny(TIMES);
    }

    boolean needsFirstYear() {
        return shortYears && settings.firstYear() == 0;
    }

    /** Whether nothing shows which of three short numbers are the day, the month and the year. */
    boolean isOrderUnknown() {
        return shortYears && settings.dateOrder() == null && (yearMayLead || (orderNeeded && !orderProven));
    }

    /** The likely start of the century in which the two-digit years lie. Nobody is born in the future. */
    int firstYear() {
        return Year.now(ZoneOffset.UTC).getValue() + (name.hasAny(BIRTHS) ? 0 : YEARS_AHEAD) - CENTURY + 1;
    }
}
