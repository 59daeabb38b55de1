package dev.eof.adaptor.csv.spelling;

import dev.eof.adaptor.csv.format.FileSettings;
import dev.eof.adaptor.csv.format.Layout;
import dev.eof.api.spi.Cursor;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads and writes numbers. A column has one decimal mark, which the first number that can have only one gives away. */
final class NumberSpelling implements Spelling {
    private static final int LONGEST = 25_000;

    /** A column's proven decimal mark, and its group mark under either decimal mark. Zero stands for none. */
    private record Marks(char decimal, char groupBesidePoint, char groupBesideComma) {}

    /** The first currency or percent sign of a column. */
    private record Unit(String text) {}

    /** What turns the digits of a field into its number. */
    private record Reading(boolean negative, int scale) {}

    private final ValueType type;
    private final boolean whole;
    private final FileSettings settings;
    private final boolean semicolons;
    private final ColumnTexts column;
    private final Supplier<List<ColumnTexts>> kin;
    private final Outlines<Reading> readings = new Outlines<>();
    private int decimalMark = -1;
    private @Nullable Marks glance;
    private @Nullable NumberStyle style;
    private @Nullable String unit;

    NumberSpelling(ValueType type, Layout layout, ColumnTexts column, Supplier<List<ColumnTexts>> kin) {
        this.type = type;
        this.whole = type == ValueType.INT || type == ValueType.LONG;
        this.settings = layout.settings();
        this.semicolons = layout.punctuation().separator() == ';';
        this.column = column;
        this.kin = kin;
    }

    @Override
    public @Nullable Object read(char[] chars, int start, int length) {
        if (Texts.isNullText(chars, start, length, settings)) {
            return null;
        }
        Object value = readQuickly(chars, start, start + length);
        if (value != null) {
            return value;
        }
        String text = Texts.significant(chars, start, length, type, settings);
        if (text == null) {
            return null;
        }
        if (text.length() > LONGEST) {
            throw new IllegalArgumentException("expected a number of at most " + LONGEST + " characters");
        }
        NumberText number = NumberText.of(text);
        if (number == null) {
            return readWord(text);
        }
        String plain = plain(number);
        value = whole ? type.convert(ValueType.DECIMAL.parse(plain)) : type.parse(plain);
        if (number.exponent().isEmpty()) {
            int scale = plain.contains(".") ? plain.length() - plain.indexOf('.') - 1 : 0;
            readings.put(chars, start, length, new Reading(number.negative(), scale));
        }
        return value;
    }

    /**
     * Reads a number that is just digits, a minus and the column's decimal mark, or that has the outline of an earlier
     * one. Returns null for any other.
     */
    private @Nullable Object readQuickly(char[] chars, int start, int end) {
        boolean negative = chars[start] == '-';
        int first = negative ? start + 1 : start;
        long digits = 0;
        int others = 0;
        int last = end - 1;
        for (int i = first; i < end; i++) {
            char c = chars[i];
            if (c < '0' || c > '9') {
                others++;
                last = i;
            } else if (digits < ScaledDigits.FULL) {
                digits = digits * 10 + (c - '0');
            } else {
                return null;
            }
        }
        if (others == end - first) {
            return null;
        }
        if (others == 0 || (others == 1 && !whole && isDecimalMark(chars[last]))) {
            return ScaledDigits.value(type, negative, digits, end - last - 1);
        }
        // A percentage loses the sign of its zero.
        Reading known = digits == 0 && type == ValueType.DOUBLE ? null : readings.get(chars, start, end - start);
        return known == null ? null : ScaledDigits.value(type, known.negative, digits, known.scale);
    }

    private boolean isDecimalMark(char c) {
        if (c != '.' && c != ',') {
            return false;
        }
        char mark = decimalMark();
        return mark == 0 ? c == '.' && !semicolons : c == mark;
    }

    private Object readWord(String text) {
        Double special = NumberText.notFinite(text);
        if (special != null && type != ValueType.DOUBLE) {
            throw new IllegalArgumentException("expected a finite number. Give the attribute the type double");
        }
        return special != null ? special : type.parse(text);
    }

    /** A number with a decimal point, and without groups or a unit. */
    private String plain(NumberText number) {
        if (!number.unit().isEmpty() && !number.unit().equals(unit(number))) {
            throw new IllegalArgumentException("expected " + unit + " as in the rows above, since a number keeps no"
                    + " unit. Give the attribute the type string");
        }
        String withPoint = number.plain('.');
        String plain = Objects.equals(withPoint, number.plain(',')) ? withPoint : number.plain(markOf(number));
        if (plain == null) {
            throw new IllegalArgumentException("expected a number with the decimal mark of the others, as in 12"
                    + (decimalMark() == ',' ? ',' : '.')
                    + "50. The connection setting decimalSeparator sets that mark");
        }
        if (number.isPercent() && !settings.wholePercents()) {
            plain = new BigDecimal(plain).movePointLeft(2).toPlainString();
            if (whole) {
                throw new IllegalArgumentException("9% is read as 0.09. Give the attribute the type decimal, or set"
                        + " the connection setting percent to whole");
            }
        }
        return plain;
    }

    /** The column's unit, which is that of the number at hand if the file has none yet. */
    private String unit(NumberText number) {
        if (unit == null) {
            String first = column.survey(Unit.class, true, NumberSpelling::firstUnit).text;
            unit = first.isEmpty() ? number.unit() : first;
        }
        return unit;
    }

    private static Unit firstUnit(Cursor<String> texts) {
        String first = texts.map(NumberText::of)
                .map(number -> number.unit().isEmpty() ? null : number.unit())
                .next();
        return new Unit(first == null ? "" : first);
    }

    private char markOf(NumberText number) {
        char mark = decimalMark() != 0 ? decimalMark() : number.provenMark();
        if (mark != 0) {
            return mark;
        }
        if (!whole && (semicolons || number.body().contains(","))) {
            throw new IllegalArgumentException("the mark may start the decimals or group thousands. Set the"
                    + " connection setting decimalSeparator to '.' or ','");
        }
        return usualMark();
    }

    /** Semicolons are what spreadsheets use where the comma is the decimal mark. */
    private char usualMark() {
        return whole && semicolons ? ',' : '.';
    }

    /** The mark that the settings or the file prove, or zero. */
    private char decimalMark() {
        if (decimalMark < 0) {
            char mark = settings.decimalSeparator();
            mark = mark != 0 ? mark : column.survey(Marks.class, true, NumberSpelling::marks).decimal;
            decimalMark = mark != 0 ? mark : markOfKin();
        }
        return (char) decimalMark;
    }

    private char markOfKin() {
        Set<Character> marks = new HashSet<>();
        kin.get().forEach(other -> marks.add(other.survey(Marks.class, false, NumberSpelling::marks).decimal));
        marks.remove('\0');
        return marks.size() == 1 ? marks.iterator().next() : '\0';
    }

    private Marks glance() {
        if (glance == null) {
            glance = column.survey(Marks.class, false, NumberSpelling::marks);
        }
        return glance;
    }

    private static Marks marks(Cursor<String> texts) {
        char decimal = 0;
        char besidePoint = 0;
        char besideComma = 0;
        int rows = 0;
        for (String text = texts.next(); text != null; text = texts.next()) {
            NumberText number = Shape.isDigits(text) ? null : NumberText.of(text);
            if (number != null) {
                decimal = decimal != 0 ? decimal : number.provenMark();
                besidePoint = besidePoint != 0 ? besidePoint : number.group('.');
                besideComma = besideComma != 0 ? besideComma : number.group(',');
            }
            if (++rows >= ColumnTexts.GLANCE && decimal != 0) {
                break;
            }
        }
        return new Marks(decimal, besidePoint, besideComma);
    }

    @Override
    public String write(Object value) {
        String plain = ValueType.format(value);
        if (value instanceof Double number && (!Double.isFinite(number) || number.equals(-0.0))) {
            return Texts.checked(this, plain.replace("Infinity", style().infinity()), value);
        }
        Marks seen = glance();
        boolean isGrouped = seen.groupBesidePoint != 0 || seen.groupBesideComma != 0;
        // A data frame writes the whole numbers of a column with gaps as 22.0.
        boolean isBare = style().isBare() && !(whole && style().decimals() > 0);
        if (plain.indexOf('.') < 0 && !isGrouped && seen.decimal != ',' && isBare) {
            return Texts.checked(this, plain, value);
        }
        char mark = decimalMark() != 0 ? decimalMark() : usualMark();
        char group = mark == '.' ? seen.groupBesidePoint : seen.groupBesideComma;
        // In a column of plain numbers a decimal keeps its scale, and a double its sign of zero and its exponent.
        boolean asItIs = isBare && (type == ValueType.DOUBLE || (mark == '.' && group == 0));
        return Texts.checked(
                this,
                asItIs
                        ? NumberText.styled(plain, mark, group)
                        : style().write(new BigDecimal(plain), mark, group, settings.wholePercents()),
                value);
    }

    private NumberStyle style() {
        if (style == null) {
            char mark = settings.decimalSeparator() != 0 ? settings.decimalSeparator() : glance().decimal;
            style = column.survey(NumberStyle.class, false, texts -> NumberStyle.of(texts, mark));
        }
        return style;
    }

    @Override
    public boolean restsOnOtherRows() {
        return settings.decimalSeparator() == 0
                && (semicolons || glance().groupBesidePoint == ',' || markOfKin() == ',' || glance().decimal == ',');
    }

    @Override
    public String provenAtAGlance() {
        return glance().decimal == 0 ? "" : String.valueOf(glance().decimal);
    }
}
