package dev.eof.adaptor.mongodb.write;

import static java.util.Objects.requireNonNull;

import dev.eof.access.adaptor.Write;
import dev.eof.adaptor.mongodb.codec.AttributeForms;
import dev.eof.adaptor.mongodb.codec.Encoder;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.adaptor.mongodb.codec.RowCodec;
import dev.eof.adaptor.mongodb.filter.Filters;
import dev.eof.adaptor.mongodb.filter.ValueWeights;
import dev.eof.adaptor.mongodb.server.CollectionCalls;
import dev.eof.adaptor.mongodb.server.CollectionInfo;
import dev.eof.api.ConstraintException;
import dev.eof.api.model.Attribute;
import dev.eof.api.spi.Condition;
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

/** Refuses the duplicate keys that the server would let in: those with no unique index, those on another shard, and those stored in another form. */
final class DuplicateKeys {
    private record Key(List<Attribute> columns, boolean indexed) {}

    private final Write write;
    private final CollectionCalls calls;

    /** The keys that the write sets in whole or in part, and that their indexes alone do not keep unique. */
    private final List<Key> keys = new ArrayList<>();

    DuplicateKeys(Write write, CollectionCalls calls) {
        this.write = write;
        this.calls = calls;
        CollectionInfo collection = calls.info();
        Stream.concat(Stream.of(write.table().primaryKey()), write.table().uniqueKeys().stream())
                .filter(key -> key.stream().anyMatch(column -> position(column) >= 0))
                .filter(key ->
                        !(write.hasRandomKeys() && key.equals(write.table().primaryKey())))
                .map(key -> new Key(key, collection.keepsUnique(key)))
                .filter(key -> !key.indexed() || key.columns().stream().anyMatch(this::getsSeveralForms))
                .forEach(keys::add);
    }

    private boolean getsSeveralForms(Attribute column) {
        int at = position(column);
        return at >= 0
                && write.rows().stream()
                        .map(row -> row.values()[at])
                        .anyMatch(value -> value != null && AttributeForms.hasSeveral(column, value));
    }

    /** Finds a column in the write by its name, since the columns of a shared collection may be those of several entities. */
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
            ValueWeights.batches(values).forEach(some -> refuseTaken(key, some));
        }
    }

    boolean concernsUpdates() {
        return !keys.isEmpty();
    }

    /** The columns that {@link #checkUpdate} needs of a document. */
    List<Attribute> columns() {
        return keys.stream().flatMap(key -> key.columns().stream()).toList();
    }

    void checkUpdate(Write.Row row, RawBsonDocument stored) {
        for (Key key : keys) {
            @Nullable Object[] before = new RowCodec(write.table(), key.columns()).row(stored);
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

    /** Without an index, looking is not enough: two transactions could each see the key free. So the key is claimed too. */
    private void refuseTaken(Key key, List<Tuple> values) {
        BsonDocument filter = Filters.of(new Condition.In(key.columns(), Set.copyOf(values)));
        for (RawBsonDocument taken : calls.read(filter, FieldPaths.projection(key.columns()), 1)) {
            throw duplicate(key, Tuple.of(new RowCodec(write.table(), key.columns()).row(taken)));
        }
        if (!key.indexed()) {
            calls.claim(values.stream().map(value -> claim(key, value)).toList());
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
