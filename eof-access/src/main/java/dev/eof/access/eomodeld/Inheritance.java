package dev.eof.access.eomodeld;

import java.util.List;
import java.util.Optional;
import java.util.Set;

/** How a sub-entity is stored. A bundle records only the parent, so the tables and joins must tell. */
enum Inheritance {
    SINGLE_TABLE("singleTable"),
    HORIZONTAL("horizontal"),
    VERTICAL("vertical");

    final String word;

    Inheritance(String word) {
        this.word = word;
    }

    static Inheritance of(SourceEntity entity, Entities entities) {
        Optional<SourceEntity> above = entities.ancestors(entity).stream()
                .filter(ancestor -> !ancestor.table.isEmpty())
                .findFirst();
        if (above.isEmpty()) {
            return HORIZONTAL;
        }
        if (entity.table.isEmpty()) {
            // An abstract entity without a table passes its parent's on, unless no child wants it.
            boolean wanted = entities.children(entity).stream().anyMatch(child -> of(child, entities) != HORIZONTAL);
            return wanted || !entity.isAbstract() ? SINGLE_TABLE : HORIZONTAL;
        }
        if (entity.sharesTableOf(above.get())) {
            return SINGLE_TABLE;
        }
        return links(entity, entities).isEmpty() ? HORIZONTAL : VERTICAL;
    }

    /** The names of the key-to-key relationships by which an entity reaches the rows of its ancestors. */
    static List<String> links(SourceEntity entity, Entities entities) {
        return entities.ancestors(entity).stream()
                .filter(ancestor -> ancestor.attributes.keySet().stream()
                        .noneMatch(name -> !ancestor.key.contains(name) && entity.stores(name)))
                .flatMap(ancestor -> entity.relationships.values().stream()
                        .filter(relationship -> relationship.text("destination").equals(ancestor.name)
                                && !relationship.flag("isToMany")
                                && SourceEntity.joins(relationship).keySet().equals(Set.copyOf(entity.key))
                                && ancestor.key.containsAll(
                                        SourceEntity.joins(relationship).values())))
                .map(relationship -> relationship.text("name"))
                .toList();
    }
}
