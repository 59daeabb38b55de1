package dev.eof.access.eomodeld;

import static java.util.Objects.requireNonNull;

import dev.eof.api.ModelException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** An entity as its file has it, which repeats what it inherits. Its attributes have their prototypes' values. */
final class SourceEntity {
    final Bundle bundle;
    final Plist plist;
    final Prototypes prototypes;
    final String name;
    final String table;
    final List<String> key;
    final Set<String> quotedColumns;
    final Map<String, Plist> attributes = new LinkedHashMap<>();
    final Map<String, Plist> relationships = new LinkedHashMap<>();

    private final Set<String> shown;
    private final Set<String> locking;
    private final Map<String, String> writers = new HashMap<>();
    private final Map<String, List<Plist>> byJoinedAttribute = new HashMap<>();
    private final Map<String, List<Plist>> byFirstStep = new HashMap<>();

    SourceEntity(Bundle bundle, Plist plist, Prototypes prototypes) {
        this.bundle = bundle;
        this.plist = plist;
        this.prototypes = prototypes;
        this.name = plist.text("name");
        this.table = SqlName.plain(plist.text("externalName"));
        this.shown = Set.copyOf(plist.texts("classProperties"));
        this.locking = Set.copyOf(plist.texts("attributesUsedForLocking"));
        plist.dictionaries("attributes")
                .forEach(attribute -> add(attributes, attribute, prototypes.complete(attribute)));
        plist.dictionaries("relationships").forEach(relationship -> add(relationships, relationship, relationship));
        this.quotedColumns = SqlName.onlyQuoted(attributes.values().stream().map(Column::writtenName));
        this.key = plist.texts("primaryKeyAttributes").stream()
                .distinct()
                .filter(this::stores)
                .toList();
        Stream.concat(key.stream(), attributes.keySet().stream())
                .filter(this::stores)
                .map(this::attribute)
                .filter(attribute -> !attribute.flag("isReadOnly"))
                .forEach(attribute -> writers.putIfAbsent(columnKey(attribute), attribute.text("name")));
        relationships.values().forEach(relationship -> {
            joins(relationship)
                    .keySet()
                    .forEach(attribute -> byJoinedAttribute
                            .computeIfAbsent(attribute, unused -> new ArrayList<>())
                            .add(relationship));
            if (relationship.has("definition")) {
                byFirstStep
                        .computeIfAbsent(
                                relationship.text("definition").split("\\.", 2)[0], unused -> new ArrayList<>())
                        .add(relationship);
            }
        });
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
        return shown.contains(property);
    }

    boolean locks(String attribute) {
        return locking.contains(attribute);
    }

    Plist attribute(String attributeName) {
        return requireNonNull(attributes.get(attributeName));
    }

    /** Of the attributes that share a column, one writes it: the key, or else the first. */
    boolean writes(String attribute) {
        return attribute.equals(writers.get(columnKey(attribute(attribute))));
    }

    private static String columnKey(Plist attribute) {
        SqlName column = Column.nameOf(attribute);
        return column.quoted() ? column.text() : column.text().toLowerCase(Locale.ROOT);
    }

    /** Whether objects show an attribute that neither identifies nor joins them. */
    boolean showsData() {
        return attributes.keySet().stream().anyMatch(each -> stores(each) && shows(each) && !identifiesBy(each));
    }

    /** Its relationships that join by an attribute. */
    List<Plist> joiningBy(String attribute) {
        return byJoinedAttribute.getOrDefault(attribute, List.of());
    }

    /** Its flattened relationships whose paths start with a relationship. */
    List<Plist> flattenedOver(String relationship) {
        return byFirstStep.getOrDefault(relationship, List.of());
    }

    /** Whether its table is another's. A table in double quotes and mixed case is so only if both are written alike. */
    boolean sharesTableOf(SourceEntity other) {
        List<String> written = List.of(plist.text("externalName"), other.plist.text("externalName"));
        return table.equalsIgnoreCase(other.table)
                && (plist.has("restrictingQualifier")
                        || written.get(0).equals(written.get(1))
                        || SqlName.onlyQuoted(written.stream()).isEmpty());
    }

    boolean isAbstract() {
        return plist.flag("isAbstractEntity");
    }

    boolean isBeside(SourceEntity other) {
        return bundle.folder().equals(other.bundle.folder());
    }

    /** Whether an attribute is part of the primary key or of a join. */
    boolean identifiesBy(String attribute) {
        return key.contains(attribute) || byJoinedAttribute.containsKey(attribute);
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
