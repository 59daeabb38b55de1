package dev.eof.api.spi.reader;

import java.nio.file.Path;
import java.util.List;

/**
 * One model as a reader found it, not yet checked.
 *
 * @param root the model, with the keys of the JSON format
 * @param directory what relative paths in its connection are relative to
 * @param warnings what the reader could not carry over
 */
public record ModelDocument(ModelNode root, Path directory, List<String> warnings) {
    public ModelDocument {
        warnings = List.copyOf(warnings);
    }
}
