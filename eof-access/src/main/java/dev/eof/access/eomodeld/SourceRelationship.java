package dev.eof.access.eomodeld;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * A joining relationship as its file has it. A bundle does not say which side refers to the other, so the keys must tell,
 * and with them what a delete may touch.
 */
final class SourceRelationship {
    static final String NULLIFY = "nullify";
    static final String CASCADE = "cascade";
    static final String DENY = "deny";
    static final String NO_ACTION = "noAction";

    final Plist plist;

    /** Where its delete rule, ownership and need are stated, which may be in a sub-entity. */
    final Plist rules;

    final Map<String, String> joins;
    final Optional<SourceEntity> destination;
    final boolean isShown;

    private final SourceEntity source;
    private final Entities entities;
    private final boolean toMany;
    private final boolean fromKey;
    private final boolean ontoKey;

    /** Whether the destination's primary key includes what is joined. */
    private final boolean intoKey;

    /** The destination's relationships that lead back by the same attributes. */
    private final List<Plist> mirrors;

    SourceRelationship(SourceEntity source, Plist plist, Entities entities) {
        this(source, plist, plist, entities);
    }

    private SourceRelationship(SourceEntity source, Plist plist, Plist rules, Entities entities) {
        this.rules = rules;
        this.source = source;
        this.plist = plist;
        this.entities = entities;
        this.joins = SourceEntity.joins(plist);
        this.destination = entities.find(plist.text("destination"), source);
        this.isShown = entities.shows(source, plist.text("name"));
        this.toMany = plist.flag("isToMany");
        Set<String> theirKey = Set.copyOf(destination.map(entity -> entity.key).orElse(List.of()));
        this.fromKey = joins.keySet().equals(Set.copyOf(source.key));
        this.intoKey = !joins.isEmpty() && theirKey.containsAll(joins.values());
        this.ontoKey = intoKey && joins.values().containsAll(theirKey);
        this.mirrors = destination.stream()
                .flatMap(entity -> joins.values().stream().limit(1).flatMap(first -> entity.joiningBy(first).stream()))
                .filter(this::isMirroredBy)
                .toList();
    }

    /** The same relationship under the rules of a sub-entity that flattens it. */
    SourceRelationship withRulesOf(Plist flattened) {
        return new SourceRelationship(source, plist, flattened, entities);
    }

    boolean propagates() {
        return plist.flag("propagatesPrimaryKey") && !yieldsKey();
    }

    /** Whether it propagates a key that comes to it from the other end. Only one of two rows can make their key. */
    boolean yieldsKey() {
        return rivals().stream().anyMatch(rival -> !prevailsOver(rival));
    }

    /** The relationships that propagate the same key in the opposite direction. */
    List<Plist> rivals() {
        return fromKey && ontoKey && plist.flag("propagatesPrimaryKey") && !leadsToItself()
                ? mirrors.stream()
                        .filter(mirror -> mirror.flag("propagatesPrimaryKey"))
                        .toList()
                : List.of();
    }

    /** The end that looks more like a master makes the key. Between equals the names decide, so that both ends agree. */
    private boolean prevailsOver(Plist rival) {
        int order = Arrays.compare(
                marksOfMaster(plist, isShown),
                marksOfMaster(rival, entities.shows(destination.orElseThrow(), rival.text("name"))));
        return order != 0 ? order > 0 : plist.text("destination").compareTo(rival.text("destination")) > 0;
    }

    private static boolean[] marksOfMaster(Plist relationship, boolean shown) {
        return new boolean[] {
            shown,
            relationship.flag("ownsDestination"),
            statedRule(relationship).equals(CASCADE),
            relationship.flag("isToMany"),
            !relationship.flag("isMandatory")
        };
    }

    private boolean isMirroredBy(Plist other) {
        Map<String, String> back = SourceEntity.joins(other);
        return isSourceOrAncestor(other.text("destination"))
                && back.size() == joins.size()
                && joins.entrySet().stream().allMatch(join -> join.getKey().equals(back.get(join.getValue())));
    }

    private boolean isSourceOrAncestor(String name) {
        return name.equals(source.name) || entities.ancestors(source).stream().anyMatch(each -> each.name.equals(name));
    }

    /** Whether it leads from a foreign key to a primary key, although its flags would say the opposite. */
    boolean holdsKeyUnusually() {
        return yieldsKey() || (ontoKey && !fromKey && (toMany || propagates()));
    }

    /** Whether it joins two primary keys, of which neither need come from the other or can be made to. */
    boolean isLoose() {
        if (!fromKey || !(ontoKey || (destination.isEmpty() && !toMany))) {
            return false;
        }
        return leadsToItself()
                || (!isShown && !startsFlattened() && !hasShownMirror())
                || (!binds(plist) && mirrors.stream().noneMatch(SourceRelationship::binds));
    }

    private boolean leadsToItself() {
        return fromKey && ontoKey && isSourceOrAncestor(plist.text("destination"));
    }

    private boolean hasShownMirror() {
        return mirrors.stream().anyMatch(mirror -> entities.shows(destination.orElseThrow(), mirror.text("name")));
    }

    private static boolean binds(Plist relationship) {
        return relationship.flag("propagatesPrimaryKey") || relationship.flag("ownsDestination");
    }

    /** WebObjects validates class properties only. One that leads to the object itself is always met. */
    boolean isRequired() {
        return rules.flag("isMandatory") && isShown && !leadsToItself();
    }

    boolean ownsDestination() {
        return rules.flag("ownsDestination") && !isIdle();
    }

    /** Whether a delete clears its destinations' references, which would make orphans of those that it owned. */
    boolean clearsReferences() {
        return destinationHolds() && deleteRule().equals(NULLIFY);
    }

    boolean deletesOrphans() {
        return ownsDestination() && !clearsReferences();
    }

    /** Whether WebObjects would have deleted nothing through it, since it applies the rules of class properties only. */
    boolean isIdle() {
        return !isShown && !startsFlattened() && !(destinationHolds() && intoKey && fromKey);
    }

    /** The rule that the bundle names, or else nothing. */
    static String statedRule(Plist relationship) {
        String rule = relationship.text("deleteRule").replace("EODeleteRule", "");
        return rule.isEmpty() ? "" : Character.toLowerCase(rule.charAt(0)) + rule.substring(1);
    }

    String deleteRule() {
        String stated = statedRule(rules);
        if (source.flattenedOver(plist.text("name")).stream().anyMatch(this::keepsDenyOf)) {
            return DENY;
        }
        if (!stated.isEmpty() && !stated.equals(NULLIFY) && !(stated.equals(CASCADE) && isIdle())) {
            return stated;
        }
        if (ownsDestination() && !stated.equals(NULLIFY)) {
            return CASCADE;
        }
        if (!destinationHolds()) {
            return NULLIFY;
        }
        if (isLoose() || isShared() || isUnseen() || (intoKey && isReadOnly())) {
            return NO_ACTION;
        }
        if (intoKey) {
            return wouldLoseData() ? DENY : CASCADE;
        }
        return startsFlattened() && leadsToPlainJoinRows() ? CASCADE : NULLIFY;
    }

    /** Whether {@link #NULLIFY} needs saying, because a JSON model would have another default. */
    boolean mayCascadeByDefault() {
        return ownsDestination() || (destination.isPresent() && startsFlattened());
    }

    /** Whether it can stand for the rule deny of a many-to-many that starts with it: a join row means a destination. */
    boolean keepsDenyOf(Plist flattened) {
        String[] steps = flattened.text("definition").split("\\.", -1);
        return statedRule(flattened).equals(DENY)
                && steps.length == 2
                && destination
                        .map(entity -> entity.relationships.get(steps[1]))
                        .filter(second -> !second.has("definition") && !second.flag("isToMany"))
                        .isPresent();
    }

    private boolean destinationHolds() {
        if (!fromKey) {
            return (toMany || propagates()) && !ontoKey;
        }
        return isLoose() || (!yieldsKey() && (toMany || binds(plist) || !ontoKey));
    }

    /** Several sources may have the joined values, so the destinations belong to none of them. */
    private boolean isShared() {
        return !fromKey && mirrors.stream().allMatch(mirror -> mirror.flag("isToMany"));
    }

    private boolean isUnseen() {
        return isIdle() && !hasShownMirror();
    }

    private boolean isReadOnly() {
        return destination.orElseThrow().plist.flag("isReadOnly");
    }

    /** Whether the destinations are rows in their own right, which nothing in the bundle ties to the source's life. */
    private boolean wouldLoseData() {
        boolean tied = (propagates() || isRequired()) && !statedRule(rules).equals(NULLIFY);
        return !tied && destination.orElseThrow().showsData();
    }

    private boolean startsFlattened() {
        return source.flattenedOver(plist.text("name")).stream()
                .anyMatch(each -> entities.shows(source, each.text("name")));
    }

    private boolean leadsToPlainJoinRows() {
        return destination
                .filter(entity -> toMany && !entity.showsData() && entity.attributes.size() <= 2 * joins.size() + 1)
                .filter(entity -> source.flattenedOver(plist.text("name")).stream()
                        .map(each -> each.text("definition").split("\\.", -1))
                        .anyMatch(steps -> steps.length == 2
                                && entities.follow(entity, steps[1])
                                        .filter(end -> !end.isToMany())
                                        .isPresent()))
                .isPresent();
    }
}
