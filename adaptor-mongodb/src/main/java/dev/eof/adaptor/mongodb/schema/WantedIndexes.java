package dev.eof.adaptor.mongodb.schema;

import dev.eof.access.adaptor.TableDefinition;
import dev.eof.adaptor.mongodb.codec.BsonForms;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.adaptor.mongodb.server.CollectionInfo;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Index;
import dev.eof.api.model.Table;
import dev.eof.api.value.ValueType;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonString;

/** Works out the indexes that a table's definition calls for. None is wanted on {@code _id} alone, which has its own. */
public final class WantedIndexes {
    private final TableDefinition definition;

    public WantedIndexes(TableDefinition definition) {
        this.definition = definition;
    }

    public List<WantedIndex> unique() {
        return withoutId(Stream.concat(Stream.of(definition.table().primaryKey()), definition.uniqueKeys().stream())
                .map(this::unique));
    }

    public WantedIndex unique(List<Attribute> key) {
        BsonDocument present = new BsonDocument();
        for (Attribute column : key) {
            if (!definition.required().contains(column)
                    && !key.equals(definition.table().primaryKey())) {
                BsonArray types = new BsonArray(
                        BsonForms.scalarAliases().stream().map(BsonString::new).toList());
                present.put(FieldPaths.path(column), new BsonDocument("$type", types));
            }
        }
        BsonDocument fields = fields("", key, Set.of());
        return new WantedIndex(
                CollectionInfo.UNIQUE_PREFIX + String.join("+", fields.keySet()),
                fields,
                true,
                present.isEmpty() ? null : present,
                false);
    }

    /** The indexes that are not unique. The declared ones come first, and of those the longest, since they may serve the others. */
    public List<WantedIndex> plain() {
        List<List<Attribute>> declared =
                definition.declaredIndexes().stream().map(Index::attributes).toList();
        return withoutId(Stream.of(
                        declared("", definition.declaredIndexes()),
                        definition.indexes().stream()
                                .filter(key -> !declared.contains(key) && areAddressable(key))
                                .map(key -> WantedIndex.plain(fields("", key, Set.of()))),
                        ofEmbeddedEntities().stream(),
                        definition.uniqueKeys().stream().flatMap(key -> companionOf(key).stream()))
                .flatMap(indexes -> indexes));
    }

    /** Queries cannot use our partial indexes, so each gets a whole one, reversed since old servers allow one per key. */
    public Optional<WantedIndex> companionOf(List<Attribute> uniqueKey) {
        return definition.required().containsAll(uniqueKey)
                ? Optional.empty()
                : Optional.of(WantedIndex.plain(fields("", uniqueKey, Set.copyOf(uniqueKey))));
    }

    /**
     * Whether the creation of a schema leaves an index out for another. An index that the model does not declare gives way
     * only to one on the same fields, or to a declared one.
     */
    boolean isLeftOut(WantedIndex index, BsonDocument other) {
        String name = other.getString("name").getValue();
        return index.isServedBy(other)
                && (other.getDocument("key").size() == index.key().size()
                        || name.equals(index.name())
                        || index.declared()
                        || plain().stream()
                                .anyMatch(each -> each.declared() && each.name().equals(name)));
    }

    /** The foreign keys and declared indexes of embedded objects, by their paths in the document. */
    public List<WantedIndex> ofEmbeddedEntities() {
        Table table = definition.table();
        return withoutId(table.entity().root().concreteEntities().stream()
                .flatMap(kind -> kind.embeddings().stream()
                        .filter(embedding -> kind.tables().stream()
                                .anyMatch(view -> view.name().equals(table.name())
                                        && view.columns()
                                                .contains(kind.attribute(
                                                        embedding.field().name())))))
                .flatMap(embedding -> inside(embedding, "")));
    }

    private static Stream<WantedIndex> inside(Embedding embedding, String outside) {
        String prefix = outside + FieldPaths.path(embedding.field()) + ".";
        Entity entity = embedding.entity();
        return Stream.of(
                        declared(prefix, entity.indexes()),
                        entity.foreignKeys().stream()
                                .filter(held -> !held.isEmbedding() && areAddressable(held.attributes()))
                                .map(held -> WantedIndex.plain(fields(prefix, held.attributes(), Set.of()))),
                        entity.embeddings().stream().flatMap(inner -> inside(inner, prefix)))
                .flatMap(indexes -> indexes);
    }

    private static Stream<WantedIndex> declared(String prefix, List<Index> indexes) {
        return indexes.stream()
                .sorted(Comparator.comparingInt(index -> -index.attributes().size()))
                .map(index -> of(prefix, index));
    }

    public static WantedIndex of(Index index) {
        return of("", index);
    }

    private static WantedIndex of(String prefix, Index index) {
        if (index.attributes().stream()
                        .filter(each -> each.type() == ValueType.LIST)
                        .count()
                > 1) {
            throw new UnsupportedByStoreException("MongoDB cannot make the index " + index + " with "
                    + index.attributes().get(0) + ", since it has several lists. Give each list an index of its own.");
        }
        String name = index.attributes().stream()
                .map(each -> (index.descending().contains(each) ? "-" : "") + prefix + FieldPaths.path(each))
                .collect(Collectors.joining("+", WantedIndex.PREFIX, ""));
        return new WantedIndex(name, fields(prefix, index.attributes(), index.descending()), false, null, true);
    }

    public static boolean areAddressable(List<Attribute> key) {
        return key.stream().allMatch(FieldPaths::isAddressable);
    }

    public static boolean isOnId(WantedIndex index) {
        return index.key().keySet().equals(Set.of(FieldPaths.ID));
    }

    private static List<WantedIndex> withoutId(Stream<WantedIndex> indexes) {
        return indexes.filter(index -> !isOnId(index)).distinct().toList();
    }

    private static BsonDocument fields(String prefix, List<Attribute> columns, Set<Attribute> descending) {
        BsonDocument key = new BsonDocument();
        columns.forEach(column ->
                key.put(prefix + FieldPaths.path(column), new BsonInt32(descending.contains(column) ? -1 : 1)));
        return key;
    }
}
