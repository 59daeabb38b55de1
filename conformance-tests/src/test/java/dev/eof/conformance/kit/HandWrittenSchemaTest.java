package dev.eof.conformance.kit;

import com.mongodb.ConnectionString;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoDatabase;
import com.mongodb.client.model.Collation;
import com.mongodb.client.model.CollationStrength;
import com.mongodb.client.model.CreateCollectionOptions;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Nested;

/** The kit on tables that were made without EOF, the way their stores' users ordinarily make them. */
class HandWrittenSchemaTest {
    abstract static class On extends KitOnStore {
        On(TestStore store) {
            super(store, "hand-written " + store.name());
        }

        @Override
        protected String newStore(Path folder) {
            String url = store.newUrl();
            try {
                switch (store) {
                    case MONGODB -> createCollections(url);
                    case CSV -> createFiles(Path.of(url.substring("csv:".length())));
                    default -> runScript(url, store.name().toLowerCase(Locale.ROOT) + ".sql");
                }
            } catch (IOException | SQLException e) {
                throw new IllegalStateException(e);
            }
            return url;
        }

        @Override
        protected void createTables(ObjectStoreCoordinator coordinator) {}
    }

    private static void runScript(String url, String name) throws IOException, SQLException {
        try (InputStream script = HandWrittenSchemaTest.class.getResourceAsStream(name);
                Connection connection = DriverManager.getConnection(url);
                Statement statement = connection.createStatement()) {
            for (String sql : new String(script.readAllBytes(), StandardCharsets.UTF_8).split(";\\R")) {
                statement.execute(sql);
            }
        }
    }

    /** No indexes, and a default collation that is blind to case and accents. */
    private static void createCollections(String url) {
        Collation blind = Collation.builder()
                .locale("en")
                .collationStrength(CollationStrength.PRIMARY)
                .build();
        try (MongoClient client = MongoClients.create(url)) {
            MongoDatabase database = client.getDatabase(new ConnectionString(url).getDatabase());
            for (String name : List.of("Owner", "Label", "Item", "Part", "order")) {
                database.createCollection(name, new CreateCollectionOptions().collation(blind));
            }
        }
    }

    /** As a spreadsheet exports them: a byte-order mark, semicolons, CRLF and headers for people. */
    private static void createFiles(Path folder) throws IOException {
        Files.createDirectories(folder);
        Map<String, String> headers = Map.of(
                "Owner", "Name;ID;Score;Boss ID",
                "Label", "Code;Name",
                "Item",
                        "ID;Unmapped;Owner ID;Label Code;Text;Note;Whole;Big;Price;Amount;Any Decimal;Ratio;Flag;Born;"
                                + "Clock;Moment;Stamp;Any Instant;Token;Content;Reference;Tags;Place",
                "Part", "Item ID;Code;Quantity",
                "order", "ID;Group;\"it's \"\"so\"\"; --\";Version");
        for (Map.Entry<String, String> file : headers.entrySet()) {
            Files.writeString(folder.resolve(file.getKey() + ".csv"), "\ufeff" + file.getValue() + "\r\n");
        }
    }

    @Nested
    class H2 extends On {
        H2() {
            super(TestStore.H2);
        }
    }

    @Nested
    class Sqlite extends On {
        Sqlite() {
            super(TestStore.SQLITE);
        }
    }

    @Nested
    class Postgresql extends On {
        Postgresql() {
            super(TestStore.POSTGRESQL);
        }
    }

    @Nested
    class Mariadb extends On {
        Mariadb() {
            super(TestStore.MARIADB);
        }
    }

    @Nested
    class Mongodb extends On {
        Mongodb() {
            super(TestStore.MONGODB);
        }
    }

    @Nested
    class Csv extends On {
        Csv() {
            super(TestStore.CSV);
        }
    }
}
