package dev.eof.adaptor.csv.survey;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Tells whether texts all differ, in eight bytes for each. Two that differ are taken for equal once in 2^64 pairs. */
final class DistinctTexts {
    private static final long FNV_BASIS = 0xcbf29ce484222325L;
    private static final long FNV_PRIME = 0x100000001b3L;

    private long[] hashes = new long[64];
    private int size;

    /** Adds a text. Returns false if a repeat has come to light, which may be some time after it was added. */
    boolean add(String text) {
        if (size == hashes.length) {
            if (!allDiffer()) {
                return false;
            }
            hashes = Arrays.copyOf(hashes, size * 2);
        }
        long hash = FNV_BASIS;
        for (int i = 0; i < text.length(); i++) {
            hash = (hash ^ text.charAt(i)) * FNV_PRIME;
        }
        hashes[size++] = hash;
        return true;
    }

    boolean allDiffer() {
        Arrays.sort(hashes, 0, size);
        return IntStream.range(1, size).allMatch(i -> hashes[i - 1] != hashes[i]);
    }
}
