package dev.eof.adaptor.csv.spelling;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A spreadsheet's dates as days since an epoch. A fraction is the time of day, to the second. */
final class SerialDates {
    private static final Pattern SHAPE = Pattern.compile("\\d{1,7}(?:[.,]\\d{1,20})?");
    private static final BigDecimal DAY = BigDecimal.valueOf(86_400);

    /** The 1900 system counts a 29 February that never was, so programs disagree about the days up to it. */
    private static final int FIRST_SURE_DAY = 61;

    private SerialDates() {}

    static boolean isSerial(String text) {
        return SHAPE.matcher(text).matches();
    }

    static LocalDateTime read(String text, @Nullable String epoch) {
        if (epoch == null) {
            throw new IllegalArgumentException("expected a date. If this is a spreadsheet's serial number, set the"
                    + " connection setting dateEpoch to 1900 or 1904");
        }
        BigDecimal days = new BigDecimal(text.replace(',', '.'));
        if (epoch.equals("1900") && days.intValue() < FIRST_SURE_DAY) {
            throw new IllegalArgumentException("expected a serial number from 1 March 1900 on");
        }
        return start(epoch)
                .plusSeconds(
                        days.multiply(DAY).setScale(0, RoundingMode.HALF_UP).longValue());
    }

    static String write(LocalDateTime value, String epoch, boolean decimalComma) {
        BigDecimal seconds =
                BigDecimal.valueOf(Duration.between(start(epoch), value).toSeconds());
        String text = seconds.divide(DAY, 8, RoundingMode.HALF_UP)
                .stripTrailingZeros()
                .toPlainString();
        return decimalComma ? text.replace('.', ',') : text;
    }

    private static LocalDateTime start(String epoch) {
        return (epoch.equals("1900") ? LocalDate.of(1899, 12, 30) : LocalDate.of(1904, 1, 1)).atStartOfDay();
    }
}
