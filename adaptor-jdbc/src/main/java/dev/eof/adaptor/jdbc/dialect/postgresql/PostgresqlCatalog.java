package dev.eof.adaptor.jdbc.dialect.postgresql;

import dev.eof.access.adaptor.TableDescription;
import dev.eof.access.adaptor.TableEffect;
import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.column.TypeMapping;
import dev.eof.adaptor.jdbc.dialect.Routines;
import dev.eof.adaptor.jdbc.dialect.StandardCatalog;
import dev.eof.adaptor.jdbc.dialect.Trigger;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.Quoting;
import dev.eof.adaptor.jdbc.sql.Routine;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.value.ValueType;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Reads PostgreSQL's system tables. */
final class PostgresqlCatalog extends StandardCatalog {
    private static final String RELATIONS = """
            SELECT n.nspname, c.relname FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
            WHERE lower(c.relname) = lower(CAST(? AS name)) AND strpos(?, CAST(c.relkind AS text)) > 0
              AND (CAST(? AS text) IS NOT NULL OR pg_table_is_visible(c.oid))""";

    private static final String TRIGGERS = """
            SELECT (t.tgtype & 3) = 3 AS is_before, (t.tgtype & 4) = 4 AS on_insert, p.prosrc,
              split_part(encode(t.tgargs, 'escape'), chr(92) || '000', 1) AS first_argument
            FROM pg_trigger t JOIN pg_proc p ON p.oid = t.tgfoid, to_regclass(?) r
            WHERE NOT t.tgisinternal AND t.tgenabled <> 'D'
              AND (t.tgrelid = r OR t.tgrelid IN (SELECT inhrelid FROM pg_inherits WHERE inhparent = r))""";
    private static final String EFFECTS = """
            SELECT c.relrowsecurity AS hides_rows,
              EXISTS (SELECT FROM pg_rewrite WHERE ev_class = c.oid AND ev_type <> '1') AS has_rules,
              EXISTS (SELECT FROM pg_index WHERE indrelid = c.oid
                AND (indisexclusion OR (indisunique AND (indpred IS NOT NULL OR indexprs IS NOT NULL)))) AS hidden_keys,
              EXISTS (SELECT FROM pg_trigger WHERE tgrelid = c.oid AND tginitdeferred AND NOT tgisinternal) AS defers
            FROM pg_class c WHERE c.oid = to_regclass(?)""";
    private static final String OWNED_SEQUENCE = """
            SELECT nspname, relname FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
            WHERE c.oid = to_regclass(pg_get_serial_sequence(?, ?))""";
    private static final String DEFERRED_INDEXES = """
            SELECT relname FROM pg_constraint JOIN pg_class c ON c.oid = conindid
            WHERE conrelid = to_regclass(?) AND contype = 'u' AND condeferred""";

    /** The list of columns is read through JSON, because servers before 15 do not have it. */
    private static final String PARTLY_NULLED_KEYS = """
            SELECT ARRAY(SELECT CAST(attname AS text) FROM pg_attribute WHERE attrelid = conrelid AND attnum = ANY(conkey)
              ORDER BY array_position(conkey, attnum)) AS columns
            FROM pg_constraint c WHERE conrelid = to_regclass(?) AND confdeltype = 'n'
              AND jsonb_typeof(to_jsonb(c) -> 'confdelsetcols') = 'array'
              AND NOT to_jsonb(c) -> 'confdelsetcols' @> to_jsonb(conkey)""";

    private static final String PLAIN_TABLE =
            "SELECT 1 FROM pg_class WHERE oid = to_regclass(?) AND relkind IN ('r', 'p') AND NOT relrowsecurity";
    private static final String ROUTINES = """
            SELECT n.nspname, p.proname, p.prokind = 'p' AS is_procedure,
              coalesce(array_to_string(p.proargmodes, ''), repeat('i', p.pronargs)) AS modes, p.pronargdefaults,
              coalesce(CAST(CAST('refcursor' AS regtype) AS oid) = ANY(p.proallargtypes), false) AS has_cursors
            FROM pg_proc p JOIN pg_namespace n ON n.oid = p.pronamespace
            WHERE lower(p.proname) = lower(?) AND (CAST(? AS text) IS NOT NULL OR pg_function_is_visible(p.oid))""";

    private static final String PARTITIONS =
            "SELECT nspname, relname FROM pg_class JOIN pg_namespace n ON n.oid = relnamespace WHERE relispartition";

    PostgresqlCatalog(Quoting quoting, TypeMapping types) {
        super(quoting, types);
    }

    /** Leaves out partitions, which only hold a part of another table's rows. */
    @Override
    public List<Relation> relations(SqlSession session) throws SQLException {
        Set<QualifiedName> partitions = partitions(session);
        return super.relations(session).stream()
                .filter(relation -> !partitions.contains(relation.name()))
                .toList();
    }

    @Override
    public List<QualifiedName> tables(SqlSession session, QualifiedName wanted) throws SQLException {
        return named(session, wanted, "rpvmf");
    }

    @Override
    public List<QualifiedName> sequences(SqlSession session, QualifiedName wanted) throws SQLException {
        return named(session, wanted, "S");
    }

    private static QualifiedName relationName(ResultSet row) throws SQLException {
        return JdbcCalls.name(row, "nspname", "relname");
    }

    /**
     * Finds the relations that have a name and one of some letters as their {@code relkind}. The server cuts long
     * names, in statements as well, so a name that it found by its beginning is returned whole.
     */
    private static List<QualifiedName> named(SqlSession session, QualifiedName name, String kinds) throws SQLException {
        return session.query(RELATIONS, PostgresqlCatalog::relationName, name.name(), kinds, name.schema()).stream()
                .map(found -> found.name().length() < name.name().length()
                        ? new QualifiedName(
                                found.schema(),
                                found.name()
                                        + name.name().substring(found.name().length()))
                        : found)
                .toList();
    }

    @Override
    public List<StoredColumn> columns(SqlSession session, QualifiedName table) throws SQLException {
        return PostgresqlColumns.of(session, quoting().quote(table));
    }

    @Override
    public ValueType modelType(SqlSession session, QualifiedName table, StoredColumn column) throws SQLException {
        boolean needsText = switch (column.typeName()) {
            case "time" -> holdsAny(session, table, column, "%1$s =  '24:00'");
            case "numeric" ->
                isPlainTable(session, table)
                        && holdsAny(session, table, column, "CAST(%1$s AS text) IN ('NaN', 'Infinity', '-Infinity')");
            default -> false;
        };
        return needsText ? ValueType.STRING : super.modelType(session, table, column);
    }

    @Override
    public boolean holdsPadding(SqlSession session, QualifiedName table, StoredColumn column) throws SQLException {
        return isPlainTable(session, table) && holdsAny(session, table, column, PADDED);
    }

    /** Reading a view, a foreign table or a table under a policy may be slow or fail, which a rare value is not worth. */
    private boolean isPlainTable(SqlSession session, QualifiedName table) throws SQLException {
        return !session.query(PLAIN_TABLE, row -> true, quoting().quote(table)).isEmpty();
    }

    @Override
    public List<Trigger> triggers(SqlSession session, QualifiedName table) throws SQLException {
        return session.query(
                TRIGGERS,
                row -> new Trigger(
                        row.getBoolean("is_before"),
                        row.getBoolean("on_insert"),
                        row.getString("prosrc"),
                        row.getString("first_argument")),
                quoting().quote(table));
    }

    @Override
    public Set<TableEffect> effects(SqlSession session, QualifiedName table) throws SQLException {
        Set<TableEffect> effects = EnumSet.noneOf(TableEffect.class);
        session.query(EFFECTS, PostgresqlCatalog::effects, quoting().quote(table))
                .forEach(effects::addAll);
        return effects;
    }

    private static List<TableEffect> effects(ResultSet row) throws SQLException {
        List<TableEffect> effects = new ArrayList<>();
        if (row.getBoolean("hides_rows")) {
            effects.add(TableEffect.HIDES_ROWS);
        }
        if (row.getBoolean("has_rules")) {
            effects.addAll(List.of(TableEffect.ALTERS_VALUES, TableEffect.WRITES_OTHER_ROWS));
        }
        if (row.getBoolean("hidden_keys")) {
            effects.add(TableEffect.HAS_HIDDEN_UNIQUE_KEYS);
        }
        if (row.getBoolean("defers")) {
            effects.add(TableEffect.WRITES_AT_COMMIT);
        }
        return effects;
    }

    @Override
    public Optional<QualifiedName> ownedSequence(SqlSession session, QualifiedName table, String column)
            throws SQLException {
        return session
                .query(
                        OWNED_SEQUENCE,
                        PostgresqlCatalog::relationName,
                        quoting().quote(table),
                        column)
                .stream()
                .findFirst();
    }

    @Override
    public boolean matchesLoosely(SqlSession session, QualifiedName table, StoredColumn column) {
        return column.typeName().equals("citext")
                || (column.kind() != ColumnKind.OTHER && column.collation() == StoredColumn.Collation.LOOSE);
    }

    @Override
    public List<Index> indexes(SqlSession session, QualifiedName table) throws SQLException {
        List<String> deferred = session.query(
                DEFERRED_INDEXES, row -> row.getString("relname"), quoting().quote(table));
        return super.indexes(session, table).stream()
                .map(index -> deferred.contains(index.name())
                        ? new Index(index.name(), index.columns(), true, true, index.directions())
                        : index)
                .toList();
    }

    /** Leaves out the copies of a foreign key that lead to each partition of its target. */
    @Override
    public List<ForeignKey> foreignKeys(SqlSession session, QualifiedName table) throws SQLException {
        List<ForeignKey> keys = super.foreignKeys(session, table);
        Set<QualifiedName> partitions = keys.size() < 2 ? Set.of() : partitions(session);
        List<List<String>> partlyNulled = session.query(
                PARTLY_NULLED_KEYS,
                row -> List.of((String[]) row.getArray("columns").getArray()),
                quoting().quote(table));
        return keys.stream()
                .filter(key -> !partitions.contains(key.target())
                        || keys.stream()
                                .noneMatch(other ->
                                        other.columns().equals(key.columns()) && !partitions.contains(other.target())))
                .map(key -> partlyNulled.contains(key.columns()) ? leftToTheStore(key) : key)
                .toList();
    }

    /** As under {@code SET DEFAULT}, only the database knows what the key holds once its target is deleted. */
    private static ForeignKey leftToTheStore(ForeignKey key) {
        return new ForeignKey(
                key.columns(), key.target(), key.targetColumns(), TableDescription.Action.SET_DEFAULT, key.onUpdate());
    }

    private static Set<QualifiedName> partitions(SqlSession session) throws SQLException {
        return Set.copyOf(session.query(PARTITIONS, PostgresqlCatalog::relationName));
    }

    /** One overload of a routine. Its modes have a letter for each parameter, as in {@code pg_proc.proargmodes}. */
    private record Signature(QualifiedName name, boolean procedure, String modes, int defaults, boolean cursors) {
        boolean takes(int arguments) {
            int inputs = modes.replaceAll("[ot]", "").length();
            return arguments >= inputs - defaults && (arguments <= inputs || modes.contains("v"));
        }
    }

    @Override
    public Routine routine(SqlSession session, QualifiedName wanted, int arguments) throws SQLException {
        List<Signature> all = session.query(
                ROUTINES,
                row -> new Signature(
                        JdbcCalls.name(row, "nspname", "proname"),
                        row.getBoolean("is_procedure"),
                        row.getString("modes"),
                        row.getInt("pronargdefaults"),
                        row.getBoolean("has_cursors")),
                wanted.name(),
                wanted.schema());
        QualifiedName name =
                wanted.among(all.stream().map(Signature::name).toList()).orElseThrow(() -> Routines.missing(wanted));
        List<Signature> fitting = all.stream()
                .filter(one -> one.name.equals(name) && one.takes(arguments))
                .toList();
        if (fitting.isEmpty()) {
            throw Routines.wrongArguments(wanted, arguments);
        }
        Signature signature = fitting.get(0);
        List<String> places = new ArrayList<>(Collections.nCopies(arguments, "?"));
        for (int i = 0; signature.procedure && i < signature.modes.length() && i <= places.size(); i++) {
            if (signature.modes.charAt(i) == 'o') {
                places.add(i, "NULL");
            }
        }
        String call = (signature.procedure ? "CALL " : "SELECT * FROM ")
                + quoting().quote(name) + "(" + String.join(", ", places) + ")";
        // A procedure may commit, which it cannot do inside a transaction; but a cursor lives only in one.
        return new Routine(call, List.of(), !signature.procedure || signature.cursors, fitting.size() == 1);
    }
}
