package dev.eof.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.mongodb.ConnectionString;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import dev.eof.testing.TestServers;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The tool migrates more data than its heap holds. The rows are wide, so that few of them make that much. */
class SmallHeapMigrationTest {
    private static final int ROWS = 4000;
    private static final String TEXT = "x".repeat(20_000);
    private static final String MODEL = """
            {"name": "m", "entities": [{"name": "note", "primaryKey": ["id"], "attributes": [
              {"name": "id", "externalName": "_id", "type": "int"},
              {"name": "text", "type": "string", "renamedFrom": "body"},
              {"name": "code", "type": "int", "unique": true, "renamedFrom": "number"},
              {"name": "rating", "type": "int", "default": 3}]}]}""";

    @TempDir
    Path folder;

    @Test
    void aFile() throws IOException, InterruptedException {
        Path file = folder.resolve("note.csv");
        try (Writer out = Files.newBufferedWriter(file)) {
            out.write("_id,number,body\n");
            for (int id = 0; id < ROWS; id++) {
                out.write(id + "," + id + "," + TEXT + "\n");
            }
        }
        migrate("csv:" + folder);
        try (Stream<String> lines = Files.lines(file)) {
            assertThat(lines.filter(line -> line.equals("_id,code,text,rating") || line.endsWith(TEXT + ",3"))
                            .count())
                    .isEqualTo(ROWS + 1);
        }
    }

    @Test
    void aCollection() throws IOException, InterruptedException {
        String url = TestServers.mongodb().newDatabase();
        try (MongoClient client = MongoClients.create(url)) {
            MongoCollection<Document> notes =
                    client.getDatabase(new ConnectionString(url).getDatabase()).getCollection("note");
            notes.insertMany(IntStream.range(0, ROWS)
                    .mapToObj(id -> new Document("_id", id).append("number", id).append("body", TEXT))
                    .toList());
            migrate(url);
            assertThat(notes.countDocuments(Document.parse("{code: {$gte: 0}, rating: 3, body: null}")
                            .append("text", TEXT)))
                    .isEqualTo(ROWS);
            notes.drop();
        }
    }

    private void migrate(String url) throws IOException, InterruptedException {
        Process tool = ModelFixtures.startInHeapOf(
                64,
                "migrate",
                "--model=" + Files.writeString(folder.resolve("m.json"), MODEL),
                "--connection=m=" + url);
        List<String> output = tool.inputReader().lines().toList();
        assertThat(tool.waitFor()).as("%s", output).isZero();
    }
}
