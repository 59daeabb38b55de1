package dev.eof.adaptor.jdbc.dialect.standard;

import dev.eof.adaptor.jdbc.column.ColumnKind;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Calendar;
import java.util.Date;
import java.util.GregorianCalendar;
import java.util.TimeZone;
import org.jspecify.annotations.Nullable;

/**
 * Dates and times for a driver that knows only the classes of {@code java.sql}. They travel with a calendar in UTC,
 * since the JVM's zone may lack the hour that a value names.
 */
@SuppressWarnings("JavaUtilDate")
final class LegacyTimes {
    private LegacyTimes() {}

    static boolean serves(ColumnKind kind) {
        return kind == ColumnKind.DATE || kind == ColumnKind.TIME || kind == ColumnKind.TIMESTAMP;
    }

    static @Nullable Object read(ColumnKind kind, ResultSet row, int at) throws SQLException {
        Date value = switch (kind) {
            case DATE -> row.getDate(at, utc());
            case TIME -> row.getTime(at, utc());
            default -> row.getTimestamp(at, utc());
        };
        if (value == null) {
            return null;
        }
        LocalDateTime local = LocalDateTime.ofInstant(
                value instanceof Timestamp exact ? exact.toInstant() : Instant.ofEpochMilli(value.getTime()),
                ZoneOffset.UTC);
        return switch (kind) {
            case DATE -> local.toLocalDate();
            case TIME -> local.toLocalTime();
            default -> local;
        };
    }

    static void bind(PreparedStatement statement, int at, Object value) throws SQLException {
        if (value instanceof LocalDate date) {
            statement.setDate(at, new java.sql.Date(millis(date.atStartOfDay())), utc());
        } else if (value instanceof LocalTime time) {
            statement.setTime(at, new Time(millis(time.atDate(LocalDate.EPOCH))), utc());
        } else {
            statement.setTimestamp(at, Timestamp.from(((LocalDateTime) value).toInstant(ZoneOffset.UTC)), utc());
        }
    }

    /** Spells an argument of a command as SQL does, since no calendar can go with it. */
    static Object parameter(Object value) {
        if (value instanceof LocalDateTime time) {
            return time.toLocalDate() + " " + parameter(time.toLocalTime());
        }
        if (value instanceof LocalTime time) {
            return DateTimeFormatter.ISO_LOCAL_TIME.format(time);
        }
        return value instanceof LocalDate ? value.toString() : value;
    }

    private static long millis(LocalDateTime time) {
        return time.toInstant(ZoneOffset.UTC).toEpochMilli();
    }

    /** A calendar that is Gregorian for all time, as {@code java.time} is. A driver may change it, so each is new. */
    private static Calendar utc() {
        GregorianCalendar calendar = new GregorianCalendar(TimeZone.getTimeZone(ZoneOffset.UTC));
        calendar.setGregorianChange(new Date(Long.MIN_VALUE));
        return calendar;
    }
}
