package dev.eof.maven;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.maven.model.Resource;
import org.apache.maven.plugin.logging.SystemStreamLog;
import org.apache.maven.project.MavenProject;
import org.junit.jupiter.api.io.TempDir;

/** A project in a folder, for goals that are set up as Maven does it. The checks of the manual run them in Maven itself. */
abstract class SampleProject {
    static final String SHOP = """
            {"name": "shop", "classPackage": "shop", "connection": {"url": "csv:data"}, "entities": [
              {"name": "Town", "primaryKey": ["id"], "attributes": [{"name": "id", "type": "int"}]}]}
            """;

    final List<String> warnings = new ArrayList<>();

    @TempDir
    Path folder;

    <M extends ModelsMojo> M inProject(M mojo) {
        mojo.project = new MavenProject();
        mojo.project.setGroupId("org.example.my-shop");
        mojo.project.setFile(folder.resolve("pom.xml").toFile());
        mojo.project.addCompileSourceRoot("src/main/java");
        mojo.project.addCompileSourceRoot("src/main/kotlin");
        Resource resources = new Resource();
        resources.setDirectory("src/main/resources");
        mojo.project.addResource(resources);
        mojo.setLog(new SystemStreamLog() {
            @Override
            public void info(CharSequence message) {}

            @Override
            public void warn(CharSequence message) {
                warnings.add(message.toString());
            }
        });
        return mojo;
    }

    Path resource(String name, String text) throws IOException {
        return write("src/main/resources/" + name, text);
    }

    Path write(String name, String text) throws IOException {
        Path file = folder.resolve(name);
        Files.createDirectories(file.getParent());
        return Files.writeString(file, text);
    }
}
