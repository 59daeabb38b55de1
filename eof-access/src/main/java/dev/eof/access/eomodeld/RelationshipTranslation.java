package dev.eof.access.eomodeld;

import static dev.eof.access.eomodeld.SourceRelationship.CASCADE;
import static dev.eof.access.eomodeld.SourceRelationship.DENY;
import static dev.eof.access.eomodeld.SourceRelationship.NO_ACTION;
import static dev.eof.access.eomodeld.SourceRelationship.NULLIFY;

import dev.eof.access.modelfile.NodeBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Turns an entity's relationships into their JSON form. Of one that it inherits, only its own rules remain. */
final class RelationshipTranslation {
    private final Owner owner;
    private final SourceEntity entity;
    private final Entities entities;

    RelationshipTranslation(Owner owner) {
        this.owner = owner;
        this.entity = owner.entity;
        this.entities = owner.entities;
    }

    List<NodeBuilder> translate() {
        List<NodeBuilder> nodes = new ArrayList<>();
        entity.relationships.forEach((name, relationship) -> {
            if (owner.links.contains(name)) {
                return;
            }
            if (relationship.has("definition")) {
                noteLostRule(relationship);
            }
            if (owner.inherits(name)) {
                restated(name, relationship).ifPresent(nodes::add);
            } else {
                nodes.add((relationship.has("definition") ? flattened(name, relationship) : joining(name, relationship))
                        .putAll(owner.notes(relationship)));
            }
        });
        return nodes;
    }

    private NodeBuilder flattened(String name, Plist relationship) {
        boolean shown = entities.shows(entity, name);
        return owner.flattened(relationship, shown).flag("required", shown && relationship.flag("isMandatory"));
    }

    private void noteLostRule(Plist flattened) {
        String[] steps = flattened.text("definition").split("\\.", -1);
        if (owner.links.contains(steps[0]) && owner.inherits(flattened.text("name"))) {
            return;
        }
        Plist first = entity.relationships.get(steps[0]);
        String rule = SourceRelationship.statedRule(flattened);
        boolean kept = first != null && new SourceRelationship(entity, first, entities).keepsDenyOf(flattened);
        if (!kept && Set.of(CASCADE, DENY).contains(rule)) {
            owner.warn(
                    flattened,
                    "its delete rule " + rule + " is left out. Only the relationships along its path have rules");
        }
        if (flattened.flag("ownsDestination")) {
            owner.warn(flattened, "it is flattened, so it does not own its destinations");
        }
    }

    private NodeBuilder joining(String name, Plist plist) {
        SourceRelationship relationship = new SourceRelationship(entity, plist, entities);
        NodeBuilder joins = new NodeBuilder(plist.location());
        relationship.joins.forEach(joins::put);
        String rule = deleteRule(relationship);
        return new NodeBuilder(plist.location())
                .put("name", name)
                .put("destination", plist.has("destination") ? plist.text("destination") : "?")
                .flag("toMany", plist.flag("isToMany"))
                .put("joins", joins)
                .flag("holdsKey", relationship.holdsKeyUnusually())
                .flag("loose", relationship.isLoose())
                .flag("required", relationship.isRequired())
                .putIf(!rule.equals(NULLIFY) || relationship.mayCascadeByDefault(), "deleteRule", rule)
                .flag("ownsDestination", relationship.ownsDestination())
                .flag("propagatesPrimaryKey", plist.flag("propagatesPrimaryKey"))
                .putIf(!relationship.isShown, "classProperty", false)
                .flag("ignoreIfDangling", !isSound(relationship));
    }

    private String deleteRule(SourceRelationship relationship) {
        String rule = relationship.deleteRule();
        String stated = SourceRelationship.statedRule(relationship.plist);
        if (!Set.of(NULLIFY, CASCADE, DENY, NO_ACTION).contains(rule)) {
            owner.warn(relationship.plist, "its delete rule '" + stated + "' is unknown, and is taken to be deny");
            return DENY;
        }
        if (relationship.isIdle() && (stated.equals(CASCADE) || relationship.plist.flag("ownsDestination"))) {
            owner.warn(relationship.plist, "it is no class property, so it deletes nothing, as in WebObjects");
        }
        return rule;
    }

    private Optional<NodeBuilder> restated(String name, Plist plist) {
        Optional<SourceRelationship> inherited = owner.ancestors.stream()
                .filter(ancestor -> !new Owner(ancestor, entities, owner.warnings).links.contains(name))
                .flatMap(ancestor -> Optional.ofNullable(ancestor.relationships.get(name))
                        .filter(theirs -> !theirs.has("definition"))
                        .map(theirs -> new SourceRelationship(ancestor, theirs, entities))
                        .stream())
                .findFirst();
        if (inherited.isEmpty() || plist.has("definition")) {
            return Optional.empty();
        }
        SourceRelationship theirs = inherited.get();
        SourceRelationship own = new SourceRelationship(entity, plist, entities);
        if (!own.joins.equals(theirs.joins) || !leadsWithin(own, theirs)) {
            owner.warn(plist, "it keeps the destination and the joins that it inherits");
            return Optional.empty();
        }
        if (own.ownsDestination() != theirs.ownsDestination()) {
            owner.warn(plist, "whether it owns what is removed from it is as in its parent");
        }
        boolean ownRule = !own.deleteRule().equals(theirs.deleteRule());
        boolean ownNeed = own.isRequired() != theirs.isRequired();
        return ownRule || ownNeed
                ? Optional.of(new NodeBuilder(plist.location())
                        .put("name", name)
                        .putIf(ownNeed, "required", own.isRequired())
                        .putIf(ownRule, "deleteRule", deleteRule(own)))
                : Optional.empty();
    }

    private boolean leadsWithin(SourceRelationship own, SourceRelationship theirs) {
        String wide = theirs.plist.text("destination");
        return own.plist.text("destination").equals(wide)
                || own.destination.stream()
                        .flatMap(destination -> entities.ancestors(destination).stream())
                        .anyMatch(ancestor -> ancestor.name.equals(wide));
    }

    /** Whether it joins, whichever other models are loaded. */
    private boolean isSound(SourceRelationship relationship) {
        return !relationship.joins.isEmpty()
                && relationship
                        .destination
                        .filter(entity::isBeside)
                        .filter(destination -> relationship.joins.entrySet().stream()
                                .allMatch(join -> entity.stores(join.getKey())
                                        && destination.stores(join.getValue())
                                        && Column.of(entity, join.getKey(), entities)
                                                        .stored()
                                                == Column.of(destination, join.getValue(), entities)
                                                        .stored()))
                        .isPresent();
    }
}
