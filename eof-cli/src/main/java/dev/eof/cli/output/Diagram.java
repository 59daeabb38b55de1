package dev.eof.cli.output;

import static java.util.Objects.requireNonNull;

import dev.eof.api.ModelException;
import dev.eof.api.internal.JavaNames;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.Model;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.model.Relationship;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A Mermaid class diagram: a box for each store, and a line for each foreign key, dashed where it leaves its store. */
public final class Diagram {
    private final ModelGroup group;
    private final Map<String, String> ids;
    private final List<String> lines = new ArrayList<>(List.of("classDiagram"));

    public Diagram(ModelGroup group) {
        this.group = group;
        this.ids =
                JavaNames.classNames(group.entities().stream().map(Entity::name).toList());
        Set<String> taken = new HashSet<>(ids.values());
        for (Model model : group.storedModels()) {
            String box = String.join("_", JavaNames.words(model.name())) + "_" + storeKind(model);
            while (!taken.add(box)) {
                box += "_";
            }
            lines.add("  namespace " + box + " {");
            model.entities().forEach(this::entity);
            lines.add("  }");
        }
        links();
    }

    public List<String> lines() {
        return List.copyOf(lines);
    }

    /** Only the scheme of the URL is shown, since the rest may be private. */
    private static String storeKind(Model model) {
        String url;
        try {
            url = model.connection().resolved().url();
        } catch (ModelException unsetVariable) {
            url = model.connection().url();
        }
        Matcher scheme = Pattern.compile("(?:jdbc:)?(\\w+)[+:]").matcher(url);
        return scheme.lookingAt() ? scheme.group(1) : "store";
    }

    private void entity(Entity entity) {
        String label = id(entity).equals(entity.name()) ? "" : "[\"" + text(entity.name()) + "\"]";
        lines.add("    class " + id(entity) + label + " {");
        if (entity.isAbstract()) {
            lines.add("      <<abstract>>");
        }
        entity.embedding().ifPresent(embedding -> lines.add("      <<embedded>>"));
        int inherited =
                entity.parent().map(parent -> parent.attributes().size()).orElse(0);
        entity.attributes().stream()
                .skip(inherited)
                .filter(attribute -> !attribute.isSynthetic())
                .forEach(attribute -> lines.add("      " + attribute.type() + " " + text(attribute.name())
                        + (entity.primaryKey().contains(attribute) ? " PK" : "")));
        lines.add("    }");
    }

    private void links() {
        for (Entity entity : group.entities()) {
            entity.parent().ifPresent(parent -> lines.add("  " + id(parent) + " <|-- " + id(entity)));
            entity.embedding().ifPresent(this::composition);
            entity.foreignKeys().stream()
                    .filter(key -> key.holder().equals(entity) && !key.isEmbedding())
                    .forEach(this::link);
        }
    }

    private void composition(Embedding embedding) {
        Relationship held = embedding.relationship();
        String names = held.foreignKey().relationships().stream()
                .filter(Relationship::isClassProperty)
                .sorted(Comparator.comparing(Relationship::sourceHoldsKey))
                .map(way -> text(way.name()))
                .collect(Collectors.joining(" / "));
        lines.add("  %s \"1\" *-- \"%s\" %s : %s"
                .formatted(id(embedding.owner()), held.isToMany() ? "*" : "0..1", id(embedding.entity()), names));
    }

    private void link(ForeignKey key) {
        boolean toOneBack = key.relationships().stream().anyMatch(way -> !way.sourceHoldsKey() && !way.isToMany());
        boolean single = toOneBack || key.attributes().containsAll(key.holder().primaryKey());
        String targets = key.attributes().get(0).type() == ValueType.LIST
                ? "*"
                : key.attributes().stream().allMatch(Attribute::isRequired) ? "1" : "0..1";
        String names = key.relationships().stream()
                .sorted(Comparator.comparing(way -> !way.sourceHoldsKey()))
                .map(way -> text(way.name()))
                .collect(Collectors.joining(" / "));
        String arrow = key.holder().model().equals(key.target().model()) ? "-->" : "..>";
        lines.add("  %s \"%s\" %s \"%s\" %s : %s"
                .formatted(id(key.holder()), single ? "0..1" : "*", arrow, targets, id(key.target()), names));
    }

    private String id(Entity entity) {
        return requireNonNull(ids.get(entity.name()));
    }

    /** Whatever Mermaid could take for syntax becomes a character reference. */
    private static String text(String name) {
        return Pattern.compile("[^\\p{L}\\p{N}_ ]|(?<=direction) ")
                .matcher(name)
                .replaceAll(match -> "#" + match.group().codePointAt(0) + ";");
    }
}
