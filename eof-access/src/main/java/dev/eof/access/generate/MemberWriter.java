package dev.eof.access.generate;

import dev.eof.api.GeneratedAccessor;
import dev.eof.api.Key;
import dev.eof.api.ModelException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.FlattenedAttribute;
import dev.eof.api.model.Property;
import dev.eof.api.model.Relationship;
import dev.eof.api.value.ValueType;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import javax.lang.model.SourceVersion;

/** Writes the keys and accessors that an entity's class does not inherit. */
final class MemberWriter {
    private final Entity entity;
    private final SourceFile file;
    private final MemberNames names;

    MemberWriter(Entity entity, SourceFile file) {
        this.entity = entity;
        this.file = file;
        this.names = new MemberNames(entity);
    }

    /** Hidden properties have keys too, since qualifiers may use them. */
    void constants() {
        for (Property property : MemberNames.declared(entity)) {
            if (!inherits(entity, property, (owner, inherited) -> true)) {
                file.add("    public static final %1$s<%2$s> %3$s = %1$s.of(%4$s);\n"
                        .formatted(
                                file.type(Key.class),
                                type(property),
                                names.constant(property),
                                SourceFile.literal(property.name())));
            }
        }
    }

    void accessors() {
        for (Property property : MemberNames.declared(entity)) {
            if (property.isClassProperty()
                    && !inherits(entity, property, (owner, inherited) -> inherited.isClassProperty())) {
                method(
                        property,
                        type(property) + " " + names.getter(property) + "()",
                        "return get(" + names.constant(property) + ");");
            }
            if (isWritable(entity, property) && !inherits(entity, property, MemberWriter::isWritable)) {
                setters(property);
            }
        }
    }

    private void setters(Property property) {
        String stem = names.stem(property);
        String key = names.constant(property);
        if (property instanceof Relationship relationship && relationship.isToMany()) {
            String parameter = "(" + file.type(ClassWriter.classOf(relationship.destination())) + " object)";
            method(
                    property,
                    "void addTo" + stem + parameter,
                    "addObjectToBothSidesOfRelationshipWithKey(object, " + key + ".path());");
            method(
                    property,
                    "void removeFrom" + stem + parameter,
                    "removeObjectFromBothSidesOfRelationshipWithKey(object, " + key + ".path());");
        } else {
            method(property, "void set" + stem + "(" + type(property) + " value)", "set(" + key + ", value);");
        }
    }

    private void method(Property property, String signature, String statement) {
        file.add("\n    @" + file.type(GeneratedAccessor.class) + "(" + SourceFile.literal(property.name()) + ")");
        file.add("\n    public " + signature + " {\n        " + statement + "\n    }\n");
    }

    private String type(Property property) {
        if (property instanceof Relationship relationship) {
            String destination = file.type(ClassWriter.classOf(relationship.destination()));
            return relationship.isToMany() ? listOf(destination) : destination;
        }
        Attribute attribute =
                property instanceof FlattenedAttribute flattened ? flattened.attribute() : (Attribute) property;
        if (attribute.type() == ValueType.LIST) {
            return listOf(type(attribute.element()));
        }
        if (attribute.type() == ValueType.EMBEDDED) {
            return file.type(Map.class) + "<" + file.type(String.class) + ", " + file.type(Object.class) + ">";
        }
        String name = attribute.javaClassName().replace('$', '.');
        if (!SourceVersion.isName(name) && !name.equals("byte[]")) {
            throw new ModelException(attribute + ": its \"valueClass\" is not the name of a Java class.");
        }
        return file.type(name);
    }

    private String listOf(String element) {
        return file.type(List.class) + "<" + element + ">";
    }

    private static boolean isWritable(Entity owner, Property property) {
        if (!property.isClassProperty() || owner.isReadOnly()) {
            return false;
        }
        if (property instanceof Relationship relationship) {
            return !relationship.isFlattened() || relationship.isManyToMany();
        }
        return property instanceof FlattenedAttribute flattened
                ? !flattened.attribute().isReadOnly()
                : !((Attribute) property).isReadOnly()
                        && !owner.versionAttribute().equals(Optional.of(property));
    }

    /** Whether an ancestor has a property of this name that passes a test. */
    private static boolean inherits(Entity heir, Property property, BiPredicate<Entity, Property> test) {
        return heir.parent()
                .filter(parent -> {
                    Property inherited = parent.findProperty(property.name());
                    return inherited != null && (test.test(parent, inherited) || inherits(parent, property, test));
                })
                .isPresent();
    }
}
