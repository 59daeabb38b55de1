package dev.eof.adaptor.jdbc.alter;

import dev.eof.adaptor.jdbc.alter.SqlTokens.Token;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.Quoting;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Renames tables and columns in the query of a view, for the databases that keep it as text. It relies on the form in which
 * they print a query: every name in quotes, a table after {@code FROM} or {@code JOIN}, and its alias right after it.
 */
public final class ViewText {
    /**
     * What is renamed in one table.
     *
     * @param formerTables the names that the table had, which no other has now
     * @param columns the new name for each former one, in lower case
     */
    public record Renaming(QualifiedName table, Set<String> formerTables, Map<String, String> columns) {
        private boolean isTable(String name) {
            return table.name().equals(name) || formerTables.contains(name);
        }
    }

    /** Names that are joined by full stops. */
    private record Chain(
            List<Token> parts,
            boolean followsFrom,
            boolean followsAs,
            @Nullable String alias) {
        Token last(int back) {
            return parts.get(parts.size() - 1 - back);
        }
    }

    private final String query;
    private final Quoting quoting;
    private final @Nullable String schema;
    private final boolean hasBareColumns;
    private final List<Chain> chains = new ArrayList<>();
    private final long selects;
    private final Map<Token, String> replacements = new TreeMap<>(Comparator.comparingInt(token -> -token.start()));
    private boolean ambiguous;

    /**
     * Reads a query.
     *
     * @param schema that of the tables that it names without one
     * @param hasBareColumns whether a column may stand without its table
     */
    public ViewText(SqlTokens syntax, Quoting quoting, String query, @Nullable String schema, boolean hasBareColumns) {
        this.query = query;
        this.quoting = quoting;
        this.schema = schema;
        this.hasBareColumns = hasBareColumns;
        List<Token> tokens = syntax.of(query);
        this.selects = tokens.stream().filter(token -> token.is("SELECT")).count();
        Token before = new Token(";", 0, 0);
        for (int at = 0; at < tokens.size(); at++) {
            if (tokens.get(at).isQuotedName()) {
                List<Token> parts = new ArrayList<>(List.of(tokens.get(at)));
                while (at + 2 < tokens.size()
                        && tokens.get(at + 1).is(".")
                        && tokens.get(at + 2).isQuotedName()) {
                    at += 2;
                    parts.add(tokens.get(at));
                }
                boolean aliased = at + 1 < tokens.size() && tokens.get(at + 1).isQuotedName();
                chains.add(new Chain(
                        parts,
                        before.is("FROM", "JOIN", "STRAIGHT_JOIN"),
                        before.is("AS"),
                        aliased ? tokens.get(++at).name() : null));
            }
            before = tokens.get(at).is("(") ? before : tokens.get(at);
        }
    }

    private boolean isTable(Chain chain, Renaming renaming) {
        return chain.followsFrom
                && renaming.isTable(chain.last(0).name())
                && Objects.equals(
                        renaming.table.schema(),
                        chain.parts.size() > 1 ? chain.last(1).name() : schema);
    }

    public void rename(Renaming renaming) {
        Set<String> aliases = new HashSet<>();
        Set<String> othersAliases = new HashSet<>();
        for (Chain chain : chains) {
            if (chain.followsFrom || chain.alias != null) {
                (isTable(chain, renaming) ? aliases : othersAliases)
                        .add(chain.alias != null ? chain.alias : chain.last(0).name());
            }
        }
        for (Chain chain : aliases.isEmpty() ? List.<Chain>of() : chains) {
            String column = renaming.columns.get(chain.last(0).name().toLowerCase(Locale.ROOT));
            if (isTable(chain, renaming)) {
                replace(chain.last(0), renaming.table.name(), false);
            } else if (chain.parts.size() > 1 && aliases.contains(chain.last(1).name())) {
                String qualifier = chain.last(1).name();
                if (chains.stream().noneMatch(other -> qualifier.equals(other.alias))) {
                    replace(chain.last(1), renaming.table.name(), othersAliases.contains(qualifier));
                }
                if (column != null) {
                    replace(chain.last(0), column, othersAliases.contains(qualifier));
                }
            } else if (hasBareColumns && column != null && chain.parts.size() == 1 && !chain.followsAs) {
                replace(chain.last(0), column, selects > 1 && !othersAliases.isEmpty());
            }
        }
    }

    private void replace(Token token, String name, boolean inDoubt) {
        if (!token.name().equals(name)) {
            replacements.put(token, quoting.quote(name));
            ambiguous |= inDoubt;
        }
    }

    public boolean isChanged() {
        return !replacements.isEmpty();
    }

    /** Whether a renamed name might also be that of something else in the query. */
    public boolean isAmbiguous() {
        return ambiguous;
    }

    @Override
    public String toString() {
        StringBuilder text = new StringBuilder(query);
        replacements.forEach((token, name) -> text.replace(token.start(), token.end(), name));
        return text.toString();
    }
}
