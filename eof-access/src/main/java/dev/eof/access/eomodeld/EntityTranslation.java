package dev.eof.access.eomodeld;

import static java.util.Objects.requireNonNull;

import dev.eof.access.modelfile.NodeBuilder;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Turns one entity into its JSON form. */
final class EntityTranslation {
    /** Keys without an equivalent, and what follows from that. */
    private static final Map<String, String> LOST = Map.of(
            "cachesObjects", "its table is not kept in memory. A \"maxSnapshotAge\" lets contexts reuse rows",
            "externalQuery", "its externalQuery is left out. Use a view, or a fetch specification with \"sql\"",
            "storedProcedureNames", "its storedProcedureNames are left out, so saves and fetches go to its table",
            "mappingQualifier", "its mappingQualifier is left out");

    private final SourceEntity entity;
    private final Plist plist;
    private final Entities entities;
    private final Set<String> warnings;
    private final boolean inherits;

    EntityTranslation(SourceEntity entity, Entities entities, Set<String> warnings) {
        this.entity = entity;
        this.plist = entity.plist;
        this.entities = entities;
        this.warnings = warnings;
        this.inherits = !entities.ancestors(entity).isEmpty();
    }

    NodeBuilder translate() {
        NodeBuilder node = new NodeBuilder(plist.location())
                .put("name", entity.name)
                .putUnlessEmpty("description", plist.documentation());
        Inheritance kind = Inheritance.of(entity, entities);
        if (kind != Inheritance.SINGLE_TABLE) {
            table(node);
        }
        String className = plist.text("className");
        if (!className.matches("(.*\\.)?(EO|ERX)GenericRecord|")) {
            node.put("className", className).flag("classOptional", true);
        }
        if (inherits) {
            node.put("parent", plist.text("parent")).put("inheritance", kind.word);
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
        new TreeMap<>(LOST).forEach((key, consequence) -> {
            if (!plist.text(key).matches("(?i)|n|no|false")
                    || !plist.dictionary(key).keys().isEmpty()) {
                warn(consequence);
            }
        });
        PropertyTranslation properties = new PropertyTranslation(entity, entities, kind, warnings);
        properties.noteUserInfo(plist, entity.name);
        return node.putUnlessEmpty("unique", uniqueKeys())
                .put("attributes", properties.attributes())
                .putUnlessEmpty("relationships", properties.relationships())
                .putUnlessEmpty("fetchSpecifications", FetchSpecifications.of(entity, warnings));
    }

    private void table(NodeBuilder node) {
        Matcher qualified = Pattern.compile("(\\w+)\\.(\\w+)").matcher(entity.table);
        if (qualified.matches()) {
            node.put("schema", qualified.group(1)).put("externalName", qualified.group(2));
        } else {
            node.putIf(!entity.table.isEmpty() && !entity.table.equals(entity.name), "externalName", entity.table);
        }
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
        if (entity.key.size() == 1) {
            Column key = Column.of(entity, requireNonNull(entity.attributes.get(entity.key.get(0))), false);
            if (key.type() == ValueType.DECIMAL) {
                node.put("keyGenerator", "counter");
            } else if (key.type() == ValueType.BYTES && key.width() >= 2 * Long.BYTES) {
                node.put("keyGenerator", "uuid");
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
