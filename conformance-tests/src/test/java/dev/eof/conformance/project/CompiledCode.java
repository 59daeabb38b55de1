package dev.eof.conformance.project;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Java sources in which to look for excerpts. Text within a comment or a string does not count as code. */
final class CompiledCode {
    private static final Pattern MODULE = Pattern.compile("<module>(.*?)</module>");
    private static final Pattern COMPILED_EXAMPLE = Pattern.compile("compileAndRun\\(\\w+, \"(\\w+)\"");

    /** A whole comment, text block, string or character is one token, so no excerpt can begin inside it. */
    private static final Pattern TOKEN = Pattern.compile(String.join(
            "|",
            "//.*",
            "/\\*(?s:.*?)\\*/",
            "\"\"\"(?:[^\"\\\\]++|\\\\(?s:.)|\"(?!\"\"))*+\"\"\"",
            "\"(?:[^\"\\\\]++|\\\\.)*+\"",
            "'(?:[^'\\\\]++|\\\\.)*+'",
            "\\w+",
            "\\S"));

    private final List<String> files;

    private CompiledCode(List<String> sources) {
        this.files = sources.stream().map(CompiledCode::tokens).toList();
    }

    /**
     * Reads the main and test sources of the modules that a build without profiles compiles. It adds the examples that
     * need generated classes, which {@code GenerateTest} compiles during the build.
     */
    static CompiledCode ofBuild(Path root) throws IOException {
        String pom = Files.readString(root.resolve("pom.xml")).replaceAll("(?s)<profiles>.*</profiles>", "");
        List<Path> folders = MODULE.matcher(pom)
                .results()
                .map(module -> root.resolve(module.group(1)))
                .flatMap(module -> Stream.of(module.resolve("src/main/java"), module.resolve("src/test/java")))
                .filter(Files::isDirectory)
                .toList();
        List<String> sources = new ArrayList<>();
        for (Path folder : folders) {
            for (Path file : files(folder, ".java")) {
                String source = Files.readString(file);
                sources.add(source);
                if (file.endsWith("GenerateTest.java")) {
                    for (MatchResult example :
                            COMPILED_EXAMPLE.matcher(source).results().toList()) {
                        sources.add(Files.readString(
                                folder.resolveSibling("resources/generate/" + example.group(1) + ".java")));
                    }
                }
            }
        }
        return new CompiledCode(sources);
    }

    static List<Path> files(Path folder, String suffix) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.filter(file -> file.toString().endsWith(suffix)).toList();
        }
    }

    /** Whether one file holds the excerpt, whatever the white space. */
    boolean contains(String excerpt) {
        String wanted = tokens(excerpt);
        return files.stream().anyMatch(file -> file.contains(wanted));
    }

    private static String tokens(String code) {
        return TOKEN.matcher(code)
                .results()
                .map(token -> token.group().replaceAll("\\s+", ""))
                .collect(Collectors.joining(" ", " ", " "));
    }
}
