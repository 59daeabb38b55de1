package dev.eof.adaptor.mongodb;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.mongodb.ConnectionString;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoDatabase;
import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.adaptor.Write;
import dev.eof.api.Qualifier.Operator;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Order;
import dev.eof.api.spi.Query;
import dev.eof.testing.Server;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.Document;

/** A new database with one entity, seen through the adaptor and, behind its back, through the driver. */
final class Store implements AutoCloseable {
    final String url;
    final ModelGroup models;
    final Table table;
    final Adaptor adaptor;
    final AdaptorChannel channel;
    final MongoClient client;
    final MongoDatabase database;
    final MongoCollection<BsonDocument> raw;

    /** The entity is Thing, its key is id, and single quotes in the attributes stand for double ones. */
    Store(Server server, String attributes, String... settings) {
        url = server.newDatabase();
        models = ModelGroup.parse(
                        ("{'formatVersion': 1, 'name': 'm', 'connection': {'url': 'mongodb://'}, 'entities': ["
                                        + "{'name': 'Thing', 'primaryKey': "
                                        + (attributes.contains("'id2'") ? "['id', 'id2']" : "['id']")
                                        + ", 'attributes': [" + attributes + "]}]}")
                                .replace('\'', '"'))
                .withUrl("m", url);
        table = models.entity("Thing").table();
        String name = new ConnectionString(url).getDatabase();
        ConnectionSettings connection =
                ConnectionSettings.of(url + (url.contains("?") ? "&" : "?") + "appName=" + name);
        for (int i = 0; i < settings.length; i += 2) {
            connection = connection.with(settings[i], settings[i + 1]);
        }
        adaptor = new MongoAdaptorProvider().open(connection);
        channel = adaptor.openChannel();
        client = MongoClients.create(url);
        database = client.getDatabase(name);
        raw = database.getCollection("Thing", BsonDocument.class);
    }

    TableDefinition definition() {
        return new TableDefinition(
                table, table.columns(), Set.copyOf(table.primaryKey()), table.uniqueKeys(), List.of(), List.of());
    }

    Store create() {
        channel.createTables(List.of(definition()));
        channel.completeTables(List.of(definition()));
        return this;
    }

    Store holding(String... documents) {
        raw.insertMany(Stream.of(documents).map(BsonDocument::parse).toList());
        return this;
    }

    Attribute attribute(String name) {
        return table.entity().attribute(name);
    }

    Query all() {
        return Query.of(table, table.columns(), Condition.always())
                .withOrders(table.primaryKey().stream().map(Order::by).toList());
    }

    Query where(String name, Object value) {
        return all().withCondition(new Condition.Compare(attribute(name), Operator.EQUAL, value));
    }

    List<Object> column(String name) {
        return channel.select(all().withColumns(List.of(attribute(name)))).toList().stream()
                .map(row -> row[0])
                .toList();
    }

    static Object[] row(Object... values) {
        return values;
    }

    Write insert(Object[]... rows) {
        return Write.insert(table, table.columns(), List.of(rows));
    }

    /** Sets one column, where the key and then some columns have the expected values. */
    Write update(String name, Object value, List<String> compared, Object... expected) {
        List<Attribute> columns = Stream.concat(
                        table.primaryKey().stream(), compared.stream().map(this::attribute))
                .toList();
        return new Write(
                Write.Kind.UPDATE,
                table,
                List.of(attribute(name)),
                columns,
                List.of(new Write.Row(row(value), expected)));
    }

    int save(Write write) {
        channel.begin();
        try {
            int count = channel.write(write);
            channel.commit();
            return count;
        } finally {
            channel.rollback();
        }
    }

    /** Makes the server fail some of this adaptor's commands. */
    AutoCloseable failing(String mode, String data) {
        failPoint(mode, data + ", appName: '" + database.getName() + "'");
        return () -> {
            failPoint("'off'", "");
            endAbandonedTransactions();
        };
    }

    /** One whose commit never arrived would keep the database from being dropped for a minute. */
    private void endAbandonedTransactions() {
        MongoDatabase admin = client.getDatabase("admin");
        admin.aggregate(List.of(
                        Document.parse("{$currentOp: {idleSessions: true}}"),
                        new Document(
                                "$match",
                                new Document("appName", database.getName())
                                        .append("transaction", new Document("$exists", true)))))
                .forEach(session -> admin.runCommand(new Document("killSessions", List.of(session.get("lsid")))));
    }

    private void failPoint(String mode, String data) {
        MongoDatabase admin = client.getDatabase("admin");
        assumeTrue(
                admin.runCommand(Document.parse("{getParameter: 1, enableTestCommands: 1}"))
                        .getBoolean("enableTestCommands"),
                "The server has no fail points");
        admin.runCommand(
                Document.parse("{configureFailPoint: 'failCommand', mode: " + mode + ", data: {" + data + "}}"));
    }

    @Override
    public void close() {
        channel.close();
        adaptor.close();
        client.close();
    }
}
