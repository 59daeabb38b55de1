package dev.eof.access.eomodeld;

import static java.util.Objects.requireNonNull;

import dev.eof.access.modelfile.NodeBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Turns an entity's attributes and relationships into their JSON form, without those that it merely inherits. */
final class PropertyTranslation {
    private static final Set<String> BOOKKEEPING = Set.of("_EntityModeler", "modificationDate");

    private final SourceEntity entity;
    private final Entities entities;
    private final Inheritance kind;
    private final Set<String> warnings;
    private final List<SourceEntity> ancestors;
    private final List<String> links;

    PropertyTranslation(SourceEntity entity, Entities entities, Inheritance kind, Set<String> warnings) {
        this.entity = entity;
        this.entities = entities;
        this.kind = kind;
        this.warnings = warnings;
        this.ancestors = entities.ancestors(entity);
        this.links = kind == Inheritance.VERTICAL ? Inheritance.links(entity, entities) : List.of();
    }

    List<NodeBuilder> attributes() {
        for (String list : List.of("primaryKeyAttributes", "classProperties", "attributesUsedForLocking")) {
            entity.plist.texts(list).stream()
                    .filter(name -> !entity.has(name) && !isInherited(name))
                    .forEach(name -> warnings.add(
                            entity.plist.about(entity.name, list + " names '" + name + "', which it does not have")));
        }
        List<NodeBuilder> nodes = new ArrayList<>();
        entity.attributes.forEach((name, attribute) -> {
            if (!attribute.has("definition")) {
                stored(name, attribute).ifPresent(nodes::add);
            } else if (!isInherited(name)) {
                nodes.add(flattened(name, attribute));
            }
        });
        return nodes;
    }

    List<NodeBuilder> relationships() {
        List<NodeBuilder> nodes = new ArrayList<>();
        entity.relationships.forEach((name, relationship) -> {
            if (!isInherited(name) && !links.contains(name)) {
                noteUserInfo(relationship, entity.name + "." + name);
                nodes.add(relationship.has("definition") ? flattened(name, relationship) : joining(name, relationship));
            }
        });
        return nodes;
    }

    void noteUserInfo(Plist source, String subject) {
        List<String> keys = source.dictionary("userInfo").keys().stream()
                .filter(key -> !BOOKKEEPING.contains(key))
                .toList();
        if (!keys.isEmpty()) {
            warnings.add(source.about(subject, "its userInfo is left out: " + String.join(", ", keys)));
        }
    }

    private Optional<NodeBuilder> stored(String name, Plist attribute) {
        Column column = column(entity, name);
        List<Column> inherited = ancestors.stream()
                .filter(ancestor -> ancestor.stores(name))
                .map(ancestor -> column(ancestor, name))
                .toList();
        if (inherited.isEmpty()) {
            noteLosses(attribute, column);
            return Optional.of(
                    column.node(attribute, inherited).putUnlessEmpty("description", attribute.documentation()));
        }
        Column original = inherited.get(inherited.size() - 1);
        if (column.type() != original.type() || column.stored() != original.stored()) {
            warn(attribute, "it keeps the type that it inherits, " + original.type());
            return Optional.empty();
        }
        if (kind == Inheritance.VERTICAL) {
            if (!column.externalName().equalsIgnoreCase(original.externalName())) {
                warn(
                        attribute,
                        "its column must have the name that it has in the parent's table, " + original.externalName());
            }
            return Optional.empty();
        }
        return inherited.stream().allMatch(column::equals)
                ? Optional.empty()
                : Optional.of(column.node(attribute, inherited));
    }

    /** Of the attributes that share a column, one writes it: the key, or else the first. */
    private static Column column(SourceEntity owner, String name) {
        Plist attribute = requireNonNull(owner.attributes.get(name));
        boolean writes = Stream.concat(owner.key.stream(), owner.attributes.keySet().stream())
                .filter(owner::stores)
                .map(other -> requireNonNull(owner.attributes.get(other)))
                .filter(other ->
                        !other.flag("isReadOnly") && Column.nameOf(other).equals(Column.nameOf(attribute)))
                .findFirst()
                .equals(Optional.of(attribute));
        return Column.of(owner, attribute, !writes);
    }

    private void noteLosses(Plist attribute, Column column) {
        if (entity.prototypes.lacksPrototypeOf(attribute)) {
            warn(
                    attribute,
                    "the prototype '" + attribute.text("prototypeName")
                            + "' is in none of these bundles, so its type is taken to be " + column.type());
        } else if (ValueTypes.of(attribute).isEmpty()) {
            warn(attribute, "nothing tells its type, which is taken to be " + column.type());
        }
        String custom = ValueTypes.customClass(attribute);
        if (!custom.isEmpty()) {
            warn(
                    attribute,
                    "it gives its stored " + column.type() + ", not a " + custom
                            + ". A JSON model can name a \"valueClass\"");
        }
        if (column.use().readOnly() && !attribute.flag("isReadOnly")) {
            warn(attribute, "it is read-only, because another attribute writes the column " + column.externalName());
        }
        if (column.type().hasTime() && attribute.has("serverTimeZone")) {
            warn(attribute, "it gives the time as stored, which is that of " + attribute.text("serverTimeZone"));
        }
        Stream.of("readFormat", "writeFormat", "selectFormat", "insertFormat", "updateFormat")
                .filter(attribute::has)
                .forEach(key -> warn(attribute, "its " + key + " is left out"));
        noteUserInfo(attribute, entity.name + "." + column.name());
    }

    private NodeBuilder flattened(String name, Plist property) {
        String path = property.text("definition");
        String[] steps = path.split("\\.", 2);
        return new NodeBuilder(property.location())
                .put("name", name)
                .put("definition", steps.length == 2 && links.contains(steps[0]) ? steps[1] : path)
                .flag("required", property.flag("isMandatory"))
                .putIf(!entity.shows(name), "classProperty", false)
                .flag("ignoreIfDangling", true)
                .putUnlessEmpty("description", property.documentation());
    }

    private NodeBuilder joining(String name, Plist relationship) {
        NodeBuilder joins = new NodeBuilder(relationship.location());
        SourceEntity.joins(relationship).forEach(joins::put);
        String rule = relationship.text("deleteRule").replace("EODeleteRule", "");
        return new NodeBuilder(relationship.location())
                .put("name", name)
                .put("destination", relationship.has("destination") ? relationship.text("destination") : "?")
                .flag("toMany", relationship.flag("isToMany"))
                .put("joins", joins)
                .flag("required", relationship.flag("isMandatory"))
                .putIf(
                        !rule.isEmpty(),
                        "deleteRule",
                        rule.equals("NoAction") ? "noAction" : rule.toLowerCase(Locale.ROOT))
                .flag("ownsDestination", relationship.flag("ownsDestination"))
                .flag("propagatesPrimaryKey", relationship.flag("propagatesPrimaryKey"))
                .putIf(!entity.shows(name), "classProperty", false)
                .flag("ignoreIfDangling", !isSound(relationship))
                .putUnlessEmpty("description", relationship.documentation());
    }

    /** Whether it joins, whichever other models are loaded. */
    private boolean isSound(Plist relationship) {
        Map<String, String> joins = SourceEntity.joins(relationship);
        return !joins.isEmpty()
                && entities.find(relationship.text("destination"), entity)
                        .filter(entity::isBeside)
                        .filter(destination -> joins.entrySet().stream()
                                .allMatch(join -> entity.stores(join.getKey())
                                        && destination.stores(join.getValue())
                                        && column(entity, join.getKey()).stored()
                                                == column(destination, join.getValue())
                                                        .stored()))
                        .isPresent();
    }

    private boolean isInherited(String name) {
        return ancestors.stream().anyMatch(ancestor -> ancestor.has(name));
    }

    private void warn(Plist property, String finding) {
        warnings.add(property.about(entity.name + "." + property.text("name"), finding));
    }
}
