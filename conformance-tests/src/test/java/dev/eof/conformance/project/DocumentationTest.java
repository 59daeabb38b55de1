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
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds the manual to the code: each Java block is an excerpt of a source file, and each link leads somewhere. */
class DocumentationTest {
    private static final Path ROOT = Path.of("..").toAbsolutePath().normalize();

    static List<Path> pages() throws IOException {
        return Stream.concat(Stream.of(ROOT.resolve("README.md")), files(ROOT.resolve("docs"), ".md").stream())
                .toList();
    }

    @Test
    void everyJavaBlockIsCompiledByTheBuild() throws IOException {
        StringBuilder sources = new StringBuilder();
        for (Path source : files(ROOT, ".java")) {
            sources.append(squeezed(Files.readString(source)));
        }
        List<String> blocks = new ArrayList<>();
        for (Path page : pages()) {
            Pattern.compile("(?s)```java\n(.*?)```")
                    .matcher(Files.readString(page))
                    .results()
                    .forEach(block -> blocks.add(block.group(1)));
        }
        assertThat(blocks)
                .isNotEmpty()
                .filteredOn(block -> sources.indexOf(squeezed(block)) < 0)
                .isEmpty();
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

    private static List<Path> files(Path folder, String suffix) throws IOException {
        List<Path> found = new ArrayList<>();
        try (Stream<Path> children = Files.list(folder)) {
            for (Path child : children.toList()) {
                String name = child.getFileName().toString();
                if (Files.isDirectory(child) && !name.equals("target") && !name.startsWith(".")) {
                    found.addAll(files(child, suffix));
                } else if (name.endsWith(suffix)) {
                    found.add(child);
                }
            }
        }
        return found;
    }

    private static String squeezed(String code) {
        return code.replaceAll("\\s+", "");
    }
}
