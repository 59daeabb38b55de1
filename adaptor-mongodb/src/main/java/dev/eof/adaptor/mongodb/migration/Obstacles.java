package dev.eof.adaptor.mongodb.migration;

import dev.eof.access.adaptor.SchemaChange;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.adaptor.mongodb.server.CollectionInfo;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Attribute;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.bson.BsonDocument;

/** Refuses the changes that a collection cannot take, whatever its documents hold. */
final class Obstacles {
    private final ExistingCollection collection;
    private final CollectionInfo info;
    private final Views views;

    Obstacles(ExistingCollection collection, Views views) {
        this.collection = collection;
        this.info = collection.info;
        this.views = views;
    }

    static UnsupportedByStoreException refusal(ExistingCollection collection, String reason) {
        return new UnsupportedByStoreException(
                "Cannot migrate the MongoDB collection " + collection.names().get(0) + " of "
                        + collection.definition.table().entity() + ". " + reason);
    }

    void check(SchemaChange change) {
        String what = "The model asks to " + change.description() + ", but ";
        boolean rewrites = change instanceof SchemaChange.OfColumn || change instanceof SchemaChange.RenameTable;
        if (info.isView() || (rewrites && info.kind() == CollectionInfo.Kind.TIME_SERIES)) {
            throw refusal(
                    collection,
                    what + "the server changes no " + (info.isView() ? "view" : "time series")
                            + " in that way. Leave the model as it was, or use `eof copy` to fill a new collection.");
        }
        if (change instanceof SchemaChange.OfColumn column) {
            Attribute outermost = column.path().get(0);
            List<String> paths = new ArrayList<>(List.of(Renames.pathOf(column.path())));
            if (change instanceof SchemaChange.RenameColumn rename) {
                paths.addAll(rename.path().size() == 1 ? outermost.formerNames() : List.of());
                checkRename(rename, what);
            }
            if (paths.stream().anyMatch(path -> FieldPaths.overlap(path, FieldPaths.ID))) {
                throw refusal(
                        collection, what + "the server never changes an _id. Use `eof copy` to fill a new collection.");
            }
            if (shardKey()
                    .anyMatch(key -> paths.stream()
                            .anyMatch(path -> FieldPaths.overlap(path, collection.renames.present(key))))) {
                throw refusal(
                        collection,
                        what + "that field " + (info.shardKey().isUnknown() ? "may be" : "is")
                                + " part of the shard key. Reshard the collection by other fields first.");
            }
        }
        RenamedFilters filters = new RenamedFilters(collection.renames);
        filters.filter(collection.validator());
        filters.stuckField()
                .filter(field -> change instanceof SchemaChange.RenameColumn)
                .ifPresent(field -> {
                    throw refusal(
                            collection,
                            "Its validator has rules for " + field + ", which cannot follow that field into another"
                                    + " document. Move those rules with collMod first.");
                });
    }

    /** A shard key that this account may not see is at least in some index. */
    private Stream<String> shardKey() {
        return info.shardKey().isUnknown()
                ? info.indexes().stream().flatMap(index -> CollectionInfo.fieldsOf(index).stream())
                : info.shardKey().fields().stream();
    }

    private void checkRename(SchemaChange.RenameColumn rename, String what) {
        String present = rename.attribute().externalName();
        views.relyingOn(collection.definition.table(), rename.formerName(), present)
                .ifPresent(view -> {
                    throw refusal(
                            collection,
                            what + "the view " + view + " reads the former name. With collMod, have it read " + present
                                    + " too, or in its place.");
                });
        if (!FieldPaths.isAddressable(rename.attribute()) && isIndexed(rename, index -> true)) {
            throw refusal(collection, what + "its index cannot follow it to a verbatim name. Drop the index first.");
        }
        if (FieldPaths.overlap(present, rename.formerName()) && isIndexed(rename, CollectionInfo::isUnique)) {
            throw refusal(
                    collection,
                    what + "no document can have both names, as it must while a unique index moves."
                            + " Rename it to some other name first.");
        }
    }

    private boolean isIndexed(SchemaChange.RenameColumn rename, Predicate<BsonDocument> kind) {
        return collection.moves().stream()
                .map(IndexMove::index)
                .filter(kind)
                .anyMatch(index -> CollectionPlan.concerns(index, Renames.pathOf(rename.path())));
    }
}
