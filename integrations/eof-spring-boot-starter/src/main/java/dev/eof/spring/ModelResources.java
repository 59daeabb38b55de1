package dev.eof.spring;

import dev.eof.api.ModelException;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.spi.reader.ModelDocument;
import dev.eof.api.spi.reader.ModelReader;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceLoader;
import java.util.stream.Stream;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.ResourcePatternResolver;

/** Reads the models that {@code eof.models} names. */
final class ModelResources {
    private ModelResources() {}

    static ModelGroup load(List<String> locations, ResourcePatternResolver resolver) {
        List<ModelReader> readers = ServiceLoader.load(ModelReader.class, ModelReader.class.getClassLoader()).stream()
                .map(ServiceLoader.Provider::get)
                .toList();
        List<ModelDocument> documents = new ArrayList<>();
        List<Path> files = new ArrayList<>();
        for (String location : locations) {
            try {
                for (Resource resource : find(location, resolver)) {
                    // A resource of the class path must mean the same in a folder as in a jar, where it is no file.
                    boolean isOfClassPath = location.startsWith("classpath") || !location.contains(":");
                    if (resource.isFile()
                            && (!isOfClassPath || resource.getFile().isDirectory())) {
                        files.add(resource.getFile().toPath());
                    } else {
                        documents.add(parse(resource, readers));
                    }
                }
            } catch (IOException e) {
                throw new ModelException("eof.models names " + location + ", which cannot be read as UTF-8 text: " + e);
            }
        }
        for (ModelReader reader : readers) {
            List<Path> own = files.stream().filter(reader::canRead).toList();
            files.removeAll(own);
            documents.addAll(own.isEmpty() ? List.of() : reader.read(own));
        }
        if (!files.isEmpty()) {
            throw new ModelException("eof.models names " + files + ", which is not a model in any known format.");
        }
        return ModelGroup.of(documents);
    }

    private static List<Resource> find(String location, ResourcePatternResolver resolver) throws IOException {
        // A web application would look for a plain name in its servlet context.
        List<Resource> found = Stream.of(
                        resolver.getResources(location.contains(":") ? location : "classpath:" + location))
                .filter(Resource::exists)
                .toList();
        if (found.isEmpty()) {
            throw new ModelException(
                    "eof.models names " + location + ", which does not exist. Write classpath:shop.json"
                            + " for a file in src/main/resources, or file:shop.json for one in the working directory.");
        }
        return found;
    }

    private static ModelDocument parse(Resource resource, List<ModelReader> readers) throws IOException {
        String read = StandardCharsets.UTF_8
                .newDecoder()
                .decode(ByteBuffer.wrap(resource.getContentAsByteArray()))
                .toString();
        String text = read.startsWith("\uFEFF") ? read.substring(1) : read;
        String name = String.valueOf(resource.getFilename());
        return readers.stream()
                .flatMap(reader -> reader.parse(text, name).stream())
                .findFirst()
                .orElseThrow(() -> new ModelException(name + " is not a model in any known format."));
    }
}
