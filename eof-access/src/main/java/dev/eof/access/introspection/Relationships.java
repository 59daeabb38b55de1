package dev.eof.access.introspection;

import dev.eof.access.modelfile.NodeBuilder;
import dev.eof.access.naming.Spellings;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.UpdateRule;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Names the relationships that links stand for, and adds them to the drafts. */
final class Relationships {
    private static final Pattern KEY_ENDING = Pattern.compile("(?<=.)(Id|Key|Fk|Code|Ref|No)(s?)$");

    /** A link, with the names of its two relationships. */
    private record Pair(Link link, String forward, String inverse) {}

    private final Map<String, Draft> drafts;
    private final List<Link> links;
    private final Map<Entity, Set<String>> taken = new HashMap<>();

    Relationships(Map<String, Draft> drafts, List<Link> links) {
        this.drafts = drafts;
        this.links = links;
    }

    void add() {
        List<String> forward = links.stream().map(this::forwardName).toList();
        Map<Entity, List<Pair>> byHolder = new LinkedHashMap<>();
        for (int i = 0; i < links.size(); i++) {
            Link link = links.get(i);
            byHolder.computeIfAbsent(link.holder(), holder -> new ArrayList<>())
                    .add(new Pair(link, forward.get(i), inverseName(link, forward.get(i))));
        }
        byHolder.forEach((holder, pairs) -> {
            boolean joins = isJoinEntity(holder, pairs);
            pairs.forEach(pair -> declare(pair, joins));
            if (joins) {
                flatten(pairs.get(0), pairs.get(1));
                flatten(pairs.get(1), pairs.get(0));
            }
        });
    }

    /** {@code supportRepId} gives {@code supportRep}; a name without such an ending gives way to the target's. */
    private String forwardName(Link link) {
        String target = Spellings.lowerCamel(link.target().name());
        String held = link.attributes().get(link.attributes().size() - 1).name();
        Matcher ending = KEY_ENDING.matcher(held);
        String qualified = held + Spellings.upperCamel(link.target().name());
        List<String> choices = link.attributes().size() == 1 && ending.find()
                ? List.of(held.substring(0, ending.start()), qualified)
                : hasTwin(link) || link.holder() == link.target() ? List.of(qualified) : List.of(target, qualified);
        return claim(
                link.holder(),
                link.isList() ? choices.stream().map(Spellings::plural).toList() : choices);
    }

    private String inverseName(Link link, String forward) {
        String holder = Spellings.lowerCamel(link.holder().name());
        String plain = link.isOneToOne() ? holder : Spellings.plural(holder);
        String qualified = plain + "By" + Spellings.upperCamel(forward);
        return claim(link.target(), hasTwin(link) ? List.of(qualified) : List.of(plain, qualified));
    }

    private boolean hasTwin(Link link) {
        return links.stream()
                        .filter(other -> other.holder() == link.holder() && other.target() == link.target())
                        .count()
                > 1;
    }

    private void declare(Pair pair, boolean joins) {
        Link link = pair.link;
        NodeBuilder forward = Draft.newNode().put("name", pair.forward).flag("toMany", link.isList());
        NodeBuilder inverse = Draft.newNode()
                .put("name", pair.inverse)
                .flag("toMany", !link.isOneToOne())
                .flag("propagatesPrimaryKey", link.sharesPrimaryKey());
        forward.flag("matchesByCollation", link.matchesByCollation());
        Optional.ofNullable(link.deleteRule(joins))
                .ifPresent(rule -> inverse.put("deleteRule", Spellings.lowerCamel(rule.name())));
        if (link.updateRule() != UpdateRule.NO_ACTION) {
            inverse.put("updateRule", Spellings.lowerCamel(link.updateRule().name()));
        }
        declare(link.holder(), link.attributes(), forward, link.target(), link.targetAttributes(), inverse);
        declare(link.target(), link.targetAttributes(), inverse, link.holder(), link.attributes(), forward);
    }

    /** Another model's file is not ours to change, so our side declares the other side too. */
    private void declare(
            Entity source,
            List<Attribute> from,
            NodeBuilder traits,
            Entity destination,
            List<Attribute> to,
            NodeBuilder otherSide) {
        Draft draft = drafts.get(source.name());
        if (draft == null) {
            return;
        }
        NodeBuilder joins = Draft.newNode();
        for (int i = 0; i < from.size(); i++) {
            joins.put(from.get(i).name(), to.get(i).name());
        }
        // The empty name only keeps the first place for the one among the traits.
        NodeBuilder relationship = Draft.newNode()
                .put("name", "")
                .put("destination", destination.name())
                .putAll(traits)
                .put("joins", joins);
        if (!drafts.containsKey(destination.name())) {
            relationship.put("inverse", otherSide);
            relationship.put("ignoreIfDangling", true);
        }
        draft.relationships.add(relationship);
    }

    /** A join entity has two references, and beside them at most a key of its own. */
    private static boolean isJoinEntity(Entity entity, List<Pair> pairs) {
        List<Attribute> rest = new ArrayList<>(entity.attributes());
        pairs.forEach(pair -> rest.removeAll(pair.link.attributes()));
        return pairs.size() == 2
                && pairs.stream()
                        .noneMatch(pair -> pair.link.isList()
                                || pair.link.isOneToOne()
                                || (pair.link.outlivesTarget() && !entity.isReadOnly()))
                && (rest.isEmpty() || (rest.size() == 1 && rest.equals(entity.primaryKey())));
    }

    private void flatten(Pair near, Pair far) {
        Draft draft = drafts.get(near.link.target().name());
        if (draft != null) {
            String plain = Spellings.plural(far.forward);
            String name = claim(
                    near.link.target(),
                    List.of(
                            plain,
                            plain + "By"
                                    + Spellings.upperCamel(near.link.holder().name())));
            NodeBuilder relationship =
                    Draft.newNode().put("name", name).put("definition", near.inverse + "." + far.forward);
            relationship.flag(
                    "ignoreIfDangling",
                    !drafts.keySet()
                            .containsAll(List.of(
                                    near.link.holder().name(), far.link.target().name())));
            draft.relationships.add(relationship);
        }
    }

    private String claim(Entity entity, List<String> choices) {
        Set<String> names = taken.computeIfAbsent(
                entity,
                unused -> Stream.concat(Stream.of(entity), entity.concreteEntities().stream())
                        .flatMap(member -> member.properties().stream())
                        .map(property -> property.name().toLowerCase(Locale.ROOT))
                        .collect(Collectors.toCollection(HashSet::new)));
        return Spellings.claim(names, choices);
    }
}
