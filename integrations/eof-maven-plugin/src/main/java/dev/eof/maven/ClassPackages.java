package dev.eof.maven;

import dev.eof.api.ModelException;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ModelGroup;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.lang.model.SourceVersion;
import org.jspecify.annotations.Nullable;

/** Decides where the classes go: to the plugin's package, where the models say, or else under the project's group. */
final class ClassPackages {
    private ClassPackages() {}

    /** Loads the models as a group in which each entity has a class. */
    static ModelGroup apply(List<Path> files, @Nullable String packageName, String groupId, Consumer<String> warnings) {
        ModelGroup group = ModelGroup.load(files);
        if (packageName != null) {
            if (!SourceVersion.isName(packageName)) {
                throw new ModelException("The packageName '" + packageName + "' is not the name of a Java package.");
            }
            return group.withClasses(packageName);
        }
        List<String> lacking = group.entities().stream()
                .filter(entity -> !hasOwnClass(entity))
                .map(entity -> entity.model().name())
                .distinct()
                .toList();
        if (lacking.isEmpty()) {
            return group;
        }
        // One package for all would move the classes of the model that has its own.
        if (files.stream().anyMatch(ClassPackages::namesItsPackage)) {
            throw new ModelException(
                    "The models " + lacking + " have no \"classPackage\", though another has. Give each "
                            + "model one, or set the plugin's packageName.");
        }
        String fallback = packageOf(groupId) + ".model";
        warnings.accept("The models " + lacking + " name no package, so the classes go to " + fallback
                + ". To use them, " + "add \"classPackage\": \"" + fallback
                + "\" to each model, call withClasses on the model group, or in Spring set eof.class-package.");
        return group.withClasses(fallback);
    }

    private static boolean hasOwnClass(Entity entity) {
        Optional<String> name = entity.classDescription().className();
        return name.filter(text -> text.contains(".")).isPresent()
                && !name.equals(entity.parent()
                        .flatMap(parent -> parent.classDescription().className()));
    }

    private static boolean namesItsPackage(Path file) {
        try {
            return Files.isRegularFile(file) && JsonOutline.of(file).keys().contains("classPackage");
        } catch (IOException e) {
            throw new ModelException(file + ": cannot be read (" + e + ")");
        }
    }

    private static String packageOf(String groupId) {
        return Stream.of(groupId.replace('-', '_').split("\\.", -1))
                .map(word -> SourceVersion.isName(word) ? word : "_" + word)
                .collect(Collectors.joining("."));
    }
}
