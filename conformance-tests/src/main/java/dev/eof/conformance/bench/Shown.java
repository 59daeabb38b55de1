package dev.eof.conformance.bench;

import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** Values as a failure's message shows them. */
public final class Shown {
    private static final int LONGEST = 700;

    private Shown() {}

    public static String of(@Nullable Object value) {
        String text = value instanceof byte[] bytes ? "0x" + HexFormat.of().formatHex(bytes) : String.valueOf(value);
        String cut = text.length() > LONGEST ? text.substring(0, LONGEST) + "..." : text;
        return value instanceof String ? "'" + cut + "'" : cut;
    }
}
