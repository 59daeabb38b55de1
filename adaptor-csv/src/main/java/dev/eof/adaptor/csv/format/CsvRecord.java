package dev.eof.adaptor.csv.format;

import java.util.Arrays;

/** The fields of one record, in one array, so that only those in use become strings. A field beyond the last reads as empty. */
public final class CsvRecord {
    private char[] chars = new char[32];
    private int[] bounds = new int[9];
    private boolean[] quoted = new boolean[8];
    private int size;

    public int size() {
        return size;
    }

    /** The characters of all the fields. The caller does not change them. */
    public char[] chars() {
        return chars;
    }

    public int start(int field) {
        return bounds[Math.min(field, size)];
    }

    public int length(int field) {
        return field < size ? bounds[field + 1] - bounds[field] : 0;
    }

    public boolean isQuoted(int field) {
        return field < size && quoted[field];
    }

    public String text(int field) {
        return new String(chars, start(field), length(field));
    }

    public void add(String text, boolean inQuotes) {
        int at = reserve(text.length(), inQuotes);
        text.getChars(0, text.length(), chars, at);
    }

    void add(char[] source, int offset, int length, boolean inQuotes) {
        int at = reserve(length, inQuotes);
        System.arraycopy(source, offset, chars, at, length);
    }

    public CsvRecord copy() {
        CsvRecord copy = new CsvRecord();
        copy.chars = Arrays.copyOf(chars, bounds[size]);
        copy.bounds = Arrays.copyOf(bounds, size + 1);
        copy.quoted = Arrays.copyOf(quoted, size);
        copy.size = size;
        return copy;
    }

    void clear() {
        size = 0;
    }

    /** The characters of the fields and of the separators between them. */
    public int totalLength() {
        return bounds[size] + size - 1;
    }

    /** How many lines the record takes. */
    public int lineCount() {
        int count = 1;
        for (int field = 0; field < size; field++) {
            for (int i = bounds[field]; i < bounds[field + 1]; i++) {
                if (chars[i] == '\r' || (chars[i] == '\n' && (i == bounds[field] || chars[i - 1] != '\r'))) {
                    count++;
                }
            }
        }
        return count;
    }

    /** Whether the fields from one on hold nothing but unquoted spaces and, if those count as null, empty quotes. */
    public boolean isBlankFrom(int first, boolean quotedEmptyIsNull) {
        for (int field = first; field < size; field++) {
            if (quoted[field] && (length(field) > 0 || !quotedEmptyIsNull)) {
                return false;
            }
            for (int i = bounds[field]; i < bounds[field + 1]; i++) {
                if (chars[i] != ' ' && chars[i] != '\t') {
                    return false;
                }
            }
        }
        return true;
    }

    private int reserve(int length, boolean inQuotes) {
        int at = bounds[size];
        if (size == quoted.length) {
            quoted = Arrays.copyOf(quoted, size * 2 + 1);
            bounds = Arrays.copyOf(bounds, size * 2 + 2);
        }
        if (length > chars.length - at) {
            chars = Arrays.copyOf(chars, Math.max(at + length, chars.length * 2));
        }
        quoted[size++] = inQuotes;
        bounds[size] = at + length;
        return at;
    }
}
