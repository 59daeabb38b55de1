package dev.eof.access.eomodeld;

import static java.util.Objects.requireNonNull;

import dev.eof.api.ModelException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The entities of the bundles that are read together. A name means the entity of the same bundle, if it has one. */
final class Entities {
    private final IdentityHashMap<Bundle, List<SourceEntity>> byBundle = new IdentityHashMap<>();
    private final Map<String, List<SourceEntity>> byName = new HashMap<>();
    private final Map<String, List<SourceEntity>> byParentName = new HashMap<>();

    Entities(List<Bundle> bundles) {
        for (Bundle bundle : bundles) {
            Prototypes prototypes = new Prototypes(bundle, bundles);
            List<SourceEntity> entities = bundle.entities().stream()
                    .filter(entity -> !Prototypes.holdsPrototypes(entity))
                    .map(entity -> new SourceEntity(bundle, entity, prototypes))
                    .toList();
            byBundle.put(bundle, entities);
            for (SourceEntity entity : entities) {
                byName.computeIfAbsent(entity.name, name -> new ArrayList<>()).add(entity);
                byParentName
                        .computeIfAbsent(entity.plist.text("parent"), name -> new ArrayList<>())
                        .add(entity);
            }
        }
    }

    List<SourceEntity> of(Bundle bundle) {
        return requireNonNull(byBundle.get(bundle));
    }

    Optional<SourceEntity> find(String name, SourceEntity from) {
        return byName.getOrDefault(name, List.of()).stream()
                .min(Comparator.comparing(entity -> !from.isBeside(entity)));
    }

    /** The parent first. */
    List<SourceEntity> ancestors(SourceEntity entity) {
        List<SourceEntity> ancestors = new ArrayList<>();
        for (Optional<SourceEntity> next = parent(entity); next.isPresent(); next = parent(next.get())) {
            if (ancestors.contains(next.get())) {
                throw new ModelException(entity.plist.about(entity.name, "the chain of parents runs in a circle"));
            }
            ancestors.add(next.get());
        }
        return ancestors;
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
