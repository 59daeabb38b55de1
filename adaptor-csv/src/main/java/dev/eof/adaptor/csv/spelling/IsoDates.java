package dev.eof.adaptor.csv.spelling;

import dev.eof.api.value.ValueType;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import org.jspecify.annotations.Nullable;

/** Reads the common ISO 8601 forms straight from characters, several times faster than a formatter does. */
final class IsoDates {
    private static final int DATE = "2000-01-01".length();
    private static final int TIME = "00:00:00".length();
    private static final int NANO_DIGITS = 9;

    private IsoDates() {}

    /** Returns null if the text has another form. Throws {@link DateTimeException} for a day or time that does not exist. */
    static @Nullable Object read(ValueType type, char[] chars, int start, int length) {
        if (type == ValueType.TIME) {
            return time(chars, start, length);
        }
        if (type == ValueType.DATE) {
            return length == DATE ? date(chars, start) : null;
        }
        if (length <= DATE + TIME || (chars[start + DATE] != 'T' && chars[start + DATE] != ' ')) {
            return null;
        }
        int zone = type == ValueType.INSTANT && chars[start + length - 1] == 'Z' ? 1 : 0;
        LocalDate date = date(chars, start);
        LocalTime time = time(chars, start + DATE + 1, length - DATE - 1 - zone);
        if (date == null || time == null) {
            return null;
        }
        LocalDateTime both = LocalDateTime.of(date, time);
        return type == ValueType.INSTANT ? both.toInstant(ZoneOffset.UTC) : both;
    }

    private static @Nullable LocalDate date(char[] chars, int at) {
        int year = digits(chars, at, 4);
        int month = digits(chars, at + 5, 2);
        int day = digits(chars, at + 8, 2);
        return chars[at + 4] != '-' || chars[at + 7] != '-' || (year | month | day) < 0
                ? null
                : LocalDate.of(year, month, day);
    }

    private static @Nullable LocalTime time(char[] chars, int at, int length) {
        if (length < TIME || length > TIME + 1 + NANO_DIGITS || chars[at + 2] != ':' || chars[at + 5] != ':') {
            return null;
        }
        int nanos = 0;
        if (length > TIME) {
            nanos = chars[at + TIME] == '.' ? digits(chars, at + TIME + 1, length - TIME - 1) : -1;
            for (int i = length - TIME - 1; i < NANO_DIGITS; i++) {
                nanos *= 10;
            }
        }
        int hour = digits(chars, at, 2);
        int minute = digits(chars, at + 3, 2);
        int second = digits(chars, at + 6, 2);
        return (hour | minute | second | nanos) < 0 ? null : LocalTime.of(hour, minute, second, nanos);
    }

    private static int digits(char[] chars, int at, int count) {
        int number = 0;
        for (int i = at; i < at + count; i++) {
            if (chars[i] < '0' || chars[i] > '9') {
                return -1;
            }
            number = number * 10 + (chars[i] - '0');
        }
        return number;
    }
}
