package dev.eof.adaptor.jdbc.alter;

import dev.eof.adaptor.jdbc.alter.SqlTokens.Token;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A {@code CREATE TABLE} as the database keeps it, in parts that can be replaced while all else stays as it was written. */
public final class TableText {
    private final SqlTokens syntax;
    private final String head;
    private final List<String> columns = new ArrayList<>();
    private final List<String> constraints = new ArrayList<>();
    private final String tail;

    /** @param columnCount how many of the parts between the parentheses are columns, which come first */
    public TableText(SqlTokens syntax, String sql, int columnCount) {
        this.syntax = syntax;
        Token body = syntax.outermost(sql).stream()
                .filter(Token::isGroup)
                .findFirst()
                .orElseThrow();
        this.head = sql.substring(0, body.start() + 1);
        List<Token> all = syntax.of(sql);
        this.tail = sql.substring(body.end() - 1, all.get(all.size() - 1).end());
        String inner = sql.substring(body.start() + 1, body.end() - 1);
        int start = 0;
        for (Token token : syntax.outermost(inner + ",")) {
            if (token.is(",")) {
                (columns.size() < columnCount ? columns : constraints).add(inner.substring(start, token.start()));
                start = token.end();
            }
        }
    }

    private int placeOf(String column) {
        return IntStream.range(0, columns.size())
                .filter(i -> syntax.of(columns.get(i)).get(0).name().equals(column))
                .findFirst()
                .orElseThrow();
    }

    public ColumnText column(String name) {
        return new ColumnText(syntax, columns.get(placeOf(name)));
    }

    public List<ColumnText> columns() {
        return columns.stream().map(text -> new ColumnText(syntax, text)).toList();
    }

    public void replace(String name, ColumnText column) {
        columns.set(placeOf(name), column.text());
    }

    public void addColumn(String definition) {
        columns.add("\n  " + definition);
    }

    /** The keys, checks and indexes that follow the columns. */
    public List<String> constraints() {
        return constraints.stream().map(String::strip).toList();
    }

    /** The conditions of all checks, those of its columns too. */
    public List<String> checks() {
        return Stream.concat(columns.stream(), constraints.stream().map(constraint -> "table " + constraint))
                .flatMap(part -> new ColumnText(syntax, part).checks().stream())
                .toList();
    }

    public void addConstraint(String definition) {
        constraints.add("\n  " + definition);
    }

    /** Whether a word is among the options after the closing parenthesis. */
    public boolean hasOption(String word) {
        return syntax.mentions(tail, word);
    }

    @Override
    public String toString() {
        return Stream.concat(columns.stream(), constraints.stream()).collect(Collectors.joining(",", head, tail));
    }
}
