package dev.eof.cli;

import static dev.eof.cli.ModelFixtures.eof;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.model.ModelGroup;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GenerateTest {
    private static final Path INPUTS = Path.of("src/test/resources/generate");
    private static final Path MUSIC = INPUTS.resolve("music.json");

    @TempDir
    Path folder;

    @Test
    void givesATypedFetch() throws Exception {
        assertThat(generate("com.example.music", MUSIC).err()).contains("withClasses(\"com.example.music\")");
        assertThat(compileAndRun(folder, "MusicExample", MUSIC)).isEqualTo(List.of("Locomotion"));
    }

    @Test
    void followsInheritanceInABundle() throws Exception {
        generate("library", ModelFixtures.LIBRARY);
        assertThat(compileAndRun(folder, "LibraryExample", ModelFixtures.BUNDLES))
                .isEqualTo(List.of("library.Disc", "A Book", "1"));
    }

    @Test
    void givesEmbeddedEntitiesClasses() throws Exception {
        generate("sales", INPUTS.resolve("orders.json"));
        assertThat(compileAndRun(folder, "OrdersExample", INPUTS.resolve("orders.json")))
                .isEqualTo(List.of(1, 10));
    }

    @Test
    void handlesAwkwardNames() throws Exception {
        generate("odd", INPUTS.resolve("awkward.json"));
        assertThat(compileAndRun(folder, "AwkwardExample", INPUTS.resolve("awkward.json")))
                .isEqualTo(List.of("keyword exact spaced", "a\"b\\u0022 */\n", "2024 sales", "Named"));
    }

    @Test
    void keyValueCodingCallsTheOverridesOfGeneratedAccessors() throws Exception {
        generate("odd", INPUTS.resolve("awkward.json"));
        Files.writeString(folder.resolve("odd/String.java"), """
                package odd;

                public class String extends _String {
                    public String() {}

                    @Override
                    public java.lang.String firstName2() {
                        return super.firstName2() + "!";
                    }
                }
                """);
        assertThat((List<?>) compileAndRun(folder, "AwkwardExample", INPUTS.resolve("awkward.json")))
                .first()
                .isEqualTo("keyword exact spaced!");
    }

    @Test
    void replacesOnlyItsOwnFiles() throws IOException {
        generate("p", MUSIC);
        Path base = folder.resolve("p/_Track.java");
        String generated = Files.readString(base);
        assertThat(generated).contains("ALBUM_ID").doesNotContain("albumId()");
        Files.writeString(base, generated + "stale");
        Files.writeString(folder.resolve("p/Track.java"), "mine");
        generate("p", MUSIC);
        assertThat(base).hasContent(generated);
        assertThat(folder.resolve("p/Track.java")).hasContent("mine");

        Files.writeString(base, "from another tool");
        assertThat(eof("generate", "--model", MUSIC, "--package", "p", "--output", folder)
                        .err())
                .contains("was not written by this command");
        assertThat(base).hasContent("from another tool");
        eof(
                        "generate",
                        "--model",
                        MUSIC,
                        "--package",
                        "p",
                        "--output",
                        folder,
                        "--base-output",
                        folder.resolve("bases"))
                .succeeded();
        assertThat(folder.resolve("bases/p/_Track.java")).hasContent(generated);
    }

    @Test
    void refusesNamesThatAreNotJava() throws IOException {
        assertThat(eof("generate", "--model", MUSIC, "--package", "../p", "--output", folder)
                        .err())
                .contains("not the name of a Java package");
        Path model = Files.writeString(
                folder.resolve("model.json"),
                Files.readString(MUSIC)
                        .replace("\"name\": \"Track\",", "\"name\": \"Track\", \"className\": \"a.B {} class C\","));
        assertThat(eof("generate", "--model", model, "--package", "p", "--output", folder)
                        .err())
                .contains("Track: cannot generate");
        assertThat(folder.toFile().list()).containsExactly("model.json");
    }

    @Test
    void aModelCanNameItsPackage() throws IOException {
        ModelGroup models = ModelGroup.parse(Files.readString(MUSIC).replaceFirst("\\{", "{\"classPackage\": \"p\","));
        assertThat(models.entity("Track").classDescription().className()).hasValue("p.Track");
        assertThat(models.withClasses("q").entity("Track").classDescription().className())
                .hasValue("q.Track");
        assertThat(models.withoutClasses().entity("Track").classDescription().className())
                .isEmpty();
    }

    private ModelFixtures.Outcome generate(String packageName, Path model) {
        return eof("generate", "--model", model, "--package", packageName, "--output", folder)
                .succeeded();
    }

    static Object compileAndRun(Path folder, String example, Path argument) throws Exception {
        List<String> options = new ArrayList<>(
                List.of("-Xlint:all,-path", "-Werror", "-proc:none", "-encoding", "US-ASCII", "-d", folder.toString()));
        options.addAll(List.of(
                "-cp",
                System.getProperty("java.class.path"),
                INPUTS.resolve(example + ".java").toString()));
        try (Stream<Path> files = Files.walk(folder)) {
            files.map(Path::toString).filter(file -> file.endsWith(".java")).forEach(options::add);
        }
        ByteArrayOutputStream messages = new ByteArrayOutputStream();
        int status = ToolProvider.getSystemJavaCompiler().run(null, messages, messages, options.toArray(String[]::new));
        assertThat(status).as(messages.toString(StandardCharsets.UTF_8)).isZero();
        Thread thread = Thread.currentThread();
        ClassLoader before = thread.getContextClassLoader();
        try (URLClassLoader loader =
                new URLClassLoader(new URL[] {folder.toUri().toURL()}, before)) {
            thread.setContextClassLoader(loader);
            return loader.loadClass(example).getMethod("run", Path.class).invoke(null, argument);
        } finally {
            thread.setContextClassLoader(before);
        }
    }
}
