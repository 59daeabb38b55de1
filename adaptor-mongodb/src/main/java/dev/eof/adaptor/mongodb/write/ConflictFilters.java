package dev.eof.adaptor.mongodb.write;

import dev.eof.access.adaptor.Write;
import dev.eof.access.support.CursorBatches;
import dev.eof.adaptor.mongodb.codec.Encoder;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.adaptor.mongodb.codec.RowCodec;
import dev.eof.adaptor.mongodb.filter.Filters;
import dev.eof.adaptor.mongodb.filter.ValueFilters;
import dev.eof.adaptor.mongodb.server.CollectionCalls;
import dev.eof.api.model.Attribute;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.Values;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** Makes the filters that find the rows of an update or a delete, if they still hold the expected values. */
final class ConflictFilters {
    private static final int KEYS_PER_READ = 1000;

    private ConflictFilters() {}

    static List<BsonDocument> filters(Write write, CollectionCalls calls) {
        List<Attribute> compared = write.compared();
        String[] paths = compared.stream().map(FieldPaths::path).toArray(String[]::new);
        int[] key = IntStream.range(0, write.table().primaryKey().size()).toArray();
        Map<Tuple, Stored> stored =
                compared.stream().allMatch(column -> column.type().isScalar()) ? Map.of() : read(write, key, calls);
        List<BsonDocument> filters = new ArrayList<>();
        for (Write.Row row : write.rows()) {
            Stored found = stored.isEmpty() ? null : stored.get(Tuple.pick(row.expected(), key));
            List<BsonDocument> parts = new ArrayList<>();
            for (int i = 0; i < paths.length; i++) {
                Attribute column = compared.get(i);
                Object expected = row.expected()[i];
                if (expected == null) {
                    parts.add(Filters.equal(paths[i], null));
                } else if (column.type().isScalar()) {
                    parts.add(Filters.passes(paths[i], ValueFilters.equalToAny(column, List.of(expected))));
                } else if (found != null && Values.equal(expected, found.row()[i])) {
                    parts.add(Filters.equal(paths[i], FieldPaths.get(found.document(), FieldPaths.steps(column))));
                } else {
                    parts.add(Filters.equal(paths[i], Encoder.encode(column, expected)));
                }
            }
            filters.add(Filters.all(parts));
        }
        return filters;
    }

    private record Stored(BsonDocument document, @Nullable Object[] row) {}

    /**
     * The server compares lists and embedded objects as stored, with their order of fields, their nulls and the forms of
     * their values, none of which a snapshot keeps. So they are read, compared here, and expected as they were read.
     */
    private static Map<Tuple, Stored> read(Write write, int[] key, CollectionCalls calls) {
        RowCodec codec = new RowCodec(write.table(), write.compared());
        Map<Tuple, Stored> stored = new HashMap<>();
        Cursor<Tuple> keys = Cursor.of(write.rows()).map(row -> Tuple.pick(row.expected(), key));
        CursorBatches.forEach(keys, KEYS_PER_READ, some -> {
            Condition wanted = new Condition.In(write.compared().subList(0, key.length), Set.copyOf(some));
            for (RawBsonDocument document : calls.read(Filters.of(wanted), write.compared(), 0)) {
                @Nullable Object[] row = codec.row(document);
                stored.put(Tuple.pick(row, key), new Stored(document, row));
            }
        });
        return stored;
    }
}
