package dev.eof.access.support;

import dev.eof.api.value.LikePattern;
import java.util.Arrays;

/** Finds half of a surrogate pair, which a Java string can hold but no driver can send. */
public final class Surrogates {
    private Surrogates() {}

    public static boolean hasHalfPair(String text) {
        int at = 0;
        while (at < text.length()) {
            int codePoint = text.codePointAt(at);
            if (isHalfPair(codePoint)) {
                return true;
            }
            at += Character.charCount(codePoint);
        }
        return false;
    }

    public static boolean hasHalfPair(LikePattern pattern) {
        return Arrays.stream(pattern.elements()).anyMatch(Surrogates::isHalfPair);
    }

    private static boolean isHalfPair(int codePoint) {
        return codePoint >= Character.MIN_SURROGATE && codePoint <= Character.MAX_SURROGATE;
    }
}
