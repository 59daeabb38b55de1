package dev.eof.access.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.eof.api.internal.Interrupts;
import dev.eof.api.spi.Cursor;
import dev.eof.api.value.LikePattern;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SupportTest {
    @ParameterizedTest
    @CsvSource({"a?, ^[a].\\z", "a*, ^[a]", "*a, ^.*[a]\\z", "a*b*c, ^[a](?>.*?[b]).*[c]\\z", "*, ^"})
    void likePatternsBecomeExpressionsThatDoNotBacktrack(String pattern, String regex) {
        assertThat(LikeRegex.perl(LikePattern.of(pattern, false), "^", any -> "[" + new String(any, 0, 1) + "]"))
                .isEqualTo(regex);
    }

    @ParameterizedTest
    @CsvSource({"1.5, 1.50, 1.50", "1.5000, 1.50, 1.50", "1E+2, 100.00, 100.00", "1.2340, 1.2340, 1.234"})
    void decimalsArePaddedButNeverRounded(BigDecimal stored, BigDecimal padded, BigDecimal trimmed) {
        assertThat(Decimals.padded(stored, 2)).isEqualTo(padded);
        assertThat(Decimals.paddedOrTrimmed(stored, 2)).isEqualTo(trimmed);
    }

    @Test
    void onlyAnUnpairedSurrogateIsHalfAPair() {
        assertThat(Surrogates.hasHalfPair("a\uD83D\uDE00")).isFalse();
        assertThat(Surrogates.hasHalfPair("a\uD83D")).isTrue();
        assertThat(Surrogates.hasHalfPair(LikePattern.of("\uD83D\uDE00*", false)))
                .isFalse();
        assertThat(Surrogates.hasHalfPair(LikePattern.of("\uD83D*\uDE00", false)))
                .isTrue();
    }

    @Test
    void batchesAreNeverEmptyAndAnEndedCursorIsLeftAlone() {
        List<List<Integer>> batches = new ArrayList<>();
        CursorBatches.forEach(Cursor.of(List.of(1, 2)), 2, batches::add);
        Iterator<Integer> endsOnce = Arrays.asList(3, 4, 5, null).iterator();
        CursorBatches.forEach(endsOnce::next, 2, batches::add);
        assertThat(batches).containsExactly(List.of(1, 2), List.of(3, 4), List.of(5));
    }

    @Test
    void aKeyNeedsAFittingNameUnlessEveryRowWasSeen() {
        List<String> columns = List.of("name", "code", "id");
        assertThat(KeyRule.choose(columns, KeyRule.RowsSeen.ALL, "id"::equals, column -> true))
                .contains("id");
        assertThat(KeyRule.choose(columns, KeyRule.RowsSeen.ALL, "id"::equals, "code"::equals))
                .contains("code");
        assertThat(KeyRule.choose(columns, KeyRule.RowsSeen.SAMPLE, "id"::equals, "code"::equals))
                .isEmpty();
    }

    @Test
    void aDeferredInterruptOutlivesAFailure() {
        Thread.currentThread().interrupt();
        assertThatIOException()
                .isThrownBy(() -> Interrupts.deferDuring(() -> {
                    throw new IOException(
                            "interrupted: " + Thread.currentThread().isInterrupted());
                }))
                .withMessage("interrupted: false");
        assertThat(Thread.interrupted()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({
        "EO_PK_TABLE, true, true",
        "EOF_SAVE_JOURNAL, true, true",
        "eof_save_journal, true, false",
        "EO_KEY_CLAIMS, true, false",
        "EOFFICE, false, false"
    })
    void systemTablesAreKnownByName(String table, boolean reserved, boolean commonToAllStores) {
        assertThat(SystemTableNames.isReserved(table)).isEqualTo(reserved);
        assertThat(SystemTableNames.isCommonToAllStores(table)).isEqualTo(commonToAllStores);
    }
}
