package dev.eof.examples.demo;

import static java.util.Objects.requireNonNull;

import de.bwaldvogel.mongo.MongoServer;
import de.bwaldvogel.mongo.backend.memory.MemoryBackend;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.ModelGroup;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Three empty stores that need no server and leave nothing behind, and the models that point at them. */
final class DemoStores implements AutoCloseable {
    private final Path folder = Files.createTempDirectory("eof-demo");
    private final @Nullable MongoServer imitation;
    private final ConnectionSettings mongodb;

    DemoStores(@Nullable String mongodbUri, PrintStream out) throws IOException {
        if (mongodbUri == null || mongodbUri.isBlank()) {
            imitation = new MongoServer(new MemoryBackend());
            imitation.bind("127.0.0.1", 0);
            mongodb = ConnectionSettings.of(
                            "mongodb://127.0.0.1:" + imitation.getLocalAddress().getPort() + "/eof_demo")
                    .with("bestEffort", "true");
            out.println("EOF_MONGODB_URI is not set, so MongoDB is imitated in this process by mongo-java-server.");
            out.println("The imitation has no transactions, so its connection accepts best effort.");
        } else {
            imitation = null;
            boolean namesDatabase = mongodbUri.matches("[^/]*//[^/]+/[^?]+.*");
            mongodb = namesDatabase
                    ? ConnectionSettings.of(mongodbUri)
                    : ConnectionSettings.of(mongodbUri).with("database", "eof_demo");
            out.println("MongoDB is at " + mongodb + ", in the collection eof_demo_orders.");
        }
    }

    ModelGroup models() throws IOException {
        return ModelGroup.load(model("catalog"), model("orders"), model("shops"))
                .withConnection("orders", mongodb);
    }

    /** The shops' model names a CSV folder beside itself. */
    private Path model(String name) throws IOException {
        Path file = folder.resolve(name + ".json");
        try (InputStream in = requireNonNull(DemoStores.class.getResourceAsStream(name + ".json"))) {
            Files.copy(in, file);
        }
        return file;
    }

    @Override
    public void close() throws IOException {
        if (imitation != null) {
            imitation.shutdownNow();
        }
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(file);
            }
        }
    }
}
