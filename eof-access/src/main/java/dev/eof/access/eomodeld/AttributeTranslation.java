package dev.eof.access.eomodeld;

import dev.eof.access.modelfile.NodeBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Turns an entity's attributes into their JSON form, without those that it merely inherits. */
final class AttributeTranslation {
    private final Owner owner;
    private final SourceEntity entity;

    AttributeTranslation(Owner owner) {
        this.owner = owner;
        this.entity = owner.entity;
    }

    List<NodeBuilder> translate() {
        List<NodeBuilder> nodes = new ArrayList<>();
        entity.attributes.forEach((name, attribute) -> {
            if (!attribute.has("definition")) {
                stored(name, attribute).ifPresent(nodes::add);
            } else if (!owner.inherits(name)) {
                nodes.add(owner.flattened(attribute, entity.shows(name)).putAll(owner.notes(attribute)));
            }
        });
        return nodes;
    }

    private Optional<NodeBuilder> stored(String name, Plist attribute) {
        Column column = Column.of(entity, name, owner.entities);
        List<Column> inherited = owner.ancestors.stream()
                .filter(ancestor -> ancestor.stores(name))
                .map(ancestor -> Column.of(ancestor, name, owner.entities))
                .toList();
        if (inherited.isEmpty()) {
            noteLosses(attribute, column);
            return Optional.of(column.node(attribute, inherited).putAll(owner.notes(attribute)));
        }
        Column original = inherited.get(inherited.size() - 1);
        if (column.type() != original.type() || column.stored() != original.stored()) {
            owner.warn(attribute, "it keeps the type that it inherits, " + original.type());
            return Optional.empty();
        }
        if (owner.kind == Inheritance.VERTICAL) {
            if (!column.externalName()
                    .text()
                    .equalsIgnoreCase(original.externalName().text())) {
                owner.warn(
                        attribute,
                        "its column must have the name that it has in the parent's table, "
                                + original.externalName().text());
            }
            return Optional.empty();
        }
        return inherited.stream().allMatch(column::equals) && !UserInfo.isIn(attribute)
                ? Optional.empty()
                : Optional.of(column.node(attribute, inherited).putAll(owner.notes(attribute)));
    }

    private void noteLosses(Plist attribute, Column column) {
        if (entity.prototypes.lacksPrototypeOf(attribute)) {
            owner.warn(
                    attribute,
                    "the prototype '" + attribute.text("prototypeName")
                            + "' is in none of these bundles, so its type is taken to be " + column.type());
        } else if (ValueTypes.of(attribute).isEmpty()) {
            owner.warn(attribute, "nothing tells its type, which is taken to be " + column.type());
        }
        String custom = ValueTypes.customClass(attribute);
        if (!custom.isEmpty()) {
            owner.warn(
                    attribute,
                    "it gives its stored " + column.type() + ", not a " + custom
                            + ". A JSON model can name a \"valueClass\"");
        }
        if (column.use().shown() && !entity.shows(column.name())) {
            owner.warn(attribute, "it becomes a class property, since nothing else gives a new object this key");
        }
        if (column.isLetter()) {
            owner.warn(attribute, "it is written as Y or N. For other letters, change \"spelling\" in the JSON model");
        }
        if (column.use().readOnly() && !attribute.flag("isReadOnly")) {
            owner.warn(
                    attribute,
                    "it is read-only, because another attribute writes the column "
                            + column.externalName().text());
        }
        if (column.type().hasTime() && attribute.has("serverTimeZone")) {
            owner.warn(attribute, "it gives the time as stored, which is that of " + attribute.text("serverTimeZone"));
        }
        Stream.of("readFormat", "writeFormat", "selectFormat", "insertFormat", "updateFormat")
                .filter(attribute::has)
                .forEach(key -> owner.warn(attribute, "its " + key + " is left out"));
    }
}
