package dev.eof.access.eomodeld;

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
    final Map<String, String> joins;
    final Optional<SourceEntity> destination;
    final boolean isShown;

    private final SourceEntity source;
    private final Entities entities;
    private final boolean toMany;
    private final boolean propagates;
    private final boolean fromKey;
    private final boolean ontoKey;

    /** Whether the destination's primary key includes what is joined. */
    private final boolean intoKey;

    /** The destination's relationships that lead back by the same attributes. */
    private final List<Plist> mirrors;

    SourceRelationship(SourceEntity source, Plist plist, Entities entities) {
        this.source = source;
        this.plist = plist;
        this.entities = entities;
        this.joins = SourceEntity.joins(plist);
        this.destination = entities.find(plist.text("destination"), source);
        this.isShown = entities.shows(source, plist.text("name"));
        this.toMany = plist.flag("isToMany");
        this.propagates = plist.flag("propagatesPrimaryKey");
        Set<String> theirKey = Set.copyOf(destination.map(entity -> entity.key).orElse(List.of()));
        this.fromKey = joins.keySet().equals(Set.copyOf(source.key));
        this.intoKey = !joins.isEmpty() && theirKey.containsAll(joins.values());
        this.ontoKey = intoKey && joins.values().containsAll(theirKey);
        this.mirrors = destination.stream()
                .flatMap(entity -> joins.values().stream().limit(1).flatMap(first -> entity.joiningBy(first).stream()))
                .filter(this::isMirroredBy)
                .toList();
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
        return ontoKey && !fromKey && (toMany || propagates);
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
        return plist.flag("isMandatory") && isShown && !leadsToItself();
    }

    boolean ownsDestination() {
        return plist.flag("ownsDestination") && !isIdle();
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
        String stated = statedRule(plist);
        if (source.flattenedOver(plist.text("name")).stream().anyMatch(this::keepsDenyOf)) {
            return DENY;
        }
        if (!stated.isEmpty() && !stated.equals(NULLIFY) && !(stated.equals(CASCADE) && isIdle())) {
            return stated;
        }
        if (ownsDestination()) {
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
        return destination.isPresent() && startsFlattened();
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
            return (toMany || propagates) && !ontoKey;
        }
        return toMany || binds(plist) || !ontoKey || isLoose();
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
        boolean tied = (propagates || isRequired()) && !statedRule(plist).equals(NULLIFY);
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
