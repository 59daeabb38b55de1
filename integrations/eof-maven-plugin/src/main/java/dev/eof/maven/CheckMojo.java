package dev.eof.maven;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.plugins.annotations.ResolutionScope;

/**
 * Compares the models with their stores, using the project's own adaptors and drivers, and fails the build on an error.
 * It reads every row and changes nothing. A property such as eof.connections.shop.url replaces a model's setting.
 */
@Mojo(
        name = "check",
        defaultPhase = LifecyclePhase.VERIFY,
        requiresDependencyResolution = ResolutionScope.RUNTIME,
        threadSafe = true)
@SuppressWarnings("NullAway.Init") // Maven sets the fields.
public final class CheckMojo extends ModelsMojo {
    @Parameter(defaultValue = "${project.runtimeClasspathElements}", readonly = true, required = true)
    List<String> classPath;

    @Parameter(defaultValue = "${session.userProperties}", readonly = true, required = true)
    Properties commandLine;

    @Override
    void execute(List<Path> modelFiles) throws MojoFailureException {
        Map<String, String> properties = new HashMap<>();
        for (Properties source : List.of(project.getProperties(), commandLine)) {
            source.stringPropertyNames().forEach(name -> properties.put(name, source.getProperty(name)));
        }
        properties.put(StoreCheck.PROJECT_FOLDER, project.getBasedir().getPath());
        Map<String, List<String>> findings = ProjectClassLoader.check(classPath, modelFiles, properties);
        findings.getOrDefault(StoreCheck.WARNINGS, List.of()).forEach(getLog()::warn);
        List<String> errors = findings.getOrDefault(StoreCheck.ERRORS, List.of());
        if (!errors.isEmpty()) {
            throw new MojoFailureException("The check of the models failed:\n  " + String.join("\n  ", errors));
        }
        getLog().info("The models agree with their stores.");
    }
}
