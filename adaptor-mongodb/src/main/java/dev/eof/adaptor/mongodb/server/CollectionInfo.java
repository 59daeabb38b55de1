package dev.eof.adaptor.mongodb.server;

import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.adaptor.mongodb.codec.RequiredFields;
import dev.eof.api.model.Attribute;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;

/** A collection or a view, as it was at a {@link System#nanoTime}. */
public record CollectionInfo(
        Kind kind, BsonDocument options, List<BsonDocument> indexes, ShardKey shardKey, long readAt) {
    /** The kinds of collection that the server treats differently. */
    public enum Kind {
        PLAIN,
        CAPPED,
        TIME_SERIES,
        VIEW
    }

    /** The names of EOF's own unique indexes start with this. Where one is partial, it leaves out only nulls. */
    public static final String UNIQUE_PREFIX = "eof_unique_";

    public static boolean isUnique(BsonDocument index) {
        return BsonBoolean.TRUE.equals(index.get("unique"));
    }

    public static List<String> fieldsOf(BsonDocument index) {
        return List.copyOf(index.getDocument("key").keySet());
    }

    /** Whether {@code eof schema --create} made a unique index. */
    public static boolean isOurs(BsonDocument index) {
        return index.getString("name").getValue().startsWith(UNIQUE_PREFIX);
    }

    private static boolean leavesOutValues(BsonDocument index) {
        return index.containsKey("partialFilterExpression") && !isOurs(index);
    }

    public boolean isView() {
        return kind == Kind.VIEW;
    }

    /** Whether the server takes its writes only outside a transaction. */
    public boolean refusesTransactions() {
        return kind == Kind.CAPPED || kind == Kind.TIME_SERIES;
    }

    boolean hasDefaultCollation() {
        return options.containsKey("collation");
    }

    /** Whether it has a collation that no request can set aside. */
    public boolean imposesCollation() {
        return isView() && hasDefaultCollation();
    }

    /** Whether the server refuses two documents with the same stored values in these fields. */
    public boolean keepsUnique(List<Attribute> key) {
        Set<String> fields = key.stream().map(Attribute::externalName).collect(Collectors.toSet());
        return (fields.contains(FieldPaths.ID) && kind != Kind.TIME_SERIES && shardKey.followsFrom(fields))
                || uniqueIndexes().anyMatch(index -> fields.containsAll(fieldsOf(index)) && !leavesOutValues(index));
    }

    /** Whether changing these columns may take or free a value in a unique index. */
    public boolean constrains(List<Attribute> columns) {
        return uniqueIndexes().anyMatch(index -> leavesOutValues(index) || overlap(fieldsOf(index), columns));
    }

    /** Whether changing these columns may change a document's shard key. An unknown one is at least in some index. */
    public boolean mayMove(List<Attribute> columns) {
        return shardKey.isUnknown()
                ? indexes.isEmpty() || indexes.stream().anyMatch(index -> overlap(fieldsOf(index), columns))
                : overlap(shardKey.fields(), columns);
    }

    /** The unique indexes, other than the one on {@code _id} that a clustered collection lists. */
    public Stream<BsonDocument> uniqueIndexes() {
        return indexes.stream()
                .filter(index -> isUnique(index) && !fieldsOf(index).equals(List.of(FieldPaths.ID)));
    }

    private static boolean overlap(List<String> paths, List<Attribute> columns) {
        return paths.stream()
                .anyMatch(path -> columns.stream().anyMatch(column -> FieldPaths.overlap(path, column.externalName())));
    }

    public RequiredFields requiredFields() {
        return RequiredFields.of(validator());
    }

    /** Whether its validator may object to a field that it does not know. */
    boolean forbidsExtraFields() {
        String validator = validator().toJson();
        return validator.contains("additionalProperties") || validator.contains("maxProperties");
    }

    private BsonDocument validator() {
        return options.getDocument("validator", new BsonDocument());
    }
}
