package dev.eof.access.eomodeld;

import dev.eof.api.ModelException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** An entity as its file has it, which repeats what it inherits. Its attributes have their prototypes' values. */
final class SourceEntity {
    final Bundle bundle;
    final Plist plist;
    final Prototypes prototypes;
    final String name;
    final String table;
    final List<String> key;
    final Map<String, Plist> attributes = new LinkedHashMap<>();
    final Map<String, Plist> relationships = new LinkedHashMap<>();

    SourceEntity(Bundle bundle, Plist plist, Prototypes prototypes) {
        this.bundle = bundle;
        this.plist = plist;
        this.prototypes = prototypes;
        this.name = plist.text("name");
        this.table = plist.text("externalName");
        plist.dictionaries("attributes")
                .forEach(attribute -> add(attributes, attribute, prototypes.complete(attribute)));
        plist.dictionaries("relationships").forEach(relationship -> add(relationships, relationship, relationship));
        this.key = plist.texts("primaryKeyAttributes").stream()
                .distinct()
                .filter(this::stores)
                .toList();
    }

    private void add(Map<String, Plist> properties, Plist declared, Plist property) {
        if (!declared.has("name") || has(declared.text("name"))) {
            throw new ModelException(declared.about(name, "each attribute and relationship needs a name of its own"));
        }
        properties.put(declared.text("name"), property);
    }

    boolean has(String property) {
        return attributes.containsKey(property) || relationships.containsKey(property);
    }

    /** Whether it has this attribute in a column of its own table. */
    boolean stores(String attribute) {
        Plist found = attributes.get(attribute);
        return found != null && !found.has("definition");
    }

    boolean shows(String property) {
        return plist.texts("classProperties").contains(property);
    }

    boolean isAbstract() {
        return plist.flag("isAbstractEntity");
    }

    boolean isBeside(SourceEntity other) {
        return bundle.folder().equals(other.bundle.folder());
    }

    /** Whether an attribute is part of the primary key or of a join. */
    boolean identifiesBy(String attribute) {
        return key.contains(attribute)
                || relationships.values().stream()
                        .anyMatch(relationship -> joins(relationship).containsKey(attribute));
    }

    /** From source to destination attribute. */
    static Map<String, String> joins(Plist relationship) {
        Map<String, String> joins = new LinkedHashMap<>();
        relationship
                .dictionaries("joins")
                .forEach(join -> joins.put(join.text("sourceAttribute"), join.text("destinationAttribute")));
        return joins;
    }
}
