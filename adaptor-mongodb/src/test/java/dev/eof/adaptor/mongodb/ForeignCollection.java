package dev.eof.adaptor.mongodb;

import static org.assertj.core.api.Assertions.assertThat;

import com.mongodb.ConnectionString;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoDatabase;
import dev.eof.access.introspection.Introspection;
import dev.eof.access.introspection.Introspector;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.Server;
import java.util.List;
import java.util.function.Consumer;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.bson.json.JsonMode;
import org.bson.json.JsonWriterSettings;

/** The collection {@code things} as another program wrote it, seen through a model and, behind its back, through the driver. */
final class ForeignCollection implements AutoCloseable {
    private static final JsonWriterSettings EXACT =
            JsonWriterSettings.builder().outputMode(JsonMode.EXTENDED).build();

    final String url;
    final MongoDatabase database;
    final MongoCollection<BsonDocument> raw;
    private final MongoClient client;
    private ObjectStoreCoordinator coordinator;

    ForeignCollection(Server server) {
        url = server.newDatabase();
        client = MongoClients.create(url);
        database = client.getDatabase(new ConnectionString(url).getDatabase());
        raw = database.getCollection("things", BsonDocument.class);
    }

    /** Starts again with these documents alone, which are the elements of an array in the shell's JSON. */
    ForeignCollection holding(String documents) {
        raw.deleteMany(new BsonDocument());
        raw.insertMany(parse(documents));
        return this;
    }

    ForeignCollection after(String command) {
        database.runCommand(BsonDocument.parse(command));
        return this;
    }

    Introspection introspect(String... links) {
        Introspector introspector = Introspector.of("m", ConnectionSettings.of(url));
        for (String link : links) {
            introspector = introspector.link(link);
        }
        Introspection found = introspector.introspect();
        open(ModelGroup.parse(found.json()));
        return found;
    }

    /** Uses a model with these attributes, whose key is {@code id}. Single quotes stand for double ones. */
    void model(String attributes) {
        model(attributes, "");
    }

    void model(String attributes, String relationships) {
        open(ModelGroup.parse(
                ("{'name': 'm', 'entities': [{'name': 'Things', 'externalName': 'things', 'primaryKey': ['id'],"
                                + " 'attributes': [" + attributes + "], 'relationships': [" + relationships + "]}]}")
                        .replace('\'', '"')));
    }

    private void open(ModelGroup models) {
        closeCoordinator();
        coordinator = ObjectStoreCoordinator.open(models.withConnection("m", ConnectionSettings.of(url)));
    }

    EditingContext context() {
        return coordinator.newEditingContext();
    }

    void save(Consumer<EditingContext> work) {
        try (EditingContext context = context()) {
            work.accept(context);
            context.saveChanges();
        }
    }

    static EnterpriseObject only(EditingContext context, String qualifier, Object... arguments) {
        var found = context.fetch(FetchSpecification.of("Things").where(Qualifier.parse(qualifier, arguments)));
        assertThat(found).hasSize(1);
        return found.get(0);
    }

    /** The values at a key path of the things that match, in the order of another key. */
    List<Object> values(String keyPath, String sortKey, String qualifier) {
        try (EditingContext context = context()) {
            return context
                    .fetch(FetchSpecification.of("Things")
                            .where(qualifier.isEmpty() ? Qualifier.all() : Qualifier.parse(qualifier))
                            .orderBy(SortOrdering.ascending(sortKey)))
                    .stream()
                    .map(object -> object.valueForKeyPath(keyPath))
                    .toList();
        }
    }

    /** Compares types and the order of fields too. */
    void assertFirstIs(String document) {
        assertThat(raw.find().first().toJson(EXACT))
                .isEqualTo(BsonDocument.parse(document).toJson(EXACT));
    }

    void assertAllAre(String documents) {
        assertThat(raw.find().map(document -> document.toJson(EXACT)))
                .containsExactlyElementsOf(parse(documents).stream()
                        .map(document -> document.toJson(EXACT))
                        .toList());
    }

    private static List<BsonDocument> parse(String documents) {
        return BsonArray.parse("[" + documents + "]").stream()
                .map(BsonValue::asDocument)
                .toList();
    }

    private void closeCoordinator() {
        if (coordinator != null) {
            coordinator.close();
        }
    }

    @Override
    public void close() {
        closeCoordinator();
        client.close();
    }
}
