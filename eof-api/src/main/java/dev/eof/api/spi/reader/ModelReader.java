package dev.eof.api.spi.reader;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** Reads one format of model file. Found by {@link java.util.ServiceLoader}. A reader connects nowhere and loads no class. */
public interface ModelReader {
    /** Whether an existing file or folder is of this format. */
    boolean canRead(Path path);

    /**
     * Reads all the models of this format in a group, which may depend on each other.
     *
     * @throws dev.eof.api.ModelException for bad syntax, naming each file and line
     */
    List<ModelDocument> read(List<Path> paths);

    /** Reads a model from text, if this format has such a form. */
    default Optional<ModelDocument> parse(String text, String sourceName) {
        return Optional.empty();
    }
}
