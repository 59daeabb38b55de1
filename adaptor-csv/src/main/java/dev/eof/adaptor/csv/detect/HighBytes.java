package dev.eof.adaptor.csv.detect;

import dev.eof.adaptor.csv.folder.OpenFile;
import java.nio.ByteBuffer;

/**
 * What the bytes beyond ASCII say about a file's encoding.
 *
 * @param firstInvalid the offset of the first byte that is not UTF-8, or -1
 * @param sequences how many UTF-8 characters of several bytes there are
 * @param invalid how many bytes are not UTF-8
 * @param lone how many of those have only ASCII beside them
 */
record HighBytes(long firstInvalid, long sequences, long invalid, long lone) {
    private static final long HIGH_BITS = 0x8080808080808080L;
    private static final int LONGEST_WESTERN_RUN = 3;

    /** Undefined in windows-1252. */
    private static final String UNDEFINED = "\u0081\u008d\u008f\u0090\u009d";

    /** Signs in windows-1252 that do not follow a letter, but are letters in the Central European code page. */
    private static final String NOT_IN_WORDS = "\u009f\u00a3\u00a5\u00af\u00b3\u00b9\u00bc\u00be\u00bf";

    static HighBytes of(OpenFile file) {
        long firstInvalid = -1;
        long sequences = 0;
        long invalid = 0;
        long lone = 0;
        ByteBuffer bytes = file.newBuffer();
        for (long at = 0; at < file.size(); ) {
            int limit = file.fill(bytes, at).limit();
            int end = at + limit == file.size() ? limit : limit - 3;
            int i = 0;
            while (i < end) {
                if (i + Long.BYTES <= limit && (bytes.getLong(i) & HIGH_BITS) == 0) {
                    i += Long.BYTES;
                } else if (bytes.get(i) >= 0) {
                    i++;
                } else {
                    int length = sequenceLength(bytes, i);
                    if (length > 0) {
                        sequences++;
                    } else {
                        firstInvalid = invalid++ == 0 ? at + i : firstInvalid;
                        lone += (i > 0 && bytes.get(i - 1) < 0) || (i + 1 < limit && bytes.get(i + 1) < 0) ? 0 : 1;
                    }
                    i += Math.max(1, length);
                }
            }
            at += i;
        }
        return new HighBytes(firstInvalid, sequences, invalid, lone);
    }

    /** Whether most bytes beyond ASCII have another beside them, as those of Chinese or Japanese do, unlike accents. */
    boolean standTogether() {
        return lone * 2 < invalid;
    }

    /** Text in a code page forms UTF-8 sequences only by rare accident, so more than a few mean a mixed file. */
    boolean isMostlyUtf8() {
        return sequences * 100 > invalid;
    }

    private static int sequenceLength(ByteBuffer bytes, int at) {
        int lead = bytes.get(at) & 0xFF;
        int length = Integer.numberOfLeadingZeros(~lead << 24);
        if (length < 2 || length > 4 || at + length > bytes.limit()) {
            return 0;
        }
        int code = lead & (0x7F >> length);
        for (int i = 1; i < length; i++) {
            if ((bytes.get(at + i) & 0xC0) != 0x80) {
                return 0;
            }
            code = (code << 6) | (bytes.get(at + i) & 0x3F);
        }
        boolean valid = switch (length) {
            case 2 -> code >= 0x80;
            case 3 -> code >= 0x800 && !Character.isSurrogate((char) code);
            default -> code >= 0x10000 && code <= Character.MAX_CODE_POINT;
        };
        return valid ? length : 0;
    }

    /** The offset of the first byte that windows-1252 would make nonsense of, or -1. Its accents stand among ASCII. */
    static long firstNotWestern(OpenFile file) {
        ByteBuffer bytes = file.newBuffer();
        int run = 0;
        int previous = 0;
        int beforePrevious = 0;
        for (long at = 0; at < file.size(); at += bytes.limit()) {
            file.fill(bytes, at);
            for (int i = 0; i < bytes.limit(); i++) {
                int current = bytes.get(i) & 0xFF;
                run = current >= 0x80 && current != 0xA0 ? run + 1 : 0;
                boolean signInWord = previous >= 0x80
                        && NOT_IN_WORDS.indexOf(previous) >= 0
                        && Character.isLetter(beforePrevious)
                        && Character.isLetter(current);
                if (run > LONGEST_WESTERN_RUN || signInWord || (run > 0 && UNDEFINED.indexOf(current) >= 0)) {
                    return at + i;
                }
                beforePrevious = previous;
                previous = current;
            }
        }
        return -1;
    }
}
