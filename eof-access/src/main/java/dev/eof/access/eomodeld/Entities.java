package dev.eof.access.eomodeld;

import static java.util.Objects.requireNonNull;

import dev.eof.api.ModelException;
import dev.eof.api.internal.Limit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** The entities of the bundles that are read together. A name means the entity of the same bundle, if it has one. */
final class Entities {
    private final IdentityHashMap<Bundle, List<SourceEntity>> byBundle = new IdentityHashMap<>();
    private final IdentityHashMap<Bundle, Set<String>> quotedTables = new IdentityHashMap<>();
    private final Map<String, List<SourceEntity>> byName = new HashMap<>();
    private final Map<String, List<SourceEntity>> byParentName = new HashMap<>();

    private final Map<String, List<Plist>> byDestinationName = new HashMap<>();

    /** Where a key path of relationships leads, and whether its last key is a to-many. */
    record End(SourceEntity destination, boolean isToMany) {}

    Entities(List<Bundle> bundles) {
        for (Bundle bundle : bundles) {
            Prototypes prototypes = new Prototypes(bundle, bundles);
            List<SourceEntity> entities = bundle.entities().stream()
                    .filter(entity -> !Prototypes.holdsPrototypes(entity))
                    .map(entity -> new SourceEntity(bundle, entity, prototypes))
                    .toList();
            byBundle.put(bundle, entities);
            quotedTables.put(
                    bundle, SqlName.onlyQuoted(entities.stream().map(each -> each.plist.text("externalName"))));
            for (SourceEntity entity : entities) {
                byName.computeIfAbsent(entity.name, name -> new ArrayList<>()).add(entity);
                entity.relationships
                        .values()
                        .forEach(relationship -> byDestinationName
                                .computeIfAbsent(relationship.text("destination"), name -> new ArrayList<>())
                                .add(relationship));
                byParentName
                        .computeIfAbsent(entity.plist.text("parent"), name -> new ArrayList<>())
                        .add(entity);
            }
        }
    }

    List<SourceEntity> of(Bundle bundle) {
        return requireNonNull(byBundle.get(bundle));
    }

    Set<String> quotedTables(Bundle bundle) {
        return requireNonNull(quotedTables.get(bundle));
    }

    Optional<SourceEntity> find(String name, SourceEntity from) {
        return byName.getOrDefault(name, List.of()).stream()
                .min(Comparator.comparing(entity -> !from.isBeside(entity)));
    }

    /** The parent first. */
    List<SourceEntity> ancestors(SourceEntity entity) {
        Set<SourceEntity> ancestors = new LinkedHashSet<>();
        for (Optional<SourceEntity> next = parent(entity); next.isPresent(); next = parent(next.get())) {
            if (!ancestors.add(next.get())) {
                throw new ModelException(entity.plist.about(entity.name, "the chain of parents runs in a circle"));
            }
            if (ancestors.size() > Limit.INHERITANCE_DEPTH.value()) {
                throw new ModelException(entity.plist.about(entity.name, Limit.INHERITANCE_DEPTH.refusal()));
            }
        }
        return List.copyOf(ancestors);
    }

    /** Whether objects show a relationship. A hierarchy shares one, so it is enough that an ancestor or an heir does. */
    boolean shows(SourceEntity entity, String relationship) {
        if (entity.shows(relationship)
                || ancestors(entity).stream().anyMatch(ancestor -> ancestor.shows(relationship))) {
            return true;
        }
        Deque<SourceEntity> heirs = new ArrayDeque<>(children(entity));
        while (!heirs.isEmpty() && !heirs.element().shows(relationship)) {
            heirs.addAll(children(heirs.remove()));
        }
        return !heirs.isEmpty();
    }

    /** The relationships of any entity that name this one as their destination. */
    List<Plist> leadingTo(SourceEntity entity) {
        return byDestinationName.getOrDefault(entity.name, List.of());
    }

    /** Empty unless every key of the path is a relationship that leads somewhere in these bundles. */
    Optional<End> follow(SourceEntity start, String keyPath) {
        Deque<String> keys = new ArrayDeque<>(List.of(keyPath.split("\\.", -1)));
        SourceEntity current = start;
        boolean toMany = false;
        boolean inLastKey = false;
        for (int steps = 0; !keys.isEmpty(); steps++) {
            inLastKey |= keys.size() == 1;
            Plist relationship = current.relationships.get(keys.pop());
            if (relationship == null || steps > 2 * Limit.KEY_PATH_DEPTH.value()) {
                return Optional.empty();
            }
            if (relationship.has("definition")) {
                String[] path = relationship.text("definition").split("\\.", -1);
                IntStream.range(0, path.length).forEach(i -> keys.push(path[path.length - 1 - i]));
                continue;
            }
            toMany |= inLastKey && relationship.flag("isToMany");
            Optional<SourceEntity> next = find(relationship.text("destination"), current);
            if (next.isEmpty()) {
                return Optional.empty();
            }
            current = next.get();
        }
        return Optional.of(new End(current, toMany));
    }

    List<SourceEntity> children(SourceEntity entity) {
        return byParentName.getOrDefault(entity.name, List.of()).stream()
                .filter(child -> parent(child).equals(Optional.of(entity)))
                .toList();
    }

    private Optional<SourceEntity> parent(SourceEntity entity) {
        return find(entity.plist.text("parent"), entity);
    }
}
