package dev.eof.api.model;

import dev.eof.api.ModelException;
import dev.eof.api.internal.SafeUrl;
import dev.eof.api.spi.reader.ModelDocument;
import dev.eof.api.spi.reader.ModelReader;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;

/** Hands files, resources and text to the model readers. */
final class ModelSources {
    private ModelSources() {}

    static List<ModelDocument> files(Collection<Path> files) {

        List<Path> unread = new ArrayList<>(files);
        List<String> problems = new ArrayList<>();
        unread.removeIf(file ->
                !Files.exists(file) && problems.add(SafeUrl.shown(file.toString()) + ": there is no such model file"));
        List<ModelDocument> documents = new ArrayList<>();
        for (ModelReader reader : readers()) {
            List<Path> mine = unread.stream().filter(reader::canRead).toList();
            unread.removeAll(mine);
            try {
                documents.addAll(mine.isEmpty() ? List.of() : reader.read(mine));
            } catch (ModelException e) {
                problems.addAll(e.problems());
            }
        }
        unread.forEach(file -> problems.add(file + ": this is not a model in any known format"));
        if (!problems.isEmpty()) {
            throw new ModelException(problems);
        }
        return documents;
    }

    static List<ModelDocument> resources(@Nullable URL[] resources) {
        List<ModelDocument> documents = new ArrayList<>();
        for (URL resource : resources) {
            if (resource == null) {
                throw new ModelException(
                        "The resource of model " + (documents.size() + 1)
                                + " was not found. Check its name, which needs a leading slash unless it is in the class's package.");
            }
            try (InputStream in = resource.openStream()) {
                String text = StandardCharsets.UTF_8
                        .newDecoder()
                        .decode(ByteBuffer.wrap(in.readAllBytes()))
                        .toString();
                documents.add(text(text.startsWith("\uFEFF") ? text.substring(1) : text, resource.getPath()));
            } catch (IOException e) {
                throw new ModelException(resource.getPath() + ": it cannot be read as UTF-8 text: " + e);
            }
        }
        return documents;
    }

    static ModelDocument text(String text, String name) {
        return readers().stream()
                .flatMap(reader -> reader.parse(text, name).stream())
                .findFirst()
                .orElseThrow(() -> new ModelException("No model reader takes text. Add the module dev.eof.access."));
    }

    private static List<ModelReader> readers() {
        List<ModelReader> readers = new ArrayList<>();
        ServiceLoader.load(ModelReader.class).forEach(readers::add);
        if (readers.isEmpty()) {
            throw new ModelException("No model reader was found. Add the module dev.eof.access (dev.eof:eof-access).");
        }
        return readers;
    }
}
