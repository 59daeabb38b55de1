package dev.eof.maven;

import dev.eof.access.generate.ClassGenerator;
import dev.eof.api.model.ModelGroup;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;
import org.jspecify.annotations.Nullable;

/** Writes typed classes: for each entity a base class, which follows the model, and once a subclass, which is yours. */
@Mojo(name = "generate", defaultPhase = LifecyclePhase.GENERATE_SOURCES, threadSafe = true)
@SuppressWarnings("NullAway.Init") // Maven sets the fields.
public final class GenerateMojo extends ModelsMojo {
    /** The package of the classes, in the place of each model's classPackage. */
    @Parameter(property = "eof.packageName")
    @Nullable
    String packageName;

    /** The root of the subclasses. */
    @Parameter(defaultValue = "${project.build.sourceDirectory}", required = true)
    File output;

    /** The root of the base classes. */
    @Parameter(defaultValue = "${project.build.directory}/generated-sources/eof", required = true)
    File baseOutput;

    @Override
    void execute(List<Path> modelFiles) {
        ModelGroup group = ClassPackages.apply(modelFiles, packageName, project.getGroupId(), getLog()::warn);
        group.warnings().forEach(getLog()::warn);
        ClassGenerator generator =
                new ClassGenerator(group, inProject(output.getPath()), inProject(baseOutput.getPath()));
        // A name that only changed its case is the same file on some systems, so the old one goes first.
        generator.removeStale().forEach(file -> getLog().info("Removed " + file));
        generator
                .write(project.getCompileSourceRoots().stream()
                        .map(this::inProject)
                        .toList())
                .forEach(file -> getLog().info("Wrote " + file + ", which is yours to edit and commit."));
        project.addCompileSourceRoot(output.getPath());
        project.addCompileSourceRoot(baseOutput.getPath());
    }
}
