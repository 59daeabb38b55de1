package dev.eof.cli;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.Property;
import dev.eof.api.model.Relationship;
import dev.eof.api.value.ValueType;
import dev.eof.control.EditingContext;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Makes an object of any entity, and one of each entity that it needs, through class properties alone. */
final class SampleObjects {
    private static final LocalDateTime THEN = LocalDateTime.parse("1999-03-31T20:15:00.250");

    private final Map<Entity, EnterpriseObject> made = new LinkedHashMap<>();
    private final List<Runnable> unlinks = new ArrayList<>();
    private final EditingContext context;

    SampleObjects(EditingContext context) {
        this.context = context;
    }

    private EnterpriseObject of(Entity wanted) {
        Entity entity = wanted.concreteEntities().get(0);
        if (made.containsKey(entity)) {
            return made.get(entity);
        }
        EnterpriseObject object = context.create(entity.name());
        made.put(entity, object);
        for (Attribute attribute : entity.attributes()) {
            if (isFree(entity, attribute)) {
                object.takeValueForKey(valueFor(attribute), attribute.name());
            }
        }
        for (Relationship relationship : entity.relationships()) {
            if (relationship.isRequired(entity)) {
                relate(object, relationship, of(relationship.destination()));
            }
        }
        Set<List<Attribute>> referring = new HashSet<>();
        entity.foreignKeys().stream()
                .filter(key -> referring.add(key.attributes())
                        && !key.isLoose()
                        && key.attributes().stream().anyMatch(Attribute::isRequired))
                .forEach(key -> refer(object, key));
        return object;
    }

    /** Makes an object, or for a join entity that shows nothing, a link in a many-to-many over it. */
    void insert(Entity entity) {
        entity.foreignKeys().stream()
                .flatMap(key -> key.target().relationships().stream())
                .filter(each -> each.isManyToMany()
                        && each.isClassProperty()
                        && each.path().get(0).destination() == entity)
                .filter(each -> entity.properties().stream().noneMatch(Property::isClassProperty))
                .findFirst()
                .ifPresentOrElse(link -> unlinks.add(link(link)), () -> of(entity));
    }

    private Runnable link(Relationship manyToMany) {
        EnterpriseObject source = of(manyToMany.source());
        EnterpriseObject destination = of(manyToMany.destination());
        relate(source, manyToMany, destination);
        return () -> source.removeObjectFromBothSidesOfRelationshipWithKey(destination, manyToMany.name());
    }

    void deleteAll() {
        unlinks.forEach(Runnable::run);
        made.values().forEach(context::deleteObject);
    }

    /** Sets a foreign key from whichever end shows it. */
    private void refer(EnterpriseObject holder, ForeignKey key) {
        for (Relationship relationship : key.relationships()) {
            if (relationship.isClassProperty()) {
                EnterpriseObject target = of(key.target());
                boolean forward = relationship.sourceHoldsKey();
                relate(forward ? holder : target, relationship, forward ? target : holder);
                return;
            }
        }
    }

    private static void relate(EnterpriseObject source, Relationship relationship, EnterpriseObject destination) {
        source.addObjectToBothSidesOfRelationshipWithKey(destination, relationship.name());
    }

    /** Whether the program chooses an attribute's value. */
    static boolean isFree(Entity entity, Attribute attribute) {
        return attribute.isClassProperty()
                && !attribute.isReadOnly()
                && !entity.restrictedValues().containsKey(attribute)
                && entity.foreignKeys().stream()
                        .flatMap(key -> key.attributes().stream())
                        .noneMatch(held -> held.index() == attribute.index());
    }

    static Object valueFor(Attribute attribute) {
        if (attribute.javaClassName().equals(Boolean.class.getName())) {
            return true;
        }
        ValueType type = attribute.type();
        return attribute.toJava(attribute.toStored(
                switch (type) {
                    case STRING -> "x";
                    case BYTES -> new byte[] {1};
                    case DATE -> THEN.toLocalDate();
                    case TIME -> THEN.toLocalTime();
                    case DATETIME -> THEN;
                    default -> 1;
                }));
    }
}
