package dev.eof.adaptor.mongodb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.ConnectionString;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoDatabase;
import dev.eof.access.Migration;
import dev.eof.api.StoreException;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.Server;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bson.BsonDocument;

/**
 * A new database whose model changes, seen through {@link Migration} and through the driver. Single quotes in a model
 * stand for double ones. With {@code -Deof.mongosh=PROGRAM}, a migration's script is run by hand in its place.
 */
final class Migrating implements AutoCloseable {
    static final String ID = "{'name': 'id', 'externalName': '_id', 'type': 'int'}";

    final String url;
    final MongoDatabase database;
    final MongoCollection<BsonDocument> things;
    private final MongoClient client;
    private final List<ObjectStoreCoordinator> opened = new ArrayList<>();

    Migrating(Server server) {
        url = server.newDatabase();
        client = MongoClients.create(url);
        database = client.getDatabase(new ConnectionString(url).getDatabase());
        things = database.getCollection("Thing", BsonDocument.class);
    }

    /** The entity Thing, with further attributes and further keys. */
    static String thing(String attributes, String... keys) {
        return "{'name': 'Thing', 'primaryKey': ['id'], 'attributes': [" + ID + ", " + attributes + "]"
                + Stream.of(keys).map(key -> ", " + key).collect(Collectors.joining()) + "}";
    }

    ObjectStoreCoordinator open(String entities) {
        String model = "{'name': 'm', 'connection': {'url': 'mongodb://'}, 'entities': [" + entities + "]}";
        return open(ModelGroup.parse(model.replace('\'', '"')));
    }

    ObjectStoreCoordinator open(ModelGroup models) {
        ObjectStoreCoordinator coordinator = ObjectStoreCoordinator.open(models.withUrl("m", url));
        opened.add(coordinator);
        return coordinator;
    }

    void holding(String... documents) {
        things.insertMany(Stream.of(documents).map(BsonDocument::parse).toList());
    }

    void command(String command) {
        database.runCommand(BsonDocument.parse(command));
    }

    List<BsonDocument> documents() {
        return things.find().sort(BsonDocument.parse("{_id: 1}")).into(new ArrayList<>());
    }

    void assertHolds(String... documents) {
        assertThat(documents())
                .isEqualTo(Stream.of(documents).map(BsonDocument::parse).toList());
    }

    /** Each index but that on the id, by its name. */
    Map<String, BsonDocument> indexes(String collection) {
        Map<String, BsonDocument> indexes = new TreeMap<>();
        database.getCollection(collection)
                .listIndexes(BsonDocument.class)
                .forEach(index -> indexes.put(index.getString("name").getValue(), index));
        indexes.remove("_id_");
        return indexes;
    }

    /** Migrates, and makes sure that there was something to do and that nothing is left. */
    ObjectStoreCoordinator migrate(String entities) {
        ObjectStoreCoordinator coordinator = open(entities);
        Migration migration = Migration.of(coordinator);
        String shell = System.getProperty("eof.mongosh");
        if (shell == null || migration.script().stream().anyMatch(line -> line.contains("only `eof migrate` can"))) {
            assertThat(migration.run()).isNotEmpty();
        } else {
            runByHand(shell, migration.script());
        }
        assertThat(migration.steps()).isEmpty();
        assertThat(database.getCollection("EOF_MIGRATIONS").countDocuments()).isZero();
        return coordinator;
    }

    private void runByHand(String shell, List<String> script) {
        try {
            Process process = new ProcessBuilder(shell, "--quiet", url, "--eval", String.join("\n", script))
                    .redirectErrorStream(true)
                    .start();
            String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
            assertThat(process.waitFor()).as(output).isZero();
        } catch (IOException | InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    void assertRefused(String entities, String... words) {
        List<BsonDocument> before = documents();
        assertThatThrownBy(Migration.of(open(entities))::run)
                .isInstanceOf(StoreException.class)
                .hasMessageContainingAll(words)
                .hasMessageNotContaining("The steps before it are done");
        assertThat(documents()).isEqualTo(before);
    }

    @Override
    public void close() {
        opened.forEach(ObjectStoreCoordinator::close);
        client.close();
    }
}
