package dev.eof.api.model;

import static java.util.Objects.requireNonNull;

import dev.eof.api.internal.JavaNames;
import dev.eof.api.internal.Limit;
import dev.eof.api.internal.Names;
import dev.eof.api.spi.reader.ModelDocument;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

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
        declared.keySet().forEach(entity -> compile(entity, new HashSet<>()));
        Map<String, String> classNames = JavaNames.classNames(entities.keySet());
        compiled.forEach((entity, compiler) -> compiler.describeClass(requireNonNull(classNames.get(entity.name))));
        new RelationshipLinker(entities, compiled).link();
        compiled.values().forEach(EntityCompiler::finish);
        compiled.forEach((entity, compiler) -> NamedQueries.read(entity, compiler.section));
        problems.throwIfAny();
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
        root.allow("formatVersion", "name", "connection", "entities", "collation", "storedProcedures", "classPackage");
        String name = Objects.requireNonNullElse(root.requiredText("name"), "unnamed " + (models.size() + 1));
        Model model = new Model(
                name,
                connections.getOrDefault(name, connection(root.section("connection"), document.directory())),
                procedures(root));
        if (models.putIfAbsent(name, model) != null) {
            root.error("name", "another model of the group is named '" + name + "'");
        }
        if (!root.has("entities")) {
            root.error("\"entities\" is missing");
        }
        ClassChoice modelClasses = classes.orPackage(root.text("classPackage"));
        boolean storeCollation = AttributeCompiler.storeCollation(root, false);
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
                        entity, new EntityCompiler(entity, section.about(entityName), storeCollation, modelClasses));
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

    private EntityCompiler compile(Entity entity, Set<Entity> descendants) {
        EntityCompiler compiler = requireNonNull(declared.get(entity));
        if (compiled.containsKey(entity)) {
            return compiler;
        }
        descendants.add(entity);
        String parentName = compiler.section.text("parent");
        Entity parent = entities.get(parentName);
        if (parentName != null && parent == null) {
            compiler.section.error(
                    "parent",
                    "there is no entity '" + parentName + "'." + Names.suggest(parentName, entities.keySet()));
        } else if (descendants.contains(parent) || descendants.size() > Limit.KEY_PATH_DEPTH.value()) {
            compiler.section.error("parent", "the chain of parents leads back to this entity, or is too long");
            parent = null;
        }
        compiler.compile(parent == null ? null : compile(parent, descendants));
        compiled.put(entity, compiler);
        return compiler;
    }
}
