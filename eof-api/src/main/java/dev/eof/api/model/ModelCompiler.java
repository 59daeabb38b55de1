package dev.eof.api.model;

import static java.util.Objects.requireNonNull;

import dev.eof.api.internal.JavaNames;
import dev.eof.api.internal.Limit;
import dev.eof.api.spi.reader.ModelDocument;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Checks a group's documents and builds its models: first every entity, then what links them. */
final class ModelCompiler {
    private static final int FORMAT_VERSION = 1;

    final Map<String, Model> models = new LinkedHashMap<>();
    final Map<String, Entity> entities = new LinkedHashMap<>();
    final Problems problems = new Problems();

    /** The entities' compilers, each parent before its children. */
    private final Map<Entity, EntityCompiler> compiled = new LinkedHashMap<>();

    private final Map<Entity, EntityCompiler> declared = new LinkedHashMap<>();

    ModelCompiler(List<ModelDocument> documents, Map<String, ConnectionSettings> connections, ClassChoice classes) {
        for (ModelDocument document : documents) {
            problems.warnings.addAll(document.warnings());
            declare(document, connections, classes);
        }
        new EmbeddingOwners(entities, declared).find();
        declared.keySet().forEach(this::compileWithAncestors);
        Map<String, String> classNames = JavaNames.classNames(entities.keySet());
        compiled.forEach((entity, compiler) -> compiler.describeClass(requireNonNull(classNames.get(entity.name))));
        new RelationshipLinker(entities, compiled).link();
        Set<Property> derivedFrom = Definitions.propertiesReadBy(entities.values());
        compiled.values().forEach(compiler -> compiler.finish(derivedFrom));
        compiled.forEach((entity, compiler) -> NamedQueries.read(entity, compiler.section));
        models.values()
                .forEach(model -> FormerNames.check(model, entity -> requireNonNull(declared.get(entity)).section));
        problems.throwIfAny();
        models.values().forEach(model -> Table.introduce(model.storedEntities()));
    }

    private void declare(ModelDocument document, Map<String, ConnectionSettings> connections, ClassChoice classes) {
        Section root = new Section(document.root(), "model", problems);
        int version = root.number("formatVersion", 1, Integer.MAX_VALUE, FORMAT_VERSION);
        if (version > FORMAT_VERSION) {
            root.error(
                    "formatVersion",
                    "format version " + version + " needs a newer EOF; this one reads version " + FORMAT_VERSION);
            return;
        }
        root.allow(
                "formatVersion",
                "name",
                "connection",
                "entities",
                "collation",
                "storedProcedures",
                "classPackage",
                "foldNames");
        String name = Objects.requireNonNullElse(root.requiredText("name"), "unnamed " + (models.size() + 1));
        Model model = new Model(
                name,
                connections.getOrDefault(name, connection(root.section("connection"), document.directory())),
                procedures(root),
                root.userInfo());
        if (models.putIfAbsent(name, model) != null) {
            root.error("name", "another model of the group is named '" + name + "'");
        }
        if (!root.has("entities")) {
            root.error("\"entities\" is missing");
        }
        ClassChoice modelClasses = classes.orPackage(root.text("classPackage"));
        boolean storeCollation = AttributeCompiler.storeCollation(root, false);
        boolean foldsNames = root.flag("foldNames", false);
        for (Section section : root.sections("entities")) {
            String entityName = section.about("entity").name();
            Entity other = entities.get(entityName);
            if (other != null) {
                section.about(other.name)
                        .error("name", "the model '" + other.model + "' already has an entity of this name");
            } else if (entityName != null) {
                Entity entity = new Entity();
                entity.name = entityName;
                entity.model = model;
                entity.index = entities.size();
                entities.put(entityName, entity);
                model.entities.add(entity);
                declared.put(
                        entity,
                        new EntityCompiler(
                                entity, section.about(entityName), storeCollation, foldsNames, modelClasses));
            }
        }
    }

    private static ConnectionSettings connection(Section section, Path directory) {
        Map<String, String> settings = new HashMap<>();
        section.keys()
                .forEach(key -> settings.put(key, section.about("connection").setting(key)));
        return new ConnectionSettings(settings, directory, false);
    }

    private static Map<String, String> procedures(Section root) {
        Map<String, String> procedures = new HashMap<>();
        for (Section section : root.sections("storedProcedures")) {
            section.allow("name", "externalName");
            String name = section.requiredText("name");
            if (name != null) {
                procedures.put(name, section.text("externalName", name));
            }
        }
        return procedures;
    }

    private void compileWithAncestors(Entity entity) {
        Set<Entity> line = new LinkedHashSet<>();
        Entity above = entity;
        while (above != null && !compiled.containsKey(above)) {
            line.add(above);
            above = parentOf(above, line);
        }
        List<Entity> youngestFirst = List.copyOf(line);
        for (int i = youngestFirst.size() - 1; i >= 0; i--) {
            Entity next = youngestFirst.get(i);
            EntityCompiler compiler = requireNonNull(declared.get(next));
            if (compiler.embedded != null) {
                compileWithAncestors(compiler.embedded.embedding.owner);
            }
            if (above != null && above.depth >= Limit.INHERITANCE_DEPTH.value()) {
                compiler.section.error("parent", Limit.INHERITANCE_DEPTH.refusal());
                above = null;
            }
            compiler.compile(compiled.get(above));
            compiled.put(next, compiler);
            above = next;
        }
    }

    private @Nullable Entity parentOf(Entity entity, Set<Entity> descendants) {
        Section section = requireNonNull(declared.get(entity)).section;
        String name = section.text("parent");
        Entity parent = entities.get(name);
        if (name != null && parent == null) {
            section.error("parent", "there is no entity '" + name + "'." + section.suggest(name, entities.keySet()));
        } else if (parent != null && requireNonNull(declared.get(parent)).embedded != null) {
            section.error("parent", parent + " is embedded, and so cannot have sub-entities");
            return null;
        } else if (descendants.contains(parent)) {
            section.error("parent", "the chain of parents leads back to this entity");
            return null;
        }
        return parent;
    }
}
