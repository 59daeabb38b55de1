package dev.eof.adaptor.jdbc.dialect.mysql;

import static java.util.Objects.requireNonNull;

import dev.eof.adaptor.jdbc.alter.ColumnText;
import dev.eof.adaptor.jdbc.alter.ColumnType;
import dev.eof.adaptor.jdbc.alter.MigrationLock;
import dev.eof.adaptor.jdbc.alter.PlannedColumn;
import dev.eof.adaptor.jdbc.alter.PlannedTable;
import dev.eof.adaptor.jdbc.alter.Refusal;
import dev.eof.adaptor.jdbc.alter.Script;
import dev.eof.adaptor.jdbc.alter.SqlTokens;
import dev.eof.adaptor.jdbc.alter.SqlTokens.Token;
import dev.eof.adaptor.jdbc.alter.StoredKey;
import dev.eof.adaptor.jdbc.alter.TableText;
import dev.eof.adaptor.jdbc.alter.TypeChange;
import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.dialect.ColumnAlterations;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.value.ValueType;
import java.nio.charset.StandardCharsets;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Changes the columns of MySQL and MariaDB. A statement must repeat a column's whole definition, which is edited from the
 * server's own text. There is no clause that converts values, so a computed column takes the place of the old one.
 */
final class MysqlAlterations extends ColumnAlterations {
    private static final String INDEX_PARTS = """
            SELECT index_name, column_name, sub_part FROM information_schema.statistics
            WHERE table_schema = ? AND table_name = ? AND index_type = 'BTREE'""";

    private record IndexPart(String index, @Nullable String column, long prefix) {}

    private final Map<PlannedTable, TableText> definitions = new HashMap<>();
    private final Map<PlannedColumn, ColumnText> edited = new HashMap<>();

    MysqlAlterations(Dialect dialect, SqlSession session) {
        super(dialect, session);
    }

    private TableText definitionOf(PlannedTable table) throws SQLException {
        TableText text = definitions.get(table);
        if (text == null) {
            text = MysqlMigrations.definitionOf(session, quoting, table);
            definitions.put(table, text);
        }
        return text;
    }

    /** A column's definition after the steps so far. */
    private ColumnText textOf(PlannedTable table, PlannedColumn column) throws SQLException {
        ColumnText text = edited.get(column);
        if (text != null) {
            return text;
        }
        StoredColumn stored = column.stored;
        if (stored == null) {
            return new ColumnText(SqlTokens.MYSQL, column.quoted + " " + definition(column));
        }
        text = definitionOf(table).column(column.name);
        // The server prints a default in a character set that has a question mark for each emoji.
        if (stored.kind().type() == ValueType.STRING
                && !MysqlSizes.isLarge(stored)
                && String.valueOf(stored.defaultValue()).matches("(?s)'.*\\?.*'")) {
            String value = session.value(defaultQuery(table, column));
            text = value == null
                    ? text
                    : text.withDefault(dialect.migrations().values().text(value));
        }
        return text;
    }

    /** The catalog shows a default with its characters beyond the basic plane replaced, but a row shows it as it is. */
    @Override
    public String defaultQuery(PlannedTable table, PlannedColumn column) throws SQLException {
        String shown = String.valueOf(requireNonNull(column.stored).defaultValue());
        String ofRow = "SELECT DEFAULT(" + column.quoted + ") FROM (SELECT 1) eof_one LEFT JOIN " + table.quoted
                + " ON TRUE LIMIT 1";
        boolean plain =
                shown.startsWith("'") && (dialect.catalog().hasSequences() || !MysqlSizes.isLarge(column.stored));
        return plain && session.value(ofRow) != null ? ofRow : super.defaultQuery(table, column);
    }

    /** A large column's default is an expression, which the servers print and parse again, and so may garble its text. */
    @Override
    protected String asDefault(String literal, ColumnType type) {
        if (!type.name().startsWith("LONG")) {
            return literal;
        }
        String hex =
                literal.startsWith(MysqlValues.INTRODUCER) ? literal.substring(MysqlValues.INTRODUCER.length()) : null;
        if (literal.startsWith("'") && !literal.matches("'[ -&(-~]*'")) {
            String text = SqlTokens.STANDARD.of(literal).get(0).name();
            hex = dialect.migrations().values().literal(text.getBytes(StandardCharsets.UTF_8));
        }
        return "(" + (hex == null ? literal : "CONVERT(" + hex + " USING utf8mb4)") + ")";
    }

    /** Neither server changes a column that a foreign key uses. */
    @Override
    protected boolean hinders(StoredKey key, List<PlannedTable> tables) {
        return true;
    }

    @Override
    protected List<String> changeType(PlannedTable table, PlannedColumn column, TypeChange change) throws SQLException {
        StoredColumn stored = requireNonNull(column.stored);
        ColumnText text = textOf(table, column);
        boolean staysText =
                stored.kind().type() == ValueType.STRING && change.type().kind().type() == ValueType.STRING;
        boolean unsigned =
                change.type().kind() == stored.kind() && stored.kind() == ColumnKind.DECIMAL && text.has("unsigned");
        text = (staysText ? text : text.withoutCollation())
                .withType(change.type().sql() + (unsigned ? " UNSIGNED" : ""));
        if (change.newDefault() != null) {
            text = text.withDefault(asDefault(change.newDefault(), change.type()));
        }
        edited.put(column, text);
        String alter = "ALTER TABLE " + table.quoted + " ";
        String guard = quoting.quote(GUARD + "_" + MigrationLock.nameFor(table.name.name() + "." + column.name));
        List<String> statements = new ArrayList<>();
        if (definitionOf(table).constraints().stream()
                .anyMatch(constraint -> SqlTokens.MYSQL.mentions(constraint, guard.substring(1, guard.length() - 1)))) {
            statements.add(alter + "DROP CONSTRAINT " + guard);
        }
        String interim = quoting.quote(interimName(column));
        if (hasInterim(table, column)) {
            statements.add(alter + "DROP COLUMN " + interim);
        }
        String check = "ADD CONSTRAINT " + guard + " CHECK (" + change.guard() + ")";
        if (change.guard() == null) {
            statements.add(alter + "MODIFY COLUMN " + text.text().strip());
        } else if (stored.kind() == change.type().kind()) {
            statements.add(alter + check);
            statements.add(alter + "DROP CONSTRAINT " + guard + ", MODIFY COLUMN "
                    + text.text().strip());
        } else {
            statements.add(alter + "ADD COLUMN " + interim + " " + change.type().sql() + " AS (" + change.value()
                    + ") STORED AFTER " + column.quoted + ", " + check);
            statements.add(alter + "DROP CONSTRAINT " + guard + ", "
                    + swap(
                            table,
                            column,
                            "CHANGE COLUMN " + interim + " " + text.text().strip()));
        }
        return statements;
    }

    /** The clauses that drop a column, put another in its place, and give that one its indexes. */
    private String swap(PlannedTable table, PlannedColumn column, String replacement) throws SQLException {
        TableText definition = definitionOf(table);
        for (ColumnText other : definition.columns()) {
            boolean uses = other.name().equals(column.name)
                    ? !other.checks().isEmpty()
                    : !other.name().startsWith("eof_new_")
                            && SqlTokens.MYSQL.of(other.text()).stream()
                                    .anyMatch(token -> token.isQuotedName() && token.names(column.name));
            if (uses) {
                throw usedBy(column, "an expression in the column " + other.name());
            }
        }
        List<String> clauses = new ArrayList<>(List.of("DROP COLUMN " + column.quoted, replacement));
        for (String constraint : definition.constraints()) {
            List<Token> tokens = SqlTokens.MYSQL.outermost(constraint);
            String inner = tokens.stream()
                    .filter(Token::isGroup)
                    .findFirst()
                    .map(Token::text)
                    .orElse("");
            if (!SqlTokens.MYSQL.mentions(inner, column.name)
                    || constraint.contains(GUARD)
                    || tokens.stream().anyMatch(token -> token.is("FOREIGN"))) {
                continue;
            }
            if (!tokens.get(0).is("PRIMARY", "UNIQUE", "KEY")
                    || inner.contains(column.quoted + "(")
                    || inner.matches("(?s).*(^\\(|,)\\(.*")) {
                throw usedBy(
                        column,
                        "the check or index "
                                + tokens.stream()
                                        .filter(Token::isQuotedName)
                                        .findFirst()
                                        .map(Token::name)
                                        .orElse("of the key"));
            }
            clauses.add(
                    0,
                    tokens.get(0).is("PRIMARY")
                            ? "DROP PRIMARY KEY"
                            : "DROP INDEX "
                                    + tokens.get(tokens.get(0).is("KEY") ? 1 : 2)
                                            .text());
            clauses.add("ADD " + constraint);
        }
        return String.join(", ", clauses);
    }

    @Override
    protected List<String> setRequired(PlannedTable table, PlannedColumn column) throws SQLException {
        boolean required = Boolean.TRUE.equals(column.required);
        for (String constraint :
                required && !column.isAdded() ? definitionOf(table).constraints() : List.<String>of()) {
            List<Token> tokens = SqlTokens.MYSQL.outermost(constraint);
            if (constraint.contains(" SET NULL")
                    && tokens.size() > 4
                    && tokens.get(2).is("FOREIGN")
                    && SqlTokens.MYSQL.mentions(tokens.get(4).text(), column.name)) {
                throw Refusal.of(
                        column.requiring(),
                        "the foreign key " + tokens.get(1).name()
                                + " sets it to null. Give that key another action by hand.");
            }
        }
        return List.of("ALTER TABLE " + table.quoted + " MODIFY COLUMN "
                + textOf(table, column).withRequired(required).text().strip());
    }

    @Override
    public List<Script> completeColumns(PlannedTable table) throws SQLException {
        List<PlannedColumn> retyped = table.where(column -> column.newType != null);
        if (!retyped.isEmpty()) {
            requireRoom(table, retyped);
        }
        for (PlannedColumn column : table.where(
                each -> each.stored != null && each.stored.typeName().startsWith("enum") && !each.fills.isEmpty())) {
            String type = definitionOf(table).column(column.name).type();
            if (column.fills.stream().anyMatch(fill -> fill.value().startsWith("'") && !type.contains(fill.value()))) {
                throw unfit(column, type);
            }
        }
        List<Script> scripts = super.completeColumns(table);
        if (!(scripts.isEmpty() && retyped.isEmpty()) && definitionOf(table).hasOption("VERSIONING")) {
            throw Refusal.of(
                    "change the columns of " + table.name.name(),
                    "it is system-versioned, and its history would change too. Change it by hand.");
        }
        return scripts;
    }

    private void requireRoom(PlannedTable table, List<PlannedColumn> retyped) throws SQLException {
        Map<String, StoredColumn> future = new HashMap<>();
        table.stored.forEach(column -> future.put(column.name(), column));
        retyped.forEach(column -> future.put(column.name, column.future()));
        long flags = future.size() / Byte.SIZE + 1L;
        long inPage = future.values().stream().mapToLong(MysqlSizes::inPage).sum();
        if (flags + future.values().stream().mapToLong(MysqlSizes::inRow).sum() > MysqlSizes.ROW_BYTES
                || (flags + inPage > MysqlSizes.PAGE_BYTES
                        && inPage
                                > table.stored.stream()
                                        .mapToLong(MysqlSizes::inPage)
                                        .sum())) {
            throw Refusal.of(
                    phraseFor(retyped.get(0)),
                    "a row of " + table.name.name()
                            + " would be larger than the server allows. Give some attributes a smaller width, or none.");
        }
        List<IndexPart> parts = session.query(
                INDEX_PARTS,
                row -> new IndexPart(row.getString(1), row.getString(2), row.getLong(3)),
                table.name.schema(),
                table.name.name());
        for (IndexPart part : parts) {
            PlannedColumn changed = retyped.stream()
                    .filter(column -> column.name.equals(part.column))
                    .findFirst()
                    .orElse(null);
            long bytes = parts.stream()
                    .filter(other -> other.index.equals(part.index) && future.containsKey(other.column))
                    .mapToLong(other -> bytes(other, requireNonNull(future.get(other.column))))
                    .sum();
            if (changed != null && bytes > MysqlSizes.INDEX_BYTES) {
                throw Refusal.of(
                        changed.changing(),
                        "the index " + part.index + " would be larger than the " + MysqlSizes.INDEX_BYTES
                                + " bytes that the server allows. Give the attribute a smaller width, or drop the index by hand.");
            }
        }
    }

    private static long bytes(IndexPart part, StoredColumn column) {
        return Math.min(
                MysqlSizes.bytes(column),
                part.prefix > 0 ? part.prefix * MysqlSizes.bytesPerCharacter(column) : Long.MAX_VALUE);
    }

    private static String phraseFor(PlannedColumn column) {
        return column.isAdded() ? column.adding() : column.changing();
    }

    @Override
    public List<String> checks(PlannedTable table) throws SQLException {
        return definitionOf(table).checks();
    }
}
