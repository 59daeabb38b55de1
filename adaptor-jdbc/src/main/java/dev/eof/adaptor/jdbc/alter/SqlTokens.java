package dev.eof.adaptor.jdbc.alter;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Splits SQL into words, quoted names, literals and signs, and drops its comments. The databases differ in their quotes. */
public enum SqlTokens {
    STANDARD("--[^\\n]*+", "'(?:[^']++|'')*+'"),
    SQLITE("--[^\\n]*+", "'(?:[^']++|'')*+'|\\[[^\\]]*+\\]"),
    MYSQL("(?:--\\s|#)[^\\n]*+", "'(?:[^'\\\\]++|''|\\\\.)*+'");

    /** A piece of some SQL, and where it stands there. */
    public record Token(String text, int start, int end) {
        /** Whether it is one of some keywords or signs. */
        public boolean is(String... words) {
            return Arrays.stream(words).anyMatch(text::equalsIgnoreCase);
        }

        public boolean isQuotedName() {
            return "\"`[".indexOf(text.charAt(0)) >= 0;
        }

        public boolean isLiteral() {
            return text.charAt(0) == '\'';
        }

        /** Whether it is a whole pair of parentheses. */
        public boolean isGroup() {
            return text.length() > 1 && text.charAt(0) == '(';
        }

        /** The text without its quotes. */
        public String name() {
            String mark = text.substring(0, 1);
            return text.length() > 1 && (isQuotedName() || isLiteral())
                    ? text.substring(1, text.length() - 1).replace(mark.equals("[") ? "]]" : mark + mark, mark)
                    : text;
        }

        public boolean names(String name) {
            return !isLiteral() && name().equalsIgnoreCase(name);
        }
    }

    @SuppressWarnings("ImmutableEnumChecker")
    private final Pattern pattern;

    SqlTokens(String lineComment, String quoted) {
        this.pattern = Pattern.compile(
                "(" + lineComment + "|/\\*.*?(?:\\*/|\\z))|" + quoted
                        + "|\"(?:[^\"]++|\"\")*+\"|`(?:[^`]++|``)*+`|[\\w$\\x{80}-\\x{10FFFF}]++|\\S",
                Pattern.DOTALL);
    }

    public List<Token> of(String sql) {
        List<Token> tokens = new ArrayList<>();
        Matcher found = pattern.matcher(sql);
        while (found.find()) {
            if (found.group(1) == null) {
                tokens.add(new Token(found.group(), found.start(), found.end()));
            }
        }
        return tokens;
    }

    /** The tokens outside parentheses, where each pair with its contents is one token. */
    public List<Token> outermost(String sql) {
        List<Token> tokens = new ArrayList<>();
        int depth = 0;
        int start = 0;
        for (Token token : of(sql)) {
            if (token.is("(")) {
                start = depth++ == 0 ? token.start : start;
            } else if (depth == 0) {
                tokens.add(token);
            } else if (token.is(")") && --depth == 0) {
                tokens.add(new Token(sql.substring(start, token.end), start, token.end));
            }
        }
        return tokens;
    }

    /** Whether some SQL has a name, in any case, outside its literals and comments. */
    public boolean mentions(String sql, String name) {
        return of(sql).stream().anyMatch(token -> token.names(name));
    }
}
