package dev.eof.adaptor.mongodb.schema;

import dev.eof.access.adaptor.ColumnDescription;
import dev.eof.access.adaptor.TableDescription;
import dev.eof.adaptor.mongodb.codec.BsonForms;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.api.model.FieldForm;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.bson.BsonType;
import org.jspecify.annotations.Nullable;

/** Gives each observed field the narrowest type that reads all its values. */
final class FieldTyping {
    private static final int MILLISECONDS = 3;

    private final TableDescription.Name collection;
    private final List<String> remarks;

    /** Whatever is less than a plain type is told to the remarks. */
    FieldTyping(TableDescription.Name collection, List<String> remarks) {
        this.collection = collection;
        this.remarks = remarks;
    }

    /** Why a field needs the type {@code any}, or null if it does not. */
    static @Nullable String whyUntyped(ObservedField field) {
        if (field.irregularity != null) {
            return field.irregularity;
        }
        if (field.types.isEmpty() || (field.types.equals(Set.of(ValueType.EMBEDDED)) && field.fields.isEmpty())) {
            return "no value shows its type";
        }
        boolean isLegacy = field.legacyUuids.likeliest().isPresent();
        boolean hasNoText =
                isLegacy || field.types.contains(ValueType.EMBEDDED) || field.types.contains(ValueType.BYTES);
        if (hasNoText && field.types.size() > 1) {
            return "it mixes the types " + field.types;
        }
        if (isLegacy && field.singles > 0 && field.arrays > 0) {
            return "it mixes legacy UUIDs and arrays of them";
        }
        return field.types.contains(ValueType.EMBEDDED) && MapEvidence.suggestsMap(field) ? MapEvidence.REASON : null;
    }

    /** The one type of a typed field's members, or null if they can only be shown as text. */
    static @Nullable ValueType commonType(ObservedField field) {
        ValueType type = BsonForms.commonType(field.types, field.beyondDouble);
        return type == ValueType.DECIMAL && field.notFinite ? null : type;
    }

    /** The columns for those fields of a document that are wanted. */
    List<ColumnDescription> columns(ObservedField document, String prefix, Predicate<String> wanted) {
        List<ColumnDescription> columns = new ArrayList<>();
        document.fields.forEach((name, field) -> {
            if (wanted.test(name)) {
                columns.add(column(name, prefix + name, name.isBlank() || !FieldPaths.isPlainName(name), field));
            }
        });
        return columns;
    }

    /** The column for a field, which may be named by a path. */
    ColumnDescription column(String name, String path, boolean verbatim, ObservedField field) {
        String whyUntyped = whyUntyped(field);
        if (whyUntyped != null) {
            remark(path, "has the type any, which qualifiers cannot look into: " + whyUntyped);
            return column(name, verbatim, ValueType.ANY, false, List.of(), FieldForm.USUAL);
        }
        ValueType common = commonType(field);
        if (common == null) {
            remark(path, "is read and compared as text: it mixes the types " + field.types);
        }
        ValueType type = common == null ? ValueType.STRING : common;
        FieldForm form =
                common == null || (field.singles > 0 && field.arrays > 0) ? FieldForm.MIXED : form(path, field);
        return column(name, verbatim, type, field.arrays > 0, columns(field, path + ".", unused -> true), form);
    }

    private FieldForm form(String path, ObservedField field) {
        Optional<FieldForm> order = field.legacyUuids.likeliest();
        if (order.isPresent()) {
            remark(
                    path,
                    "holds legacy UUIDs, whose byte order is a guess. Correct its \"form\" if they look scrambled");
            return order.get();
        }
        int strings = field.count(BsonType.STRING);
        return strings > 0 && field.count(BsonType.OBJECT_ID) >= strings ? FieldForm.OBJECT_ID : FieldForm.USUAL;
    }

    /** A column that spells each value exactly, whatever its shape. */
    static ColumnDescription literal(String name) {
        return column(name, false, ValueType.STRING, false, List.of(), FieldForm.LITERAL);
    }

    private static ColumnDescription column(
            String name,
            boolean verbatim,
            ValueType type,
            boolean isList,
            List<ColumnDescription> fields,
            FieldForm form) {
        int scale = type.hasTime() ? MILLISECONDS : ColumnDescription.ANY;
        return new ColumnDescription(
                name,
                type,
                isList,
                fields,
                ColumnDescription.ANY,
                scale,
                ColumnDescription.Presence.OPTIONAL,
                false,
                form,
                verbatim);
    }

    private void remark(String path, String predicate) {
        remarks.add("The field " + path + " of " + collection + " " + predicate + ".");
    }
}
