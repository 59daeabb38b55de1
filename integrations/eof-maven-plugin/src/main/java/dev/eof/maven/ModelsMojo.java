package dev.eof.maven;

import dev.eof.api.EnterpriseObjectsException;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import org.apache.maven.plugin.AbstractMojo;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.project.MavenProject;

/** A goal that works on the project's models. */
@SuppressWarnings("NullAway.Init") // Maven sets the fields.
abstract class ModelsMojo extends AbstractMojo {
    @Parameter(defaultValue = "${project}", readonly = true, required = true)
    MavenProject project;

    /** The model files and bundles. By default, all that are among the project's resources. */
    @Parameter(property = "eof.modelFiles")
    List<File> models = List.of();

    /** Skips the goal. */
    @Parameter(property = "eof.skip")
    boolean skip;

    abstract void execute(List<Path> modelFiles) throws MojoFailureException;

    @Override
    public final void execute() throws MojoFailureException {
        if (skip || project.getPackaging().equals("pom")) {
            getLog().info("Skipped.");
            return;
        }
        try {
            List<Path> files = models.isEmpty()
                    ? search()
                    : models.stream().map(File::toPath).toList();
            if (!files.isEmpty()) {
                execute(files);
            }
        } catch (EnterpriseObjectsException e) {
            throw new MojoFailureException(e.getMessage(), e);
        }
    }

    private List<Path> search() throws MojoFailureException {
        List<Path> roots = project.getResources().stream()
                .map(resources -> inProject(resources.getDirectory()))
                .distinct()
                .toList();
        List<Path> found = ModelSearch.under(roots, getLog()::warn);
        if (found.isEmpty() && !isOneOfSeveralModules()) {
            throw new MojoFailureException("There is no model in " + roots
                    + ". Put a model file or an .eomodeld bundle there, or name them in the plugin's <models>.");
        }
        getLog().info("Models: "
                + found.stream().map(project.getBasedir().toPath()::relativize).toList());
        return found;
    }

    /** A parent gives its plugins to all its modules, also to those that have no model. */
    private boolean isOneOfSeveralModules() {
        return project.getParent() != null && project.getParent().getModules().size() > 1;
    }

    final Path inProject(String path) {
        return project.getBasedir().toPath().resolve(path).normalize();
    }
}
