package dev.eof.examples.jsonlines;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorProvider;
import dev.eof.api.model.ConnectionSettings;
import java.nio.file.Path;
import java.util.List;

/** Serves URLs such as {@code jsonl:shop.jsonl}: one file, each line of which is a row of some table. */
public final class JsonLinesProvider implements AdaptorProvider {
    private static final String PREFIX = "jsonl:";

    @Override
    public List<String> urlPrefixes() {
        return List.of(PREFIX);
    }

    @Override
    public Object identity(ConnectionSettings settings) {
        return file(settings);
    }

    @Override
    public Adaptor open(ConnectionSettings settings) {
        JsonLinesFile file = new JsonLinesFile(file(settings), settings.lockTimeout());
        return () -> new JsonLinesChannel(file);
    }

    private static Path file(ConnectionSettings settings) {
        return settings.directory()
                .resolve(settings.url().substring(PREFIX.length()))
                .toAbsolutePath()
                .normalize();
    }
}
