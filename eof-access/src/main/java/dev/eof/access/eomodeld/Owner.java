package dev.eof.access.eomodeld;

import dev.eof.access.modelfile.NodeBuilder;
import java.util.List;
import java.util.Set;

/** The entity that is being translated, with its place in its hierarchy, as its properties see it. */
final class Owner {
    final SourceEntity entity;
    final Entities entities;
    final Inheritance kind;

    /** The parent first. */
    final List<SourceEntity> ancestors;

    /** The relationships to its ancestors' rows, which vertical inheritance makes needless. */
    final List<String> links;

    final Set<String> warnings;

    Owner(SourceEntity entity, Entities entities, Set<String> warnings) {
        this.entity = entity;
        this.entities = entities;
        this.warnings = warnings;
        this.ancestors = entities.ancestors(entity);
        this.kind = Inheritance.of(entity, entities);
        this.links = kind == Inheritance.VERTICAL ? Inheritance.links(entity, entities) : List.of();
    }

    boolean inherits(String property) {
        return ancestors.stream().anyMatch(ancestor -> ancestor.has(property));
    }

    NodeBuilder flattened(Plist property, boolean shown) {
        String path = property.text("definition");
        String[] steps = path.split("\\.", 2);
        return new NodeBuilder(property.location())
                .put("name", property.text("name"))
                .put("definition", steps.length == 2 && links.contains(steps[0]) ? steps[1] : path)
                .putIf(!shown, "classProperty", false)
                .flag("ignoreIfDangling", true);
    }

    /** A property's description and user info. */
    NodeBuilder notes(Plist property) {
        return new NodeBuilder(property.location())
                .putUnlessEmpty("description", property.documentation())
                .putAll(UserInfo.of(property, subject(property), warnings));
    }

    void warn(Plist property, String finding) {
        warnings.add(property.about(subject(property), finding));
    }

    private String subject(Plist property) {
        return entity.name + "." + property.text("name");
    }
}
