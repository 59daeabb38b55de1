package dev.eof.maven;

import dev.eof.access.ModelCheck;
import dev.eof.api.EnterpriseObjectsException;
import dev.eof.api.ModelException;
import dev.eof.api.model.Model;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

/** The check itself. It runs inside a {@link ProjectClassLoader}, so it takes and gives only classes of the JDK. */
public final class StoreCheck implements BiFunction<List<Path>, Map<String, String>, Map<String, List<String>>> {
    static final String NAME = "dev.eof.maven.StoreCheck";
    static final String ERRORS = "errors";
    static final String WARNINGS = "warnings";

    static final String PROJECT_FOLDER = "project.basedir";

    private static final String CONNECTIONS = "eof.connections.";
    private static final String CSV = "csv:";

    /** Gives the errors and the warnings for model files, and the properties of the build. */
    @Override
    public Map<String, List<String>> apply(List<Path> files, Map<String, String> properties) {
        try (ObjectStoreCoordinator coordinator = ObjectStoreCoordinator.open(load(files, properties))) {
            ModelCheck check = ModelCheck.run(coordinator);
            return Map.of(ERRORS, check.errors(), WARNINGS, check.warnings());
        } catch (EnterpriseObjectsException e) {
            return Map.of(ERRORS, List.of(String.valueOf(e.getMessage())));
        }
    }

    /** The application's classes need not be compiled yet, so it works with stored values. */
    private static ModelGroup load(List<Path> files, Map<String, String> properties) {
        ModelGroup group = ModelGroup.load(files).withoutClasses();
        for (Map.Entry<String, String> property : properties.entrySet()) {
            if (property.getKey().startsWith(CONNECTIONS)) {
                group = connected(group, property.getKey(), property.getValue());
            }
        }
        for (Model model : group.storedModels()) {
            if (model.connection().url().startsWith("spring:")) {
                throw new ModelException(
                        "The model " + model + " borrows a Spring bean, which a build does not have. Set "
                                + "the property " + CONNECTIONS + model.name() + ".url to the URL of its store.");
            }
            group = withProjectsCsv(group, model, Path.of(properties.getOrDefault(PROJECT_FOLDER, "")));
        }
        return group;
    }

    /** An application that loads its model as a resource starts a relative path at its working directory. */
    private static ModelGroup withProjectsCsv(ModelGroup group, Model model, Path project) {
        String url = model.connection().url().contains(CSV)
                ? model.connection().resolved().url()
                : "";
        if (!url.startsWith(CSV)) {
            return group;
        }
        String path = url.substring(CSV.length()).replaceFirst("\\?[^?]*=[^?]*$", "");
        String settings = url.substring(CSV.length() + path.length());
        return !Files.exists(model.connection().directory().resolve(path)) && Files.exists(project.resolve(path))
                ? group.withUrl(model.name(), CSV + project.resolve(path) + settings)
                : group;
    }

    private static ModelGroup connected(ModelGroup group, String property, String value) {
        Model model = group.models().stream()
                .filter(each -> property.startsWith(CONNECTIONS + each.name() + "."))
                .findFirst()
                .orElseThrow(() -> new ModelException("The property " + property + " must have the form " + CONNECTIONS
                        + "MODEL.SETTING, where MODEL is one of " + group.models() + "."));
        String setting = property.substring(CONNECTIONS.length() + model.name().length() + 1);
        return setting.equals("url")
                ? group.withUrl(model.name(), value)
                : group.withConnection(model.name(), model.connection().with(setting, value));
    }
}
