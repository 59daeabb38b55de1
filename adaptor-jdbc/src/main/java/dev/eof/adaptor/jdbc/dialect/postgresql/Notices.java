package dev.eof.adaptor.jdbc.dialect.postgresql;

import static java.util.Objects.requireNonNull;

import dev.eof.access.adaptor.ChangeFeed;
import dev.eof.access.adaptor.Write;
import dev.eof.adaptor.jdbc.dialect.ChangeNotifier;
import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.StoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a write tells other processes through PostgreSQL's NOTIFY, which delivers it at the commit. A notice is words
 * between spaces: the sender, the table, and a key for each updated or deleted row, or {@code !} for any row. Names and
 * the comma-separated parts of a key are URL-encoded.
 */
final class Notices implements ChangeNotifier {
    private static final String CHANNEL = "eof_changes";

    /** The server takes notices of less than 8,000 bytes. */
    private static final int LONGEST_KEYS = 7000;

    private static final String ANY_ROW = "!";

    private final String sender = UUID.randomUUID().toString();

    @Override
    public Sql announcement(Write write) {
        int parts = write.table().primaryKey().size();
        StringBuilder keys = new StringBuilder();
        if (write.kind() != Write.Kind.INSERT) {
            for (int i = 0; i < write.rows().size() && keys.length() <= LONGEST_KEYS; i++) {
                keys.append(Arrays.stream(write.rows().get(i).expected(), 0, parts)
                        .map(value -> encode(ValueType.format(requireNonNull(value))))
                        .collect(Collectors.joining(",", " ", "")));
            }
        }
        return keys.length() > LONGEST_KEYS
                ? announcementOfAnyRow(write.table())
                : notice(write.table(), keys.toString());
    }

    @Override
    public Sql announcementOfAnyRow(Table table) {
        return notice(table, " " + ANY_ROW);
    }

    private Sql notice(Table table, String keys) {
        return new Sql().add("SELECT pg_notify(?, ?)").value(CHANNEL).value(sender + " " + nameOf(table) + keys);
    }

    @Override
    public ChangeFeed listen(
            Supplier<SqlSession> sessions, List<Table> tables, Function<SQLException, StoreException> failure) {
        return new PostgresqlFeed(sessions, CHANNEL, notice -> read(notice, tables), failure);
    }

    /**
     * Reads a notice. This adaptor's own notices give nothing, because its saves have already updated the snapshots.
     */
    private List<ChangeFeed.Change> read(String notice, List<Table> tables) {
        List<String> words = List.of(notice.split(" ", -1));
        if (words.size() < 2 || words.get(0).equals(sender)) {
            return List.of();
        }
        return tables.stream()
                .filter(table -> nameOf(table).equalsIgnoreCase(words.get(1)))
                .map(table -> new ChangeFeed.Change(table, keys(table, words.subList(2, words.size()))))
                .toList();
    }

    /**
     * Reads the keys of a notice. Returns null, meaning any row, if the notice says so or a different model wrote the
     * keys.
     */
    private static @Nullable List<Tuple> keys(Table table, List<String> words) {
        List<Attribute> columns = table.primaryKey();
        List<Tuple> keys = new ArrayList<>();
        try {
            for (String word : words) {
                String[] parts = word.split(",", -1);
                if (word.equals(ANY_ROW) || parts.length != columns.size()) {
                    return null;
                }
                keys.add(Tuple.of(IntStream.range(0, parts.length)
                        .mapToObj(i -> columns.get(i).type().parse(URLDecoder.decode(parts[i], StandardCharsets.UTF_8)))
                        .toArray()));
            }
            return keys;
        } catch (IllegalArgumentException e) {
            return null;
        }
    }

    private static String nameOf(Table table) {
        return encode(table.name());
    }

    private static String encode(String text) {
        return URLEncoder.encode(text, StandardCharsets.UTF_8);
    }
}
