package dev.eof.adaptor.csv.spelling;

import dev.eof.adaptor.csv.format.FileSettings;
import dev.eof.api.spi.Cursor;
import dev.eof.api.value.ValueType;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads and writes dates and times, in the forms that {@link DateText} lists. A column has one order of day and month, which the first day above 12 gives away. */
final class DateSpelling implements Spelling {
    /** The order that a column proves; empty if none. */
    private record Order(String proven) {}

    /** The text after which new values are written, empty if none, and whether any leaves the order open. */
    private record Example(String text, boolean orderOpen) {}

    private final ValueType type;
    private final FileSettings settings;
    private final ColumnTexts column;
    private final Supplier<List<ColumnTexts>> kin;
    private final Outlines<DateText> splits = new Outlines<>();
    private @Nullable String order;
    private @Nullable Example example;
    private @Nullable DateText form;

    DateSpelling(ValueType type, FileSettings settings, ColumnTexts column, Supplier<List<ColumnTexts>> kin) {
        this.type = type;
        this.settings = settings;
        this.column = column;
        this.kin = kin;
    }

    @Override
    public @Nullable Object read(char[] chars, int start, int length) {
        if (Texts.isNullText(chars, start, length, settings)) {
            return null;
        }
        try {
            Object value = IsoDates.read(type, chars, start, length);
            if (value != null) {
                return value;
            }
            String text = Texts.significant(chars, start, length, type, settings);
            return text == null ? null : readStyled(text, split(text, chars, start, length));
        } catch (DateTimeException e) {
            throw new IllegalArgumentException(
                    "there is no such day or time"
                            + (order == null || order.isEmpty()
                                    ? ""
                                    : " in the order " + order
                                            + (settings.dateOrder() == null
                                                    ? ", which other dates of the file have. The connection setting dateOrder sets it"
                                                    : ", which the connection setting dateOrder sets")),
                    e);
        }
    }

    /** The parts of a field's text, or null if it has no known form. */
    private @Nullable DateText split(String text, char[] chars, int start, int length) {
        DateText earlier = splits.get(chars, start, length);
        if (earlier != null) {
            return earlier.withDigitsOf(text);
        }
        DateText written = DateText.of(text, type == ValueType.TIME);
        if (written != null) {
            splits.put(chars, start, length, written);
        }
        return written;
    }

    private Object readStyled(String text, @Nullable DateText written) {
        if (written == null) {
            return type != ValueType.TIME && SerialDates.isSerial(text)
                    ? typed(SerialDates.read(text, settings.dateEpoch()), null)
                    : type.parse(text);
        }
        LocalDate date =
                type == ValueType.TIME ? LocalDate.EPOCH : written.date(orderOf(written), settings.firstYear());
        return typed(date.atTime(written.time()), written.offset());
    }

    private Object typed(LocalDateTime value, @Nullable ZoneOffset offset) {
        if (type == ValueType.INSTANT) {
            return value.toInstant(offset == null ? ZoneOffset.UTC : offset);
        }
        if (offset != null) {
            throw new IllegalArgumentException("expected no time zone. Give the attribute the type instant");
        }
        if (type == ValueType.DATE && !value.toLocalTime().equals(LocalTime.MIDNIGHT)) {
            throw new IllegalArgumentException("expected no time of day. Give the attribute the type datetime");
        }
        return switch (type) {
            case DATE -> value.toLocalDate();
            case TIME -> value.toLocalTime();
            default -> value;
        };
    }

    private String orderOf(DateText written) {
        if (!written.isOrderOpen()) {
            return "";
        }
        String decided = order().isEmpty() ? written.provenOrder() : order();
        decided = decided == null ? written.safeOrder() : decided;
        if (decided == null) {
            throw new IllegalArgumentException(
                    "the day or the month may come first. Set the connection setting dateOrder to dmy or mdy");
        }
        return decided;
    }

    /** The order that the settings or the file prove, or empty. */
    private String order() {
        if (order == null) {
            String given = settings.dateOrder();
            String own = given != null ? given : provenBy(column);
            List<String> proven = own.isEmpty()
                    ? kin.get().stream()
                            .map(DateSpelling::provenBy)
                            .filter(other -> !other.isEmpty())
                            .distinct()
                            .toList()
                    : List.of(own);
            order = proven.size() == 1 ? proven.get(0) : "";
        }
        return order;
    }

    private static String provenBy(ColumnTexts column) {
        return column.survey(Order.class, true, DateSpelling::firstProof).proven;
    }

    private static Order firstProof(Cursor<String> texts) {
        String proven = texts.map(text -> DateText.of(text, false))
                .map(DateText::provenOrder)
                .next();
        return new Order(proven == null ? "" : proven);
    }

    @Override
    public String write(Object value) {
        String sample = example().text;
        try {
            String styled = sample.isEmpty() ? null : styled(value, sample);
            if (styled != null && Texts.readsBack(this, styled, value)) {
                return styled;
            }
        } catch (IllegalArgumentException | DateTimeException e) {
            // The column's form cannot hold this value, but ISO 8601 can, and is read in any column.
        }
        return Texts.checked(this, ValueType.format(value), value);
    }

    private @Nullable String styled(Object value, String sample) {
        DateText like = form;
        ZoneOffset offset = like == null ? null : like.offset();
        LocalDateTime local = switch (type) {
            case DATE -> ((LocalDate) value).atStartOfDay();
            case TIME -> ((LocalTime) value).atDate(LocalDate.EPOCH);
            case INSTANT -> LocalDateTime.ofInstant((Instant) value, offset == null ? ZoneOffset.UTC : offset);
            default -> (LocalDateTime) value;
        };
        if (like != null) {
            // Where the file proves no order, a date of ours must not settle it by a guess.
            return like.isOrderOpen() && order().isEmpty() && !sample.contains(".")
                    ? null
                    : like.respell(local, orderOf(like));
        }
        String epoch = settings.dateEpoch();
        return epoch == null ? null : SerialDates.write(local, epoch, sample.contains(","));
    }

    private Example example() {
        if (example == null) {
            boolean timeOnly = type == ValueType.TIME;
            Example found = column.survey(Example.class, false, texts -> example(texts, timeOnly));
            form = DateText.of(found.text, timeOnly);
            example = found;
        }
        return example;
    }

    /** The shortest text shows best what is padded and what is left out. May does not show whether names are cut. */
    private static Example example(Cursor<String> texts, boolean timeOnly) {
        String best = "";
        int lowest = Integer.MAX_VALUE;
        boolean open = false;
        for (String text = texts.next(); text != null; text = texts.next()) {
            DateText date = DateText.of(text, timeOnly);
            if (date != null || SerialDates.isSerial(text)) {
                int rank = text.length() + (text.contains("May") ? 10 : 0) + (date != null && date.hasTime() ? 0 : 100);
                open |= date != null && date.isOrderOpen();
                best = rank < lowest ? text : best;
                lowest = Math.min(rank, lowest);
            }
        }
        return new Example(best, open);
    }

    @Override
    public boolean restsOnOtherRows() {
        return settings.dateOrder() == null && example().orderOpen;
    }

    @Override
    public String provenAtAGlance() {
        return column.survey(Order.class, false, DateSpelling::firstProof).proven;
    }
}
