package dev.eof.adaptor.mongodb;

import static java.util.Objects.requireNonNull;

import dev.eof.access.adaptor.Write;
import dev.eof.api.ConstraintException;
import dev.eof.api.model.Attribute;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.value.Tuple;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** Refuses the duplicate keys that the server would let in: those with no unique index, and those stored in another form. */
final class DuplicateKeys {
    private record Key(List<Attribute> columns, boolean indexed) {}

    private static final int KEYS_PER_READ = 5000;

    private final Write write;
    private final Documents documents;

    /** The keys that the write sets in whole or in part, and that their indexes alone do not keep unique. */
    private final List<Key> keys = new ArrayList<>();

    DuplicateKeys(Write write, Documents documents) {
        this.write = write;
        this.documents = documents;
        Catalog.Entry collection = documents.entry();
        Stream.concat(Stream.of(write.table().primaryKey()), write.table().uniqueKeys().stream())
                .filter(key -> key.stream().anyMatch(column -> position(column) >= 0))
                .map(key -> new Key(key, Schema.keepsUnique(collection, key)))
                .filter(key -> !key.indexed() || key.columns().stream().anyMatch(this::getsSeveralForms))
                .forEach(keys::add);
    }

    private boolean getsSeveralForms(Attribute column) {
        int at = position(column);
        return at >= 0
                && write.rows().stream()
                        .map(row -> row.values()[at])
                        .anyMatch(value -> value != null && Comparisons.hasSeveralForms(column.type(), value));
    }

    /** By name, since the columns of a shared collection may be those of several entities. */
    private int position(Attribute column) {
        return write.columns().stream().map(Attribute::externalName).toList().indexOf(column.externalName());
    }

    void checkInserts() {
        for (Key key : keys) {
            int[] at = key.columns().stream().mapToInt(this::position).toArray();
            if (Arrays.stream(at).anyMatch(position -> position < 0)) {
                continue;
            }
            Set<Tuple> values = new HashSet<>();
            for (Write.Row row : write.rows()) {
                Tuple value = Tuple.pick(row.values(), at);
                if (!value.hasNull() && !values.add(value)) {
                    throw duplicate(key, value);
                }
            }
            Cursor<Tuple> rest = Cursor.of(values);
            for (var some = rest.take(KEYS_PER_READ); !some.isEmpty(); some = rest.take(KEYS_PER_READ)) {
                refuseTaken(key, some);
            }
        }
    }

    boolean concernsUpdates() {
        return !keys.isEmpty();
    }

    void checkUpdate(Write.Row row, BsonDocument filter) {
        for (Key key : keys) {
            for (RawBsonDocument document : documents.read(filter, key.columns(), 1)) {
                @Nullable Object[] before = new RowCodec(write.table(), key.columns()).row(document);
                @Nullable Object[] after = before.clone();
                for (int i = 0; i < after.length; i++) {
                    int at = position(key.columns().get(i));
                    after[i] = at < 0 ? before[i] : row.values()[at];
                }
                Tuple value = Tuple.of(after);
                if (!value.hasNull() && !value.equals(Tuple.of(before))) {
                    refuseTaken(key, List.of(value));
                }
            }
        }
    }

    /** Looking is not enough without an index: two transactions could each see the key free. */
    private void refuseTaken(Key key, List<Tuple> values) {
        BsonDocument filter = Filters.of(new Condition.In(key.columns(), Set.copyOf(values)));
        for (RawBsonDocument taken : documents.read(filter, key.columns(), 1)) {
            throw duplicate(key, Tuple.of(new RowCodec(write.table(), key.columns()).row(taken)));
        }
        if (!key.indexed()) {
            documents.claim(values.stream().map(value -> claim(key, value)).toList());
        }
    }

    private BsonValue claim(Key key, Tuple value) {
        BsonDocument name =
                new BsonDocument("collection", new BsonString(write.table().name()));
        for (int i = 0; i < value.size(); i++) {
            Attribute column = key.columns().get(i);
            name.put("field" + i, new BsonString(column.externalName()));
            name.put("value" + i, Encoder.encode(column, requireNonNull(value.get(i))));
        }
        return name;
    }

    private ConstraintException duplicate(Key key, Tuple value) {
        return new ConstraintException(
                ConstraintException.Kind.UNIQUE,
                write.table().entity().name(),
                "the collection " + write.table().name() + " already has a document whose "
                        + key.columns().stream().map(Attribute::externalName).collect(Collectors.joining(", ")) + " is "
                        + value,
                null);
    }
}
