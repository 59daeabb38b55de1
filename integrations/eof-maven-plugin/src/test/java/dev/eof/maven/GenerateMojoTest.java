package dev.eof.maven;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.stream.Stream;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.project.MavenProject;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class GenerateMojoTest extends SampleProject {
    private static final String BASE = "target/generated/shop/_Town.java";
    private static final String SUBCLASS = "src/main/java/shop/Town.java";

    @Test
    void needsNoConfigurationAndPassesOverOtherJson() throws Exception {
        Files.writeString(resource("models/shop.json", ""), "// A comment.\n" + SHOP, StandardCharsets.UTF_16);
        resource("schema.json", Files.readString(Path.of("../../docs/model.schema.json")));
        resource("list.json", "[{\"name\": \"a\", \"entities\": []}]");
        resource("settings.json", "{\"connection\": {\"url\": \"x\"}}");
        resource("tweets.json", "{\"entities\": [{\"text\": \"a\"}]}\n{\"entities\": []}\n");
        GenerateMojo mojo = mojo();
        mojo.execute();

        assertThat(sources()).containsExactly(SUBCLASS, BASE);
        assertThat(mojo.project.getCompileSourceRoots()).contains(mojo.baseOutput.getPath());
        assertThat(warnings).isEmpty();
    }

    static Stream<String> brokenModels() {
        return Stream.of(
                SHOP.substring(0, 40),
                SHOP.replace("\"shop\", \"classPackage\"", "\"shop\"}, \"classPackage\""),
                SHOP.replace("\"shop\",", "\"shop\""),
                SHOP.replace('"', '\''),
                SHOP.replace("entities", "entites"),
                SHOP.replace("\"classPackage\": \"shop\", \"connection\"", "\"conection\""),
                SHOP.replace("\"int\"", "\"integral\""));
    }

    @ParameterizedTest
    @MethodSource("brokenModels")
    void aBrokenModelFailsTheBuildBesideAGoodOne(String text) throws IOException {
        resource("good.json", SHOP.replace("Town", "Village").replace("\"name\": \"shop\"", "\"name\": \"good\""));
        resource("broken.json", text);

        assertThatThrownBy(mojo()::execute)
                .isInstanceOf(MojoFailureException.class)
                .hasMessageContaining("broken.json");
        assertThat(sources()).isEmpty();
    }

    @Test
    void aFileThatMightBeAModelIsNamedInAWarning() throws Exception {
        resource("shop.json", SHOP);
        resource("empty.json", "");
        resource("template.json", "{\"greeting\": {{name}}}");
        resource("thin.json", "{\"name\": \"thin\", \"entities\": [{\"name\": \"A\"}]}");
        mojo().execute();

        assertThat(warnings).hasSize(3);
        assertThat(String.join("\n", warnings)).contains("empty.json", "template.json", "thin.json");
    }

    @Test
    void aProjectWithoutAModelFailsUnlessItNamesOne() throws Exception {
        GenerateMojo mojo = mojo();
        assertThatThrownBy(mojo::execute).hasMessageContaining("There is no model");

        mojo.models = List.of(write("elsewhere/shop.json", SHOP).toFile());
        mojo.execute();
        assertThat(sources()).containsExactly(SUBCLASS, BASE);
    }

    @Test
    void aModuleAmongOthersNeedsNoModel() throws Exception {
        GenerateMojo mojo = mojo();
        MavenProject parent = new MavenProject();
        parent.getModel().setModules(List.of("model", "web"));
        mojo.project.setParent(parent);
        mojo.execute();
        assertThat(sources()).isEmpty();
    }

    @Test
    void aBundleCounts() throws Exception {
        resource("Shop.eomodeld/index.eomodeld", "{entities = ({name = Town;});}");
        resource("Shop.eomodeld/Town.plist", """
                {name = Town; className = shop.Town; externalName = TOWN; primaryKeyAttributes = (id);
                 attributes = ({name = id; columnName = ID; valueClassName = NSNumber; valueType = i;});}
                """);
        mojo().execute();

        assertThat(sources()).containsExactly(SUBCLASS, BASE);
    }

    @Test
    void thePackageIsThePluginsOrTheModelsOrElseFollowsTheGroup() throws Exception {
        String nameless = SHOP.replace("\"classPackage\": \"shop\",", "");
        resource("shop.json", nameless);
        mojo().execute();
        assertThat(sources()).contains("src/main/java/org/example/my_shop/model/Town.java");
        assertThat(warnings).singleElement().asString().contains("\"classPackage\": \"org.example.my_shop.model\"");

        resource("other.json", SHOP.replace("shop", "other").replace("Town", "Village"));
        GenerateMojo mojo = mojo();
        assertThatThrownBy(mojo::execute).hasMessageContaining("[shop] have no \"classPackage\"");

        mojo.packageName = "../p";
        assertThatThrownBy(mojo::execute).hasMessageContaining("not the name of a Java package");
        mojo.packageName = "p";
        mojo.execute();
        assertThat(sources()).hasSize(4).allMatch(file -> file.contains("/p/"));
    }

    @Test
    void aSecondRunRewritesNothing() throws Exception {
        resource("shop.json", SHOP);
        mojo().execute();
        FileTime old = FileTime.fromMillis(86_400_000);
        for (String file : sources()) {
            Files.setLastModifiedTime(folder.resolve(file), old);
        }
        mojo().execute();

        assertThat(Files.getLastModifiedTime(folder.resolve(BASE))).isEqualTo(old);
        assertThat(Files.getLastModifiedTime(folder.resolve(SUBCLASS))).isEqualTo(old);
    }

    @Test
    void theFilesOfAnEntityGoWithItUnlessSomeoneWroteInThem() throws Exception {
        resource("shop.json", SHOP);
        mojo().execute();
        Path edited = write(SUBCLASS, Files.readString(folder.resolve(SUBCLASS)) + "// Mine.\n");
        write("target/generated/shop/_Foreign.java", "class _Foreign {}");
        mojo().execute();
        for (String entity : List.of("Village", "City")) {
            resource("shop.json", SHOP.replace("Town", entity));
            mojo().execute();
        }
        Files.delete(folder.resolve("target/generated/shop/_City.java"));
        resource("shop.json", SHOP.replace("Town", "Port"));
        mojo().execute();

        assertThat(edited).content().endsWith("// Mine.\n");
        assertThat(sources())
                .containsExactly(
                        "src/main/java/shop/Port.java",
                        SUBCLASS,
                        "target/generated/shop/_Foreign.java",
                        "target/generated/shop/_Port.java");
    }

    @Test
    void aSubclassMayLieUnderAnotherRoot() throws Exception {
        resource("shop.json", SHOP);
        write("src/main/kotlin/shop/Town.kt", "class Town : _Town()");
        mojo().execute();

        assertThat(sources()).containsExactly(BASE);
    }

    @Test
    void aBaseClassAmongTheSourcesIsRefused() throws Exception {
        resource("shop.json", SHOP);
        write("src/main/java/shop/_Town.java", "");

        assertThatThrownBy(mojo()::execute).hasMessageContaining("_Town.java would be a second copy");
    }

    private GenerateMojo mojo() {
        GenerateMojo mojo = inProject(new GenerateMojo());
        mojo.output = folder.resolve("src/main/java").toFile();
        mojo.baseOutput = folder.resolve("target/generated").toFile();
        return mojo;
    }

    private List<String> sources() throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.map(file -> folder.relativize(file).toString())
                    .filter(file -> file.endsWith(".java"))
                    .sorted()
                    .toList();
        }
    }
}
