package dev.eof.conformance.project;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds the manual to the code: each Java block is an excerpt of a file that the build compiles, and each link leads somewhere. */
class DocumentationTest {
    private static final Path ROOT = Path.of("..").toAbsolutePath().normalize();

    static List<Path> pages() throws IOException {
        return Stream.concat(
                        Stream.of(ROOT.resolve("README.md")), CompiledCode.files(ROOT.resolve("docs"), ".md").stream())
                .toList();
    }

    @Test
    void everyJavaBlockIsCompiledByTheBuild() throws IOException {
        CompiledCode code = CompiledCode.ofBuild(ROOT);
        List<String> blocks = new ArrayList<>();
        for (Path page : pages()) {
            Pattern.compile("(?s)```java\n(.*?)```")
                    .matcher(withoutFilesOfItsCheck(page))
                    .results()
                    .forEach(block -> blocks.add(block.group(1)));
        }
        assertThat(blocks)
                .isNotEmpty()
                .filteredOn(block -> !code.contains(block))
                .isEmpty();
    }

    /** A page that builds a project has a check of its own name, which compiles and runs the files that it gives. */
    private static String withoutFilesOfItsCheck(Path page) throws IOException {
        String text = Files.readString(page);
        String name = page.getFileName().toString().replace(".md", "");
        return Files.exists(ROOT.resolve(".ci/checks").resolve(name))
                ? text.replaceAll("(?sm)^`\\S+\\.java`\n\n```java\n.*?^```", "")
                : text;
    }

    @Test
    void textThatTheCompilerDoesNotCheckIsNoExcerpt(@TempDir Path root) throws IOException {
        write(root, "pom.xml", "<module>built</module><profiles><module>optional</module></profiles>");
        write(root, "optional/src/main/java/A.java", "inAProfile();");
        write(root, "built/src/test/resources/A.java", "inAResource();");
        write(root, "built/src/test/java/A.java", """
                print('"'); // inALineComment();
                /* inABlockComment(); */
                print("inAString();", \"""
                    inATextBlock();\""");
                compiled( 1 ); // Why.
                """);
        CompiledCode code = CompiledCode.ofBuild(root);

        assertThat(code.contains("compiled(1); // Why.")).isTrue();
        assertThat(List.of(
                        "inAProfile();",
                        "inAResource();",
                        "inALineComment();",
                        "inABlockComment();",
                        "inAString();",
                        "inATextBlock();",
                        "piled(1);"))
                .noneMatch(code::contains);
    }

    @ParameterizedTest
    @MethodSource("pages")
    void everyRelativeLinkLeadsToAFile(Path page) throws IOException {
        assertThat(Pattern.compile("\\]\\(([^):#\\s]+)(#[^)]*)?\\)")
                        .matcher(Files.readString(page))
                        .results()
                        .map(link -> page.resolveSibling(link.group(1))))
                .allMatch(Files::exists);
    }

    private static void write(Path root, String name, String text) throws IOException {
        Files.createDirectories(root.resolve(name).getParent());
        Files.writeString(root.resolve(name), text);
    }
}
