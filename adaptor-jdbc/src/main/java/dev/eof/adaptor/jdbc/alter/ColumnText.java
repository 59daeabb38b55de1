package dev.eof.adaptor.jdbc.alter;

import dev.eof.adaptor.jdbc.alter.SqlTokens.Token;
import java.util.List;
import java.util.stream.IntStream;

/** The definition of one column. An edit changes one clause, and leaves the others, known or not, as they were written. */
public record ColumnText(SqlTokens syntax, String text) {
    private static final String[] AFTER_TYPE = {
        "CONSTRAINT",
        "PRIMARY",
        "NOT",
        "NULL",
        "UNIQUE",
        "CHECK",
        "DEFAULT",
        "COLLATE",
        "REFERENCES",
        "GENERATED",
        "AS",
        "AUTO_INCREMENT",
        "COMMENT",
        "ON",
        "INVISIBLE"
    };

    private List<Token> tokens() {
        return syntax.outermost(text);
    }

    public String name() {
        return tokens().get(0).name();
    }

    /** The place of the first token after the type. */
    private int typeEnd(List<Token> tokens) {
        int end = 1;
        while (end < tokens.size() && !tokens.get(end).is(AFTER_TYPE) && !has(tokens, end, "CHARACTER", "SET")) {
            end++;
        }
        return end;
    }

    private static boolean has(List<Token> tokens, int at, String... words) {
        return at >= 0
                && at + words.length <= tokens.size()
                && IntStream.range(0, words.length)
                        .allMatch(i -> tokens.get(at + i).is(words[i]));
    }

    private static int find(List<Token> tokens, String... words) {
        return IntStream.range(1, tokens.size())
                .filter(at -> has(tokens, at, words) && !tokens.get(at - 1).is("SET"))
                .findFirst()
                .orElse(-1);
    }

    /** Puts some text in place of the tokens from one place up to another. A comment before them stays. */
    private ColumnText splice(List<Token> tokens, int from, int to, String replacement) {
        int before = tokens.get(from - 1).end();
        String gap = from < to ? text.substring(before, tokens.get(from).start()) : "";
        String joint = gap.isBlank() ? (replacement.isEmpty() ? "" : " ") : gap;
        return new ColumnText(
                syntax,
                text.substring(0, before)
                        + joint
                        + replacement
                        + text.substring(tokens.get(to - 1).end()));
    }

    /** Removes a constraint together with its name. */
    private ColumnText without(List<Token> tokens, int from, int to) {
        return splice(tokens, has(tokens, from - 2, "CONSTRAINT") ? from - 2 : from, to, "");
    }

    public String type() {
        List<Token> tokens = tokens();
        int end = typeEnd(tokens);
        return end == 1
                ? ""
                : text.substring(tokens.get(1).start(), tokens.get(end - 1).end());
    }

    public ColumnText withName(String quoted) {
        return new ColumnText(syntax, quoted + text.substring(tokens().get(0).end()));
    }

    public ColumnText withType(String type) {
        List<Token> tokens = tokens();
        return splice(tokens, 1, typeEnd(tokens), type);
    }

    /** The place of the first token after the type with its character set and collation. */
    private int collationEnd(List<Token> tokens) {
        int end = typeEnd(tokens);
        end += has(tokens, end, "CHARACTER", "SET") ? 3 : 0;
        return end + (has(tokens, end, "COLLATE") ? 2 : 0);
    }

    public ColumnText withoutCollation() {
        List<Token> tokens = tokens();
        return splice(tokens, typeEnd(tokens), collationEnd(tokens), "");
    }

    /** Has the column refuse null or allow it. MySQL would otherwise take a {@code TIMESTAMP} for required. */
    public ColumnText withRequired(boolean required) {
        List<Token> tokens = tokens();
        for (int at = 1; at < tokens.size(); at++) {
            if (tokens.get(at).is("NULL")
                    && !tokens.get(at - 1).is("SET")
                    && (required || !tokens.get(at - 1).is("DEFAULT"))) {
                int from = tokens.get(at - 1).is("NOT", "DEFAULT") ? at - 1 : at;
                int to = has(tokens, at + 1, "ON", "CONFLICT") ? at + 4 : at + 1;
                return without(tokens, from, to).withRequired(required);
            }
        }
        int end = collationEnd(tokens);
        return splice(tokens, end, end, required ? "NOT NULL" : syntax == SqlTokens.MYSQL ? "NULL" : "");
    }

    /** Replaces the default, if there is one. */
    public ColumnText withDefault(String value) {
        List<Token> tokens = tokens();
        int at = find(tokens, "DEFAULT");
        if (at < 0) {
            return this;
        }
        int end = tokens.get(at + 1).is("-", "+") ? at + 3 : at + 2;
        while (end < tokens.size()
                && tokens.get(end).start() == tokens.get(end - 1).end()
                && !tokens.get(end).is(AFTER_TYPE)) {
            end++;
        }
        return splice(tokens, at, end, "DEFAULT " + value);
    }

    /** The conditions of its checks, each in parentheses. */
    public List<String> checks() {
        List<Token> tokens = tokens();
        return IntStream.range(2, tokens.size())
                .filter(at -> tokens.get(at - 1).is("CHECK"))
                .mapToObj(at -> tokens.get(at).text())
                .toList();
    }

    public ColumnText withoutFirstCheck() {
        List<Token> tokens = tokens();
        int at = find(tokens, "CHECK");
        return at < 0 ? this : without(tokens, at, at + 2);
    }

    /** Whether a keyword stands outside any parentheses. */
    public boolean has(String keyword) {
        return find(tokens(), keyword) > 0;
    }
}
