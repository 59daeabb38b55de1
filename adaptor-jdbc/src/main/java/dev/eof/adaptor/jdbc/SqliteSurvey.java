package dev.eof.adaptor.jdbc;

import static java.util.Objects.requireNonNull;

import dev.eof.access.adaptor.ColumnDescription;
import dev.eof.access.adaptor.TableDescription;
import dev.eof.api.model.KeyGenerator;
import dev.eof.api.value.ValueType;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;

/** Describes SQLite's tables through its pragmas. The driver's metadata parses their SQL, and knows only affinities. */
record SqliteSurvey(Dialect dialect, Handle handle) {
    private static final String TABLES = """
            SELECT name, type = 'view' FROM pragma_table_list
            WHERE schema = 'main' AND type <> 'shadow' AND substr(name, 1, 7) <> 'sqlite_'""";

    private static final String UNIQUE = """
            SELECT l.name, coalesce(i.name, '') FROM pragma_index_list(?) l, pragma_index_info(l.name) i
            WHERE l."unique" AND NOT l.partial ORDER BY l.name, i.seqno""";

    /** A constraint may spell its target in another case. */
    private static final String FOREIGN = """
            SELECT f.id, t.name, f."from", c.name, f.on_delete = 'CASCADE' FROM pragma_foreign_key_list(?) f
            JOIN sqlite_master t ON t.type = 'table' AND t.name = f."table" COLLATE NOCASE
            LEFT JOIN pragma_table_xinfo(t.name) c ON c.name = f."to" COLLATE NOCASE
            ORDER BY f.id DESC, f.seq""";

    private static final Pattern DIGITS = Pattern.compile("\\(\\s*(\\d{1,3})\\s*,\\s*(\\d{1,3})\\s*\\)");
    private static final int SAMPLE = 10_000;

    private record Declared(String name, String type, ColumnDescription.Presence presence, int placeInKey) {}

    private record Part(
            int key, String target, String from, @Nullable String to, boolean cascades) {}

    List<TableDescription> describe(Predicate<TableDescription.Name> wanted) {
        return Jdbc.query(
                        handle,
                        TABLES,
                        row -> Map.entry(new TableDescription.Name(null, row.getString(1)), row.getBoolean(2)))
                .stream()
                .filter(table -> wanted.test(table.getKey()))
                .map(table -> describe(table.getKey(), table.getValue()))
                .toList();
    }

    private TableDescription describe(TableDescription.Name name, boolean isView) {
        try {
            List<Declared> declared = declared(name.name());
            List<ColumnDescription> columns = new ArrayList<>();
            for (Declared column : declared) {
                columns.add(column(name.name(), column));
            }
            return new TableDescription(
                    name, TableDescription.Basis.CATALOG, isView, columns, keys(name.name(), declared), List.of());
        } catch (SQLException | JdbiException e) {
            if (!(e instanceof SQLException) && !(e.getCause() instanceof SQLException)) {
                throw (JdbiException) e;
            }
            // SQLite keeps views of dropped tables, and virtual tables whose module is not loaded.
            String cause = (e instanceof SQLException ? e : requireNonNull(e.getCause())).getMessage();
            return new TableDescription(
                    name,
                    TableDescription.Basis.CATALOG,
                    isView,
                    List.of(),
                    TableDescription.Keys.of(List.of()),
                    List.of(name + " is left out, since it cannot be read: " + cause));
        }
    }

    private List<Declared> declared(String table) {
        return Jdbc.query(
                handle,
                """
                SELECT name, lower(type), pk, CASE WHEN hidden > 0 THEN 'COMPUTED' WHEN NOT "notnull" THEN 'OPTIONAL'
                  WHEN dflt_value IS NULL THEN 'REQUIRED' ELSE 'DEFAULTED' END
                FROM pragma_table_xinfo(?) WHERE hidden <> 1""",
                row -> new Declared(
                        row.getString(1),
                        row.getString(2),
                        ColumnDescription.Presence.valueOf(row.getString(4)),
                        row.getInt(3)),
                table);
    }

    private ColumnDescription column(String table, Declared column) throws SQLException {
        String held = Objects.toString(
                Jdbc.value(
                        handle.getConnection(),
                        "SELECT group_concat(DISTINCT typeof(v)) FROM (SELECT " + dialect.quote(column.name)
                                + " AS v FROM " + dialect.quote(table) + " LIMIT " + SAMPLE + ") WHERE v IS NOT NULL"),
                "");
        ValueType type = type(column.type, held);
        Matcher digits = DIGITS.matcher(column.type);
        boolean sized = type == ValueType.DECIMAL && digits.find();
        return new ColumnDescription(
                column.name,
                type,
                false,
                List.of(),
                sized ? Integer.parseInt(digits.group(1)) : ColumnDescription.ANY,
                sized ? Integer.parseInt(digits.group(2)) : ColumnDescription.ANY,
                column.presence);
    }

    /** The declared type, unless the storage classes that the first rows hold speak against it. */
    private static ValueType type(String declared, String held) {
        ValueType type = declaredType(declared);
        boolean numbers = held.contains("integer") || held.contains("real");
        if (held.contains("blob")) {
            return type == ValueType.UUID ? type : ValueType.BYTES;
        }
        if (held.contains("text")) {
            boolean spelt = type != null && !numbers && (!type.isNumber() || declared.contains("text"));
            return type != null && spelt && type != ValueType.BYTES ? type : ValueType.STRING;
        }
        if (type != null
                && (!numbers || type == ValueType.BOOLEAN || type == ValueType.DECIMAL || type == ValueType.DOUBLE)) {
            return type;
        }
        return !numbers ? ValueType.STRING : held.contains("real") ? ValueType.DOUBLE : ValueType.LONG;
    }

    private static @Nullable ValueType declaredType(String declared) {
        return Stream.of(
                        Map.entry("bool", ValueType.BOOLEAN),
                        Map.entry("instant|timestamptz|with time zone", ValueType.INSTANT),
                        Map.entry("datetime|timestamp", ValueType.DATETIME),
                        Map.entry("date", ValueType.DATE),
                        Map.entry("time", ValueType.TIME),
                        Map.entry("uuid", ValueType.UUID),
                        Map.entry("dec|numeric|money", ValueType.DECIMAL),
                        Map.entry("int", ValueType.LONG),
                        Map.entry("char|clob|text", ValueType.STRING),
                        Map.entry("real|floa|doub", ValueType.DOUBLE),
                        Map.entry("blob|binary", ValueType.BYTES))
                .filter(rule -> Pattern.compile(rule.getKey()).matcher(declared).find())
                .map(Map.Entry::getValue)
                .findFirst()
                .orElse(null);
    }

    private TableDescription.Keys keys(String table, List<Declared> columns) {
        List<String> primary = columns.stream()
                .filter(column -> column.placeInKey > 0)
                .sorted(Comparator.comparingInt(Declared::placeInKey))
                .map(Declared::name)
                .toList();
        boolean identity = primary.size() == 1
                && SqliteTypes.columns(handle, new Name(null, table)).stream().anyMatch(Column::generated);
        Map<String, List<String>> unique =
                Jdbc.query(handle, UNIQUE, row -> Map.entry(row.getString(1), row.getString(2)), table).stream()
                        .collect(Collectors.groupingBy(
                                Map.Entry::getKey,
                                TreeMap::new,
                                Collectors.mapping(Map.Entry::getValue, Collectors.toList())));
        Map<Integer, List<Part>> foreign = Jdbc.query(
                        handle,
                        FOREIGN,
                        row -> new Part(
                                row.getInt(1), row.getString(2), row.getString(3), row.getString(4), row.getBoolean(5)),
                        table)
                .stream()
                .collect(Collectors.groupingBy(Part::key, LinkedHashMap::new, Collectors.toList()));
        return new TableDescription.Keys(
                primary,
                identity ? KeyGenerator.IDENTITY : KeyGenerator.AUTO,
                List.copyOf(unique.values()),
                foreign.values().stream()
                        .map(key -> new TableDescription.Reference(
                                key.stream().map(Part::from).toList(),
                                new TableDescription.Name(null, key.get(0).target),
                                key.stream()
                                        .flatMap(part -> Stream.ofNullable(part.to))
                                        .toList(),
                                key.get(0).cascades))
                        .toList());
    }
}
