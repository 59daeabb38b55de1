package dev.eof.adaptor.mongodb.write;

import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.adaptor.mongodb.codec.RequiredFields;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Relationship;
import dev.eof.api.model.Table;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Keeps valid the DBRefs that a table's columns lead into. Drivers need {@code $ref}, {@code $id} and any {@code $db}, in that order. */
final class DbRefs {
    private static final String COLLECTION = "$ref";
    private static final String ID = "$id";
    private static final List<String> PARTS = List.of(COLLECTION, ID, "$db");

    private final Table table;

    /** The columns that are the id of a DBRef. */
    private final List<Attribute> ids;

    DbRefs(Table table) {
        this.table = table;
        this.ids = table.columns().stream()
                .filter(column -> !column.isVerbatim() && column.externalName().endsWith("." + ID))
                .toList();
    }

    /** Whether another column shows a field of a DBRef, which may come and go with the id. */
    boolean areShownBeyondIds() {
        return ids.stream().anyMatch(id -> {
            String path = String.join(".", stepsToReference(id));
            return table.columns().stream()
                    .anyMatch(other -> !other.equals(id) && FieldPaths.overlap(path, other.externalName()));
        });
    }

    /** Completes or removes each DBRef that an edit has changed, and throws if neither can be done. */
    void makeValid(BsonDocument before, BsonDocument after, RequiredFields required) {
        for (Attribute id : ids) {
            String[] steps = stepsToReference(id);
            BsonValue was = FieldPaths.get(before, steps);
            if (!(FieldPaths.get(after, steps) instanceof BsonDocument reference) || reference.equals(was)) {
                continue;
            }
            if (has(reference, ID)) {
                FieldPaths.put(after, steps, complete(id, reference));
            } else if (was instanceof BsonDocument old && has(old, ID) && addsNothing(reference, old)) {
                required.clear(after, steps);
            } else if (has(reference, COLLECTION)) {
                throw new UnsupportedByStoreException("A DBRef in " + table + " would have no $id, since " + id
                        + " is null. Set it, or leave the rest of the reference null too.");
            }
        }
    }

    private static boolean addsNothing(BsonDocument reference, BsonDocument old) {
        return reference.entrySet().stream()
                .allMatch(field -> field.getValue().isNull() || field.getValue().equals(old.get(field.getKey())));
    }

    private BsonDocument complete(Attribute id, BsonDocument reference) {
        BsonDocument complete = new BsonDocument(
                COLLECTION,
                has(reference, COLLECTION)
                        ? reference.get(COLLECTION)
                        : new BsonString(collectionOf(id)
                                .orElseThrow(() -> new UnsupportedByStoreException("A DBRef in " + table
                                        + " would have no $ref beside " + id + ". Set an attribute for that field, or"
                                        + " join the id to an entity of the same model."))));
        PARTS.stream().filter(reference::containsKey).forEach(part -> complete.putIfAbsent(part, reference.get(part)));
        reference.forEach(complete::putIfAbsent);
        return complete;
    }

    /** The one collection of this model to which relationships lead from an id. */
    private Optional<String> collectionOf(Attribute id) {
        Entity source = table.entity();
        List<Entity> targets = source.relationships().stream()
                .filter(each ->
                        each.path().size() == 1 && each.sourceAttributes().equals(List.of(id)))
                .map(Relationship::destination)
                .flatMap(destination -> destination.concreteEntities().stream())
                .toList();
        List<String> names =
                targets.stream().map(each -> each.table().name()).distinct().toList();
        return names.size() == 1
                        && targets.stream().allMatch(each -> each.model().equals(source.model()))
                ? Optional.of(names.get(0))
                : Optional.empty();
    }

    private static String[] stepsToReference(Attribute id) {
        String[] steps = FieldPaths.steps(id);
        return Arrays.copyOf(steps, steps.length - 1);
    }

    private static boolean has(@Nullable BsonValue reference, String part) {
        return reference instanceof BsonDocument fields && fields.containsKey(part) && !fields.isNull(part);
    }
}
