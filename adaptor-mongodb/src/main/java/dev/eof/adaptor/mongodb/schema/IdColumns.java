package dev.eof.adaptor.mongodb.schema;

import static java.util.Objects.requireNonNull;

import dev.eof.access.adaptor.ColumnDescription;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.api.model.FieldForm;
import dev.eof.api.model.KeyGenerator;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.bson.BsonType;

/**
 * The columns that tell apart every {@code _id} of a collection: the id itself if it has one type, its parts if all ids
 * have the same ones, and otherwise its literal text.
 *
 * @param generator what makes the id of a new document, if its type does not say
 */
record IdColumns(List<ColumnDescription> columns, KeyGenerator generator) {
    static IdColumns of(CollectionSample sample, FieldTyping typing) {
        ObservedField id = requireNonNull(sample.documents.fields.get(FieldPaths.ID));
        boolean alwaysThere = sample.documents.alwaysHas(FieldPaths.ID);
        boolean hasObjectIds = id.count(BsonType.OBJECT_ID) > 0;
        boolean besideText = hasObjectIds && id.count(BsonType.STRING) > 0;
        if (alwaysThere
                && isScalar(id)
                && !(besideText && sample.hasTextOfAnObjectId().orElse(true))) {
            ColumnDescription column = typing.column(FieldPaths.ID, FieldPaths.ID, false, id);
            return new IdColumns(
                    List.of(column), column.form() == FieldForm.OBJECT_ID ? KeyGenerator.OBJECT_ID : KeyGenerator.AUTO);
        }
        if (alwaysThere && sample.idLayouts.size() == 1 && hasScalarParts(id)) {
            List<ColumnDescription> parts = new ArrayList<>();
            id.fields.forEach((name, part) -> {
                String path = FieldPaths.ID + "." + name;
                parts.add(typing.column(path, path, false, part));
            });
            return new IdColumns(parts, KeyGenerator.AUTO);
        }
        return new IdColumns(
                List.of(FieldTyping.literal(FieldPaths.ID)), hasObjectIds ? KeyGenerator.OBJECT_ID : KeyGenerator.AUTO);
    }

    /** Whether one scalar type reads all of a field's values. */
    private static boolean isScalar(ObservedField field) {
        ValueType type = FieldTyping.whyUntyped(field) == null ? FieldTyping.commonType(field) : null;
        return field.arrays == 0 && type != null && type.isScalar();
    }

    private static boolean hasScalarParts(ObservedField id) {
        return id.irregularity == null
                && id.types.equals(Set.of(ValueType.EMBEDDED))
                && !id.fields.isEmpty()
                && id.fields.entrySet().stream()
                        .allMatch(part -> FieldPaths.isPlainName(part.getKey())
                                && id.alwaysHas(part.getKey())
                                && readsApart(part.getValue()));
    }

    /** Whether a field is a scalar whose different values never read alike, as a string and an ObjectId may. */
    static boolean readsApart(ObservedField field) {
        return isScalar(field) && (field.count(BsonType.STRING) == 0 || field.count(BsonType.OBJECT_ID) == 0);
    }

    List<String> names() {
        return columns.stream().map(ColumnDescription::name).toList();
    }

    /** Whether the ids are of a kind that is made to be unique everywhere. */
    boolean areUniversal() {
        return columns.size() == 1
                && Set.of(ValueType.OBJECT_ID, ValueType.UUID)
                        .contains(columns.get(0).type());
    }
}
