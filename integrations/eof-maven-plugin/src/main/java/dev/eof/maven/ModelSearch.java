package dev.eof.maven;

import dev.eof.access.eomodeld.BundleReader;
import dev.eof.api.ModelException;
import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;

/** Finds the models among a project's resources. */
final class ModelSearch extends SimpleFileVisitor<Path> {
    private final Set<Path> found = new TreeSet<>();
    private final Consumer<String> warnings;

    private ModelSearch(Consumer<String> warnings) {
        this.warnings = warnings;
    }

    /** The bundles, and the JSON files that are meant as models, even broken ones. A doubtful file gets a warning. */
    static List<Path> under(List<Path> roots, Consumer<String> warnings) {
        ModelSearch search = new ModelSearch(warnings);
        for (Path root : roots) {
            try {
                if (Files.isDirectory(root)) {
                    Files.walkFileTree(root, Set.of(FileVisitOption.FOLLOW_LINKS), Integer.MAX_VALUE, search);
                }
            } catch (IOException e) {
                throw new ModelException(root + ": cannot be searched for models (" + e + ")");
            }
        }
        return List.copyOf(search.found);
    }

    @Override
    public FileVisitResult preVisitDirectory(Path folder, BasicFileAttributes attributes) {
        if (!new BundleReader().canRead(folder)) {
            return FileVisitResult.CONTINUE;
        }
        found.add(folder);
        return FileVisitResult.SKIP_SUBTREE;
    }

    @Override
    public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) throws IOException {
        if (attributes.isRegularFile() && file.toString().endsWith(".json")) {
            JsonOutline outline = JsonOutline.of(file);
            if (outline.isModel()) {
                found.add(file);
            } else if (outline.isDoubtful()) {
                warnings.accept(file + (outline.wellFormed() ? " has too little of a model" : " is not valid JSON")
                        + ", and is left out. If it is a model, name it in the plugin's <models>.");
            }
        }
        return FileVisitResult.CONTINUE;
    }
}
