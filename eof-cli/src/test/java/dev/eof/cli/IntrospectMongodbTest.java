package dev.eof.cli;

import static dev.eof.cli.ModelFixtures.create;
import static dev.eof.cli.ModelFixtures.only;
import static dev.eof.cli.ModelFixtures.step;
import static org.assertj.core.api.Assertions.assertThat;

import com.mongodb.ConnectionString;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoDatabase;
import com.mongodb.client.model.IndexOptions;
import dev.eof.access.ModelCheck;
import dev.eof.access.introspection.Introspection;
import dev.eof.access.introspection.Introspector;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestServers;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.bson.Document;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class IntrospectMongodbTest {
    private final String url = TestServers.mongodb().newDatabase();
    private final MongoClient client = MongoClients.create(url);
    private final MongoDatabase database = client.getDatabase(new ConnectionString(url).getDatabase());

    @AfterEach
    void close() {
        client.close();
    }

    @Test
    void mapsNestedFieldsArraysAndLinks() {
        insert("tags", "{_id: 1, label: 'red'}", "{_id: 2, label: 'blue'}");
        insert("blog_posts", """
                {title: 'A', score: 1, odd: 1, tag_ids: [2, 1], author: {first_name: 'Ada', 'a.b': 1},
                 comments: [{text: 'hi', at: {$date: '2024-01-31T13:45:00Z'}}]}""", "{title: 'B', score: 1.5, odd: 'x', nothing: null, tag_ids: [], grid: [[1]]}");
        Introspection blog = Introspector.of("blog", ConnectionSettings.of(url))
                .link("blog_posts.tag_ids=tags")
                .introspect();
        assertThat(blog.entity("blog_posts").attributes())
                .extracting(attribute -> attribute.name() + " " + attribute.type())
                .containsExactly(
                        "id objectId",
                        "title string",
                        "score double",
                        "odd string",
                        "tagIds list",
                        "author embedded",
                        "comments list",
                        "nothing any",
                        "grid any");
        assertThat(blog.warnings())
                .extracting(warning -> warning.split(" ")[2])
                .containsExactly("odd", "nothing", "grid");
        step(blog.modelGroup(), context -> {
            EnterpriseObject post = only(context, "BlogPosts", "author.firstName = 'Ada' and tags.label = 'red'");
            assertThat(post.valueForKeyPath("tags.label")).isEqualTo(List.of("blue", "red"));
            post.takeValueForKey(List.of(Map.of("at", Instant.parse("2025-01-01T00:00:00.123456Z"))), "comments");
            create(context, "BlogPosts", "title", "C");
        });
        step(
                blog.modelGroup(),
                context -> assertThat(only(context, "Tags", "label = 'red'").valueForKeyPath("blogPosts.title"))
                        .isEqualTo(List.of("A")));
        assertThat(database.getCollection("blog_posts")
                        .countDocuments(Document.parse("{odd: 1, 'comments.at': {$date: '2025-01-01T00:00:00.123Z'}}")))
                .isOne();

        database.getCollection("tags").deleteOne(Document.parse("{_id: 2}"));
        try (var coordinator = ObjectStoreCoordinator.open(blog.modelGroup())) {
            ModelCheck check = ModelCheck.run(coordinator);
            assertThat(check.errors())
                    .singleElement()
                    .asString()
                    .startsWith("BlogPosts.tagIds: 1 reference")
                    .endsWith("has 2.");
            assertThat(check.warnings()).isEmpty();
        }
    }

    @Test
    void choosesKeys() {
        insert("artists", "{artist_id: 1, email: 'a'}");
        insert("users", "{email: 'a', name: 'Ada'}");
        insert("visits", "{_id: {page: 'home', day: 3}, count: 7}");
        database.getCollection("artists")
                .createIndex(Document.parse("{artist_id: 1}"), new IndexOptions().unique(true));
        database.getCollection("users").createIndex(Document.parse("{email: 1}"), new IndexOptions().unique(true));
        database.createView("names", "users", List.of(Document.parse("{$project: {_id: 0, name: 1}}")));
        database.createCollection("empty");
        database.createCollection("EO_KEY_CLAIMS");
        Introspection found = Introspector.of("m", ConnectionSettings.of(url)).introspect();
        assertThat(found.modelGroup().entities())
                .extracting(entity -> entity.primaryKey().toString())
                .containsExactly(
                        "[Artists.artistId]",
                        "[Empty.id]",
                        "[Names.rowKey]",
                        "[Users.id]",
                        "[Visits.idPage, Visits.idDay]");
        assertThat(found.warnings()).hasSize(2).first().asString().startsWith("empty has only an id");
        step(
                found.modelGroup(),
                context -> assertThat(
                                context.find("Visits", "home", 3).orElseThrow().valueForKey("count"))
                        .isEqualTo(7));
    }

    @Test
    void samplesTheOldestAndTheNewest() {
        insert("things", "{_id: 1, old: 1}", "{_id: 2, middle: 1}", "{_id: 3, young: 1}");
        assertThat(Introspector.of("m", ConnectionSettings.of(url).with("sampleSize", "2"))
                        .introspect()
                        .entity("things")
                        .attributes())
                .extracting(Attribute::name)
                .containsExactly("id", "old", "young");
    }

    private void insert(String collection, String... documents) {
        database.getCollection(collection)
                .insertMany(Stream.of(documents).map(Document::parse).toList());
    }
}
