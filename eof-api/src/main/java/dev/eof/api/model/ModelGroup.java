package dev.eof.api.model;

import dev.eof.api.ModelException;
import dev.eof.api.QueryException;
import dev.eof.api.internal.Names;
import dev.eof.api.internal.Printable;
import dev.eof.api.spi.reader.ModelDocument;
import java.net.URL;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The models that one coordinator serves. Entity names are unique in a group, and relationships may cross models. */
public final class ModelGroup {
    private final List<ModelDocument> documents;
    private final Map<String, ConnectionSettings> connections;
    private final ClassChoice classes;
    private final Map<String, Model> models;
    private final Map<String, Entity> entities;
    private final List<String> warnings;

    private ModelGroup(
            List<ModelDocument> documents, Map<String, ConnectionSettings> connections, ClassChoice classes) {
        this.documents = List.copyOf(documents);
        this.connections = connections;
        this.classes = classes;
        ModelCompiler compiled = new ModelCompiler(documents, connections, classes);
        this.models = compiled.models;
        this.entities = compiled.entities;
        this.warnings = compiled.problems.warnings.stream().map(Printable::line).toList();
    }

    /**
     * Reads and checks model files. Connects nowhere and loads no class.
     *
     * @throws ModelException with the file, line and cause of every problem
     */
    public static ModelGroup load(Path... files) {
        return load(List.of(files));
    }

    /** See {@link #load(Path...)}. */
    public static ModelGroup load(Collection<Path> files) {
        return of(ModelSources.files(files));
    }

    /**
     * Reads JSON models in UTF-8 from resources, as {@link Class#getResource} finds them, also inside a jar. Relative paths in
     * them start at the working directory.
     *
     * @throws ModelException as {@link #load(Path...)} does, and for a resource that is null
     */
    public static ModelGroup loadResources(@Nullable URL... resources) {
        return of(ModelSources.resources(resources));
    }

    /** Reads models from JSON text, such as that of a resource. Relative paths start at the working directory. */
    public static ModelGroup parse(String... models) {
        return of(IntStream.range(0, models.length)
                .mapToObj(i -> ModelSources.text(models[i], "model " + (i + 1)))
                .toList());
    }

    /** Checks and links models that are already read. */
    public static ModelGroup of(List<ModelDocument> documents) {
        return new ModelGroup(documents, Map.of(), ClassChoice.NAMED);
    }

    /** A new group with one more model. */
    public ModelGroup with(ModelDocument document) {
        List<ModelDocument> more = new ArrayList<>(documents);
        more.add(document);
        return new ModelGroup(more, connections, classes);
    }

    /** A new group in which one model has another connection. */
    public ModelGroup withConnection(String modelName, ConnectionSettings connection) {
        Map<String, ConnectionSettings> changed = new HashMap<>(connections);
        changed.put(model(modelName).name(), connection);
        return new ModelGroup(documents, changed, classes);
    }

    /** A new group in which one model has another URL, and keeps its other settings. */
    public ModelGroup withUrl(String modelName, String url) {
        return withConnection(modelName, model(modelName).connection().withUrl(url));
    }

    /**
     * A new group whose objects have the classes that {@code eof generate} wrote to a package. An entity that has a
     * {@code "className"} keeps it, unless that is optional, as a bundle's are.
     */
    public ModelGroup withClasses(String packageName) {
        return new ModelGroup(documents, connections, new ClassChoice(true, packageName));
    }

    /** A new group of generic records and stored values, for tools that lack the application's classes. */
    public ModelGroup withoutClasses() {
        return new ModelGroup(documents, connections, ClassChoice.NONE);
    }

    public List<Model> models() {
        return List.copyOf(models.values());
    }

    /** The models that have entities. One that has none, such as a bundle of prototypes, needs no store. */
    public List<Model> storedModels() {
        return models.values().stream()
                .filter(model -> !model.entities.isEmpty())
                .toList();
    }

    /** Throws {@link ModelException} if there is no such model. */
    public Model model(String name) {
        Model model = models.get(name);
        if (model == null) {
            throw new ModelException("There is no model '" + name + "'." + Names.suggest(name, models.keySet()));
        }
        return model;
    }

    /** The entities of all models, in the order of {@link Entity#index()}. */
    public List<Entity> entities() {
        return List.copyOf(entities.values());
    }

    /** Throws {@link QueryException} if there is no such entity. */
    public Entity entity(String name) {
        Entity entity = entities.get(name);
        if (entity == null) {
            throw new QueryException("There is no entity '" + name + "'." + Names.suggest(name, entities.keySet()));
        }
        return entity;
    }

    /** The entity that names a class; of several that inherit it, the highest. Throws {@link QueryException} unless there is one. */
    public Entity entityForClass(Class<?> type) {
        Predicate<Entity> names =
                entity -> entity.classDescription().className().equals(Optional.of(type.getName()));
        List<Entity> found = entities.values().stream()
                .filter(names)
                .filter(entity -> entity.parent().filter(names).isEmpty())
                .toList();
        if (found.size() != 1) {
            throw new QueryException((found.isEmpty() ? "No entity has" : "The entities " + found + " all have")
                    + " the \"className\" " + type.getName()
                    + ". Give ModelGroup.withClasses its package, or create the object by its entity's name.");
        }
        return found.get(0);
    }

    /** What was left out of the models, and is an error only when used. */
    public List<String> warnings() {
        return warnings;
    }
}
