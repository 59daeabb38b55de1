package dev.eof.access.generate;

import static java.util.Objects.requireNonNull;

import dev.eof.access.modelfile.TextFiles;
import dev.eof.api.ModelException;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ModelGroup;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Keeps the source files of a group's typed classes, for the tool and the Maven plugin. It never replaces or removes
 * what someone else wrote, and leaves a file alone that has the right text. Each failure is a {@link ModelException}.
 */
public final class ClassGenerator {
    private static final List<String> LANGUAGES = List.of(".java", ".kt", ".groovy");

    private final ModelGroup group;
    private final ClassWriter writer;
    private final Path subclassRoot;
    private final Path baseRoot;

    /** Throws unless each entity of the group has a class of its own. */
    public ClassGenerator(ModelGroup group, Path subclassRoot, Path baseRoot) {
        this.group = group;
        this.writer = new ClassWriter(group);
        this.subclassRoot = subclassRoot;
        this.baseRoot = baseRoot;
    }

    /**
     * Writes the base classes, and the subclasses that are missing. If it refuses one file, it has written none.
     *
     * @param otherRoots the further roots that are compiled with these, where a subclass may be too
     * @return the new subclasses
     */
    public List<Path> write(List<Path> otherRoots) {
        Map<Path, String> files = new LinkedHashMap<>();
        List<Path> subclasses = new ArrayList<>();
        for (Entity entity : group.entities()) {
            SourceFile base = writer.baseClass(entity);
            Path baseFile = base.under(baseRoot);
            if (Files.exists(baseFile) && !isBaseClass(baseFile)) {
                throw new ModelException(baseFile + " was not written by this command. Move it away first.");
            }
            for (Path root : otherRoots) {
                if (!root.equals(baseRoot) && Files.exists(base.under(root))) {
                    throw new ModelException(
                            base.under(root) + " would be a second copy of " + baseFile + ". Delete it first.");
                }
            }
            files.put(baseFile, base.text());
            SourceFile subclass = writer.subclass(entity);
            if (Stream.concat(Stream.of(subclassRoot), otherRoots.stream())
                    .noneMatch(root -> existsInAnyLanguage(subclass.under(root)))) {
                files.put(subclass.under(subclassRoot), subclass.text());
                subclasses.add(subclass.under(subclassRoot));
            }
        }
        files.forEach(TextFiles::write);
        return subclasses;
    }

    /**
     * Removes the base classes of entities that the group no longer has, and their subclasses if nobody has edited them.
     * The root of the base classes must serve this group alone.
     *
     * @return the files that it removed
     */
    public List<Path> removeStale() {
        Set<Path> current = new HashSet<>();
        group.entities().forEach(entity -> current.add(ClassWriter.baseUnder(baseRoot, entity)));
        List<Path> stale = new ArrayList<>();
        sourcesUnder(baseRoot).stream()
                .filter(file -> isStaleBaseClass(file, current))
                .forEach(stale::add);
        for (Path file : sourcesUnder(subclassRoot)) {
            // A clean build has lost the old base classes, so a subclass is known by its own text.
            Path base = file.resolveSibling("_" + file.getFileName());
            if (!current.contains(baseRoot.resolve(subclassRoot.relativize(base)))
                    && (!Files.exists(base) || stale.contains(base))
                    && isUneditedSubclass(file)) {
                stale.add(file);
            }
        }
        for (Path file : stale) {
            try {
                Files.delete(file);
            } catch (IOException e) {
                throw new ModelException(file + ": cannot be removed (" + e + ")");
            }
        }
        return stale;
    }

    private static boolean isStaleBaseClass(Path file, Set<Path> current) {
        return !current.contains(file) && nameOf(file).startsWith("_") && isBaseClass(file);
    }

    private static boolean isBaseClass(Path file) {
        return TextFiles.read(file).orElse("").contains(ClassWriter.NOTICE);
    }

    private boolean isUneditedSubclass(Path file) {
        String className = subclassRoot
                .relativize(file)
                .toString()
                .replaceFirst("\\.java$", "")
                .replace(file.getFileSystem().getSeparator(), ".");
        String text = ClassWriter.subclass(className).text();
        // A checkout on Windows may have changed the ends of its lines.
        return file.toFile().length() <= 2L * text.length()
                && TextFiles.read(file).orElse("").replace("\r\n", "\n").equals(text);
    }

    private static boolean existsInAnyLanguage(Path javaFile) {
        String name = nameOf(javaFile).replaceFirst("\\.java$", "");
        return LANGUAGES.stream().anyMatch(suffix -> Files.exists(javaFile.resolveSibling(name + suffix)));
    }

    private static List<Path> sourcesUnder(Path root) {
        if (!Files.isDirectory(root)) {
            return List.of();
        }
        try (Stream<Path> files = Files.walk(root)) {
            return files.filter(file -> file.toString().endsWith(".java") && Files.isRegularFile(file))
                    .sorted()
                    .toList();
        } catch (IOException | UncheckedIOException e) {
            throw new ModelException(root + ": cannot be read (" + e + ")");
        }
    }

    private static String nameOf(Path file) {
        return requireNonNull(file.getFileName()).toString();
    }
}
