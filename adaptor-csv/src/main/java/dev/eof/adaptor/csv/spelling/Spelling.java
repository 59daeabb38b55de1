package dev.eof.adaptor.csv.spelling;

import dev.eof.adaptor.csv.format.Layout;
import dev.eof.api.value.ValueType;
import java.util.EnumSet;
import java.util.List;
import java.util.UUID;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads and writes the values of one column as its file spells them. One thread uses it at a time. */
public interface Spelling {
    /**
     * The value of a field that is not empty, or null if it stands for none.
     *
     * @throws IllegalArgumentException saying what was expected, or which setting decides
     */
    @Nullable
    Object read(char[] chars, int start, int length);

    /**
     * Text that {@link #read} turns back into the value.
     *
     * @throws IllegalArgumentException if there is none
     */
    String write(Object value);

    /** Whether the meaning of one field may rest on other rows, so that a save could change it. */
    default boolean restsOnOtherRows() {
        return false;
    }

    /** What the column's first rows prove about the meaning of all its fields; empty if they leave that open. */
    default String provenAtAGlance() {
        return "";
    }

    /**
     * The spelling of a column.
     *
     * @param kin the file's columns of the same kind, numbers or dates, which decide what the column leaves open
     */
    static Spelling of(ValueType type, Layout layout, ColumnTexts column, Supplier<List<ColumnTexts>> kin) {
        return switch (type) {
            case STRING, LIST, EMBEDDED, ANY -> new TextSpelling();
            case INT, LONG, DECIMAL, DOUBLE -> new NumberSpelling(type, layout, column, kin);
            case DATE, TIME, DATETIME, INSTANT -> new DateSpelling(type, layout.settings(), column, kin);
            case BOOLEAN, UUID, BYTES, OBJECT_ID -> new WordSpelling(type, layout.settings(), column);
        };
    }

    /** Whether a column of the second type can decide what one of the first leaves open. */
    static boolean areKin(ValueType type, ValueType other) {
        return type.isNumber()
                ? other.isNumber()
                : EnumSet.of(ValueType.DATE, ValueType.DATETIME, ValueType.INSTANT)
                        .contains(other);
    }
}
