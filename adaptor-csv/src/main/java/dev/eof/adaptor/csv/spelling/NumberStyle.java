package dev.eof.adaptor.csv.spelling;

import dev.eof.api.spi.Cursor;
import java.math.BigDecimal;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What a column puts around its digits, and how many it shows.
 *
 * @param positive a number above zero, as the example for others; null if there is none
 * @param negative one below zero
 * @param decimals how many every number has, or -1 if they have none, differ, or are too few to tell
 * @param digits how many every number has where some start with a zero, or else 0
 * @param exponent one that shows their form, if every number has one; or else empty
 * @param infinity the word for it, without a sign
 */
record NumberStyle(
        @Nullable NumberText positive,
        @Nullable NumberText negative,
        int decimals,
        int digits,
        String exponent,
        String infinity) {

    static NumberStyle of(Cursor<String> texts, char mark) {
        NumberText positive = null;
        NumberText negative = null;
        String infinity = "Infinity";
        int decimals = -1;
        int digits = 0;
        boolean padded = false;
        String exponent = "";
        int count = 0;
        for (String text = texts.next(); text != null; text = texts.next()) {
            NumberText number = text.isEmpty() ? null : NumberText.of(text);
            Double special = number == null ? NumberText.notFinite(text) : null;
            if (special != null && special.isInfinite()) {
                infinity = withoutSigns(text);
            }
            if (number == null || !Shape.hasDigit(text)) {
                continue;
            }
            String body = number.body();
            if (number.negative()) {
                negative = better(negative, number);
            } else if (!body.matches("[0.,]*") || !number.unit().isEmpty()) {
                positive = better(positive, number);
            }
            int own = body.indexOf(mark) < 0 ? 0 : body.length() - body.indexOf(mark) - 1;
            decimals = count == 0 || own == decimals ? own : -1;
            digits = Shape.isDigits(body) && (count == 0 || body.length() == digits) ? body.length() : 0;
            padded |= body.length() > 1 && body.charAt(0) == '0';
            exponent = count == 0 || !exponent.isEmpty() ? number.exponent() : "";
            count++;
        }
        return new NumberStyle(
                positive,
                negative,
                count > 1 && decimals > 0 ? decimals : -1,
                padded ? digits : 0,
                count > 1 ? exponent : "",
                infinity);
    }

    private static NumberText better(@Nullable NumberText known, NumberText other) {
        return known == null || (known.unit().isEmpty() && !other.unit().isEmpty()) ? other : known;
    }

    private @Nullable NumberText example(boolean isNegative) {
        return (isNegative && negative != null) || positive == null ? negative : positive;
    }

    /** Whether the numbers have nothing but digits, marks and a plain minus. */
    boolean isBare() {
        return digits == 0
                && exponent.isEmpty()
                && (positive == null || (positive.before() + positive.after()).isEmpty())
                && (negative == null
                        || (negative.before().equals("-") && negative.after().isEmpty()));
    }

    /**
     * A number in this style.
     *
     * @param wholePercents whether 9 is to be 9%, and not 900%
     */
    String write(BigDecimal value, char mark, char group, boolean wholePercents) {
        NumberText like = example(value.signum() < 0);
        BigDecimal shown =
                like != null && like.isPercent() && !wholePercents ? value.abs().movePointRight(2) : value.abs();
        String power = "";
        if (!exponent.isEmpty()) {
            int places = shown.signum() == 0 ? 0 : shown.precision() - shown.scale() - 1;
            shown = shown.movePointLeft(places).stripTrailingZeros();
            power = exponentOf(places);
        }
        if (shown.scale() < decimals) {
            shown = shown.setScale(decimals);
        }
        String body = NumberText.styled(shown.toPlainString(), mark, group);
        body = "0".repeat(Math.max(0, digits - body.length())) + body + power;
        if (like != null && value.signum() == (like.negative() ? -1 : 1)) {
            return like.before() + body + like.after();
        }
        return (value.signum() < 0 ? "-" : "")
                + (like == null ? body : withoutSigns(like.before()) + body + withoutSigns(like.after()));
    }

    /** Programs that pad an exponent to two digits give it a sign too. */
    private String exponentOf(int places) {
        boolean padded = exponent.matches(".[-+]\\d\\d+");
        return exponent.charAt(0) + String.format(Locale.ROOT, padded ? "%+03d" : "%d", places);
    }

    private static String withoutSigns(String text) {
        StringBuilder rest = new StringBuilder();
        text.chars().filter(c -> NumberText.SIGNS.indexOf(c) < 0).forEach(c -> rest.append((char) c));
        return rest.toString();
    }
}
