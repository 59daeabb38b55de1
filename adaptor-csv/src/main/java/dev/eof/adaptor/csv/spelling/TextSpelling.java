package dev.eof.adaptor.csv.spelling;

/** Text is taken exactly as it stands. */
final class TextSpelling implements Spelling {
    @Override
    public Object read(char[] chars, int start, int length) {
        return new String(chars, start, length);
    }

    @Override
    public String write(Object value) {
        return (String) value;
    }
}
