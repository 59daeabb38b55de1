package dev.eof.adaptor.mongodb.codec;

import static java.util.Objects.requireNonNull;

import dev.eof.access.support.UnmappedNames;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.FieldForm;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.bson.BsonDocument;
import org.bson.BsonReader;
import org.bson.BsonReaderMark;
import org.bson.BsonType;
import org.jspecify.annotations.Nullable;

/** The fields of some attributes, nested as their dotted names say, ready to be read into an array. Immutable once built. */
final class FieldTree {
    /** An attribute, its place in the array, and the tree of any embedded objects in it. A key also has whom to tell of another form. */
    private record Slot(
            int position,
            Attribute attribute,
            @Nullable FieldTree fields,
            @Nullable Runnable onOtherForm) {}

    private final Map<String, FieldTree> children = new HashMap<>();
    private final List<Slot> slots = new ArrayList<>();

    /** An attribute at or below this field, to name in a complaint. */
    private final @Nullable Attribute example;

    private FieldTree(@Nullable Attribute example) {
        this.example = example;
    }

    private static FieldTree of(List<Attribute> attributes) {
        return of(attributes, List.of(), () -> {});
    }

    /** The tree reports each value of a key that an index may hold a second time, in another form. */
    static FieldTree of(List<Attribute> attributes, List<Attribute> key, Runnable onOtherForm) {
        FieldTree root = new FieldTree(null);
        for (int i = 0; i < attributes.size(); i++) {
            Attribute attribute = attributes.get(i);
            FieldTree node = root;
            for (String step : FieldPaths.steps(attribute)) {
                node = node.children.computeIfAbsent(step, name -> new FieldTree(attribute));
            }
            Attribute member = attribute.type() == ValueType.LIST ? attribute.element() : attribute;
            node.slots.add(new Slot(
                    i,
                    attribute,
                    member.type() == ValueType.EMBEDDED ? of(member.fields()) : null,
                    key.contains(attribute) ? onOtherForm : null));
        }
        return root;
    }

    /** Reads a document. Fields that no attribute has go into {@code rest}, or are skipped if that is null. */
    void read(BsonReader reader, @Nullable Object[] values, @Nullable BsonDocument rest) {
        reader.readStartDocument();
        while (reader.readBsonType() != BsonType.END_OF_DOCUMENT) {
            String name = reader.readName();
            FieldTree child = children.get(name);
            if (child == null && rest != null) {
                rest.put(name, Decoder.anyValue(reader));
            } else if (child == null || (reader.getCurrentBsonType() == BsonType.NULL && !child.spellsNull())) {
                reader.skipValue();
            } else if (child.slots.isEmpty()) {
                BsonDocument inner = rest == null ? null : new BsonDocument();
                child.readNested(reader, values, inner);
                if (rest != null && inner != null && !inner.isEmpty()) {
                    rest.put(name, inner);
                }
            } else {
                child.readSlots(reader, values);
            }
        }
        reader.readEndDocument();
    }

    /** One document of a collection may have null for its id, and needs a key like the others. */
    private boolean spellsNull() {
        return slots.size() == 1
                && slots.get(0).attribute().form() == FieldForm.LITERAL
                && slots.get(0).attribute().externalName().equals(FieldPaths.ID);
    }

    /** A filter takes what is below a plain value for missing, but looks inside an array. */
    private void readNested(BsonReader reader, @Nullable Object[] values, @Nullable BsonDocument rest) {
        BsonType found = reader.getCurrentBsonType();
        if (found == BsonType.DOCUMENT) {
            read(reader, values, rest);
        } else if (found == BsonType.ARRAY || rest != null) {
            throw new Decoder.Misfit(requireNonNull(example), found);
        } else {
            reader.skipValue();
        }
    }

    private void readSlots(BsonReader reader, @Nullable Object[] values) {
        for (int i = 0; i < slots.size(); i++) {
            Slot slot = slots.get(i);
            Runnable onOtherForm = slot.onOtherForm();
            if (onOtherForm != null && AttributeForms.mayHaveTwin(slot.attribute(), reader.getCurrentBsonType())) {
                onOtherForm.run();
            }
            BsonReaderMark again = i + 1 < slots.size() || !children.isEmpty() ? reader.getMark() : null;
            values[slot.position()] = value(slot.attribute(), slot.fields(), reader);
            if (again != null) {
                again.reset();
            }
        }
        if (!children.isEmpty()) {
            readNested(reader, values, null);
        }
    }

    private static Object value(Attribute attribute, @Nullable FieldTree fields, BsonReader reader) {
        BsonType found = reader.getCurrentBsonType();
        if (attribute.type() == ValueType.LIST && found == BsonType.ARRAY) {
            List<Object> items = new ArrayList<>();
            reader.readStartArray();
            while (reader.readBsonType() != BsonType.END_OF_DOCUMENT) {
                items.add(value(attribute.element(), fields, reader));
            }
            reader.readEndArray();
            return List.copyOf(items);
        }
        if (attribute.type() == ValueType.LIST && attribute.form() == FieldForm.MIXED) {
            return List.of(value(attribute.element(), fields, reader));
        }
        return attribute.type() == ValueType.EMBEDDED && found == BsonType.DOCUMENT
                ? requireNonNull(fields).embedded(attribute, reader)
                : Decoder.scalar(attribute, reader);
    }

    private Map<String, Object> embedded(Attribute attribute, BsonReader reader) {
        List<Attribute> fields = attribute.fields();
        @Nullable Object[] values = new Object[fields.size()];
        BsonDocument rest = new BsonDocument();
        read(reader, values, rest);
        Map<String, Object> object = new LinkedHashMap<>();
        for (int i = 0; i < values.length; i++) {
            Object value = values[i];
            if (value != null) {
                object.put(fields.get(i).name(), value);
            }
        }
        rest.forEach((name, value) -> object.put(UnmappedNames.key(attribute, name), Unmapped.wrap(value)));
        return Collections.unmodifiableMap(object);
    }
}
