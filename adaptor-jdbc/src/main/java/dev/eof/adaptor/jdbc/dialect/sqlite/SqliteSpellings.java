package dev.eof.adaptor.jdbc.dialect.sqlite;

import dev.eof.adaptor.jdbc.column.Conversions;
import dev.eof.api.value.ValueType;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.temporal.Temporal;
import java.util.Locale;
import java.util.Objects;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Spells a date, a time or a UUID as a column's other rows do, so that their writers can still sort and match it as text. */
final class SqliteSpellings {
    private static final Pattern TIME = Pattern.compile(
            "(?<date>\\d{4}-\\d\\d-\\d\\d)?(?<separator>[T ])?(?<minutes>\\d\\d:\\d\\d)?(?<seconds>:\\d\\d)?(\\.(?<fraction>\\d{1,9}))?(?<zone>Z|[+-](0\\d|1[0-7]):[0-5]\\d)?");
    private static final Pattern UPPER_CASE_UUID = Pattern.compile("(?=.*[A-F])[0-9A-F-]{36}");

    private SqliteSpellings() {}

    /** Returns null if the example does not show how. Digits that the example has no room for are kept all the same. */
    static @Nullable String like(String example, Object value) {
        if (value instanceof UUID) {
            return UPPER_CASE_UUID.matcher(example).matches() ? value.toString().toUpperCase(Locale.ROOT) : null;
        }
        Matcher form = TIME.matcher(example);
        if (!(value instanceof Temporal)
                || !form.matches()
                || (form.group("date") == null) != (value instanceof LocalTime)) {
            return null;
        }
        if (value instanceof LocalTime time) {
            return timeOfDay(form, time);
        }
        String zone = Objects.requireNonNullElse(form.group("zone"), "");
        LocalDateTime time = ((LocalDateTime) Conversions.convert(value, ValueType.DATETIME))
                .plusSeconds(zone.isEmpty() ? 0 : ZoneOffset.of(zone).getTotalSeconds());
        if (form.group("minutes") == null) {
            return zone.isEmpty() && time.toLocalTime().equals(LocalTime.MIDNIGHT)
                    ? time.toLocalDate().toString()
                    : null;
        }
        return time.toLocalDate()
                + Objects.requireNonNullElse(form.group("separator"), " ")
                + timeOfDay(form, time.toLocalTime())
                + zone;
    }

    private static String timeOfDay(Matcher form, LocalTime time) {
        String whole = ValueType.format(time.withNano(0));
        String nanos = String.format(Locale.ROOT, "%09d", time.getNano());
        int digits = Math.max(
                Objects.requireNonNullElse(form.group("fraction"), "").length(),
                nanos.replaceFirst("0+$", "").length());
        if (digits > 0) {
            return whole + "." + nanos.substring(0, digits);
        }
        return form.group("seconds") == null && time.getSecond() == 0 ? time.toString() : whole;
    }
}
