package dev.eof.adaptor.jdbc;

import static java.util.Objects.requireNonNull;

import dev.eof.access.adaptor.ChangeFeed;
import dev.eof.access.adaptor.Write;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a write tells other processes through PostgreSQL's NOTIFY, which delivers it at the commit. A notice is words
 * between spaces: the sender, the table, and a key for each updated or deleted row, or {@code !} for any row. Names and
 * the comma-separated parts of a key are URL-encoded.
 */
final class Notices {
    static final String CHANNEL = "eof_changes";

    /** The server takes less than 8,000 bytes. */
    private static final int LONGEST_KEYS = 7000;

    private static final String ANY_ROW = "!";

    private final String sender = UUID.randomUUID().toString();

    boolean send(Store store, Connection connection, Write write) throws SQLException {
        int parts = write.table().primaryKey().size();
        StringBuilder keys = new StringBuilder();
        if (write.kind() != Write.Kind.INSERT) {
            for (int i = 0; i < write.rows().size() && keys.length() <= LONGEST_KEYS; i++) {
                keys.append(Arrays.stream(write.rows().get(i).expected(), 0, parts)
                        .map(value -> encode(ValueType.format(requireNonNull(value))))
                        .collect(Collectors.joining(",", " ", "")));
            }
        }
        try (PreparedStatement statement = connection.prepareStatement("SELECT pg_notify(?, ?)")) {
            statement.setString(1, CHANNEL);
            statement.setString(
                    2, sender + " " + nameOf(write.table()) + (keys.length() > LONGEST_KEYS ? " " + ANY_ROW : keys));
            return store.watch(statement, statement::execute);
        }
    }

    /** Leaves out our own, whose saves have already updated the snapshots. */
    List<ChangeFeed.Change> read(String notice, List<Table> tables) {
        List<String> words = List.of(notice.split(" ", -1));
        if (words.size() < 2 || words.get(0).equals(sender)) {
            return List.of();
        }
        return tables.stream()
                .filter(table -> nameOf(table).equalsIgnoreCase(words.get(1)))
                .map(table -> new ChangeFeed.Change(table, keys(table, words.subList(2, words.size()))))
                .toList();
    }

    /** Null for any row, which is also the answer to keys that a different model wrote. */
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
