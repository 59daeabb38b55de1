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
        if (repeatsInherited(flattened) && inherited(flattened.text("name")).isPresent()) {
            return;
        }
        boolean viaParent = owner.links.contains(steps[0]);
        Plist first = viaParent ? null : entity.relationships.get(steps[0]);
        String rule = SourceRelationship.statedRule(flattened);
        boolean kept = first != null && new SourceRelationship(entity, first, entities).keepsDenyOf(flattened);
        if (viaParent) {
            Plist original = owner.ancestors.get(0).relationships.get(flattened.text("name"));
            kept = original != null && SourceRelationship.statedRule(original).equals(rule);
        }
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
        if (relationship.ownsDestination() && !relationship.deletesOrphans()) {
            owner.warn(
                    plist,
                    "its delete rule nullify keeps its destinations, so it does not own them. Delete those that you remove");
        }
        if (relationship.yieldsKey()) {
            owner.warn(
                    plist,
                    "the key is propagated in both directions, so it now comes from " + plist.text("destination")
                            + " alone, and a new " + entity.name + " needs one");
        }
        return new NodeBuilder(plist.location())
                .put("name", name)
                .put("destination", plist.has("destination") ? plist.text("destination") : "?")
                .flag("toMany", plist.flag("isToMany"))
                .put("joins", joins)
                .flag("holdsKey", relationship.holdsKeyUnusually())
                .flag("loose", relationship.isLoose())
                .flag("required", relationship.isRequired())
                .putIf(!rule.equals(NULLIFY) || relationship.mayCascadeByDefault(), "deleteRule", rule)
                .flag("ownsDestination", relationship.deletesOrphans())
                .flag("propagatesPrimaryKey", relationship.propagates())
                .putIf(!relationship.isShown, "classProperty", false)
                .flag("ignoreIfDangling", !isSound(relationship));
    }

    private String deleteRule(SourceRelationship relationship) {
        String rule = relationship.deleteRule();
        String stated = SourceRelationship.statedRule(relationship.rules);
        if (!Set.of(NULLIFY, CASCADE, DENY, NO_ACTION).contains(rule)) {
            owner.warn(relationship.rules, "its delete rule '" + stated + "' is unknown, and is taken to be deny");
            return DENY;
        }
        if (relationship.isIdle() && (stated.equals(CASCADE) || relationship.rules.flag("ownsDestination"))) {
            owner.warn(relationship.rules, "it is no class property, so it deletes nothing, as in WebObjects");
        }
        if (stated.equals(NULLIFY) && !rule.equals(NULLIFY) && !relationship.isIdle()) {
            owner.warn(
                    relationship.rules,
                    "its delete rule nullify becomes " + rule
                            + ", since its destinations have no reference of their own that can be cleared");
        }
        return rule;
    }

    /** Whether a flattened relationship only leads up to an ancestor's row, and on by the one of its own name. */
    private boolean repeatsInherited(Plist flattened) {
        List<String> steps = List.of(flattened.text("definition").split("\\.", -1));
        return steps.size() > 1
                && steps.get(steps.size() - 1).equals(flattened.text("name"))
                && steps.subList(0, steps.size() - 1).stream()
                        .allMatch(step -> owner.links.contains(step)
                                || owner.ancestors.stream().anyMatch(ancestor -> isLink(ancestor, step)));
    }

    private boolean isLink(SourceEntity ancestor, String name) {
        return new Owner(ancestor, entities, owner.warnings).links.contains(name);
    }

    /** The joining relationship that it inherits, under the rules of the nearest ancestor that states any. */
    private Optional<SourceRelationship> inherited(String name) {
        Plist nearest = null;
        for (SourceEntity ancestor : owner.ancestors) {
            Plist theirs = ancestor.relationships.get(name);
            if (theirs == null || isLink(ancestor, name)) {
                continue;
            }
            if (nearest == null && (!theirs.has("definition") || repeatsInherited(theirs))) {
                nearest = theirs;
            }
            if (!theirs.has("definition")) {
                return Optional.ofNullable(nearest)
                        .map(new SourceRelationship(ancestor, theirs, entities)::withRulesOf);
            }
        }
        return Optional.empty();
    }

    private Optional<NodeBuilder> restated(String name, Plist plist) {
        Optional<SourceRelationship> inherited = inherited(name);
        if (inherited.isEmpty() || (plist.has("definition") && !repeatsInherited(plist))) {
            return Optional.empty();
        }
        SourceRelationship theirs = inherited.get();
        SourceRelationship own =
                plist.has("definition") ? theirs.withRulesOf(plist) : new SourceRelationship(entity, plist, entities);
        if (!own.joins.equals(theirs.joins) || !leadsWithin(own, theirs)) {
            owner.warn(plist, "it keeps the destination and the joins that it inherits");
            return Optional.empty();
        }
        if (theirs.deletesOrphans() && own.clearsReferences()) {
            owner.warn(
                    plist,
                    "it owns its destinations as its parent does, so they are deleted in spite of its rule nullify");
        } else if (own.deletesOrphans() != theirs.deletesOrphans()) {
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
