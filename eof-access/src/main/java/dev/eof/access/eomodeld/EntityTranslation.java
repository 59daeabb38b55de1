package dev.eof.access.eomodeld;

import dev.eof.access.modelfile.NodeBuilder;
import dev.eof.api.Qualifier;
import dev.eof.api.QueryException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Turns one entity into its JSON form. */
final class EntityTranslation {
    /** Keys without an equivalent, and what follows from that. */
    private static final Map<String, String> LOST = Map.of(
            "cachesObjects",
            "its table is not kept in memory. A \"maxSnapshotAge\" lets contexts reuse rows",
            "externalQuery",
            "its externalQuery is left out. Use a view, or a fetch specification with \"sql\"",
            "storedProcedureNames",
            "its storedProcedureNames are left out, so saves and fetches go to its table",
            "mappingQualifier",
            "its mappingQualifier is left out",
            "isImmutable",
            "isImmutable is left out, so its objects can be edited",
            "isRawRowsOnly",
            "isRawRowsOnly is left out, so it has objects too");

    private final SourceEntity entity;
    private final Plist plist;
    private final Entities entities;
    private final Set<String> warnings;
    private final Owner owner;

    EntityTranslation(SourceEntity entity, Entities entities, Set<String> warnings) {
        this.entity = entity;
        this.plist = entity.plist;
        this.entities = entities;
        this.warnings = warnings;
        this.owner = new Owner(entity, entities, warnings);
    }

    NodeBuilder translate() {
        NodeBuilder node = new NodeBuilder(plist.location())
                .put("name", entity.name)
                .putUnlessEmpty("description", plist.documentation());
        Inheritance kind = owner.kind;
        if (kind != Inheritance.SINGLE_TABLE) {
            table(node);
        }
        String className = plist.text("className");
        if (!className.matches("(.*\\.)?(EO|ERX)GenericRecord|")) {
            node.put("className", className).flag("classOptional", true);
        }
        if (!owner.ancestors.isEmpty()) {
            node.put("parent", plist.text("parent")).put("inheritance", kind.word);
            SourceEntity root = owner.ancestors.get(owner.ancestors.size() - 1);
            // A bundle says it of each entity, while a JSON model hands it down.
            node.putIf(!root.key.isEmpty() && owner.ancestors.get(0).plist.flag("isReadOnly"), "readOnly", false);
            if (!entity.key.isEmpty() && !Set.copyOf(entity.key).equals(Set.copyOf(root.key))) {
                warn("it keeps the primary key that it inherits, " + root.key);
            }
        } else {
            if (plist.has("parent")) {
                warn("its parent " + plist.text("parent") + " is in none of these bundles, so it stands alone");
            }
            key(node);
        }
        node.flag("abstract", entity.isAbstract()).flag("readOnly", plist.flag("isReadOnly"));
        node.putUnlessEmpty("restrictingQualifier", plist.text("restrictingQualifier"));
        if (kind == Inheritance.SINGLE_TABLE && !entity.isAbstract() && !plist.has("restrictingQualifier")) {
            warn("it shares its parent's table and has no restrictingQualifier, so it claims every row");
            node.put("restrictingQualifier", "true");
        }
        if (plist.has("restrictingQualifier") && !entity.isAbstract() && !plist.flag("isReadOnly")) {
            noteUnmetRestriction();
            node.flag(
                    "mayLeaveRestriction",
                    owner.ancestors.isEmpty() && entities.children(entity).isEmpty());
        }
        new TreeMap<>(LOST).forEach((key, consequence) -> {
            if (!plist.text(key).matches("(?i)|n|no|false")
                    || !plist.dictionary(key).keys().isEmpty()) {
                warn(consequence);
            }
        });
        for (String list : List.of("primaryKeyAttributes", "classProperties", "attributesUsedForLocking")) {
            plist.texts(list).stream()
                    .filter(name -> !entity.has(name) && !owner.inherits(name))
                    .forEach(name -> warn(list + " names '" + name + "', which it does not have"));
        }
        return node.putUnlessEmpty("unique", uniqueKeys())
                .putAll(UserInfo.of(plist, entity.name, warnings))
                .put("attributes", new AttributeTranslation(owner).translate())
                .putUnlessEmpty("relationships", new RelationshipTranslation(owner).translate())
                .putUnlessEmpty("fetchSpecifications", new FetchSpecifications(entity, entities, warnings).translate());
    }

    private void table(NodeBuilder node) {
        List<SqlName> parts = SqlName.partsOf(plist.text("externalName"));
        SqlName table = parts.get(parts.size() - 1).apartFrom(entities.quotedTables(entity.bundle));
        node.putIf(parts.size() > 1, "schema", parts.get(0).text())
                .putIf(
                        !entity.table.isEmpty()
                                && (parts.size() > 1 || !table.text().equals(entity.name)),
                        "externalName",
                        table.text())
                .flag("exactName", table.quoted())
                .flag("exactSchema", parts.size() > 1 && parts.get(0).quoted());
    }

    private void key(NodeBuilder node) {
        if (entity.key.isEmpty()) {
            warn("it has no primary key, so it is read-only and all its attributes identify a row");
            node.put(
                            "primaryKey",
                            entity.attributes.keySet().stream()
                                    .filter(entity::stores)
                                    .toList())
                    .flag("readOnly", true);
            return;
        }
        node.put("primaryKey", entity.key);
        String generator = PrimaryKeys.generator(entity);
        node.putIf(!generator.isEmpty() && !generator.equals("auto"), "keyGenerator", generator);
    }

    /** Only a comparison by = gives a new object a value. */
    private void noteUnmetRestriction() {
        Qualifier qualifier;
        try {
            qualifier = Qualifier.parse(plist.text("restrictingQualifier"));
        } catch (QueryException reportedByTheCompiler) {
            return;
        }
        for (Qualifier part : qualifier instanceof Qualifier.And and ? and.qualifiers() : List.of(qualifier)) {
            if (part instanceof Qualifier.Comparison comparison
                    && comparison.operator() != Qualifier.Operator.EQUAL
                    && entity.stores(comparison.keyPath())
                    && !entity.shows(comparison.keyPath())) {
                warn("nothing makes a new object meet its restrictingQualifier, since '" + comparison.keyPath()
                        + "' is no class property");
            }
        }
    }

    private List<List<String>> uniqueKeys() {
        List<List<String>> unique = new ArrayList<>();
        for (Plist index : plist.dictionaries("entityIndexes")) {
            List<String> names = index.texts("attributes").stream().distinct().toList();
            if (index.text("constraint").equals("distinct") && names.stream().allMatch(entity::stores)) {
                unique.add(names);
            } else {
                warn("the index '" + index.text("name")
                        + "' is left out: only unique ones on its own columns carry over");
            }
        }
        return unique;
    }

    private void warn(String finding) {
        warnings.add(plist.about(entity.name, finding));
    }
}
