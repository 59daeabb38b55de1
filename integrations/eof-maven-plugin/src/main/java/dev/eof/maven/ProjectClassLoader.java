package dev.eof.maven;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.apache.maven.plugin.MojoFailureException;

/** The project's classes and {@link StoreCheck}, apart from Maven's and from the plugin's own copy of EOF. */
final class ProjectClassLoader extends URLClassLoader {
    private static final String LOGGING_PROVIDERS = "META-INF/services/org.slf4j.spi.SLF4JServiceProvider";
    private static final List<String> NEEDED = List.of("control/ObjectStoreCoordinator", "access/ModelCheck");

    private ProjectClassLoader(List<URL> classPath) {
        super("project", classPath.toArray(URL[]::new), getPlatformClassLoader());
    }

    /** Runs {@link StoreCheck} on a class path. */
    static Map<String, List<String>> check(List<String> classPath, List<Path> models, Map<String, String> properties)
            throws MojoFailureException {
        Thread thread = Thread.currentThread();
        ClassLoader before = thread.getContextClassLoader();
        try (ProjectClassLoader loader = new ProjectClassLoader(urlsOf(classPath))) {
            if (NEEDED.stream().anyMatch(name -> loader.findResource("dev/eof/" + name + ".class") == null)) {
                throw new MojoFailureException(
                        "The check runs on the project's own dependencies. Add dev.eof:eof-control "
                                + "and the adaptor of each store, such as dev.eof:eof-adaptor-jdbc.");
            }
            thread.setContextClassLoader(loader);
            @SuppressWarnings("unchecked")
            var check = (BiFunction<List<Path>, Map<String, String>, Map<String, List<String>>>)
                    loader.loadClass(StoreCheck.NAME).getConstructor().newInstance();
            return check.apply(models, properties);
        } catch (IOException | ReflectiveOperationException e) {
            throw new MojoFailureException("The check could not be loaded: " + e, e);
        } finally {
            thread.setContextClassLoader(before);
        }
    }

    private static List<URL> urlsOf(List<String> classPath) throws IOException {
        List<URL> urls = new ArrayList<>();
        for (String element : classPath) {
            urls.add(Path.of(element).toUri().toURL());
        }
        urls.add(ProjectClassLoader.class.getProtectionDomain().getCodeSource().getLocation());
        return urls;
    }

    /** The application's logging is not set up here, and without that Logback prints each debug line of each driver. */
    @Override
    public Enumeration<URL> findResources(String name) throws IOException {
        return name.equals(LOGGING_PROVIDERS)
                ? Collections.enumeration(
                        List.of(requireNonNull(ProjectClassLoader.class.getResource("silent-logging"))))
                : super.findResources(name);
    }
}
