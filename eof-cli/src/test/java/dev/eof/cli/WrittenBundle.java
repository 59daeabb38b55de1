package dev.eof.cli;

import static dev.eof.cli.ModelFixtures.createSchemas;
import static dev.eof.cli.ModelFixtures.eof;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestServers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A bundle that a test writes, converts and runs on a database of its own. */
abstract class WrittenBundle {
    private static final String NAME = "{name = name; prototypeName = varchar50; allowsNull = Y;}";

    @TempDir
    Path folder;

    private final List<String> names = new ArrayList<>();
    Path bundle;
    String url;
    String warnings;

    @BeforeEach
    void makeFolder() throws IOException {
        bundle = Files.createDirectory(folder.resolve("Shop.eomodeld"));
        url = "jdbc:h2:mem:" + folder.getFileName() + ";DB_CLOSE_DELAY=-1";
    }

    /** Writes an entity with the attributes id and name. Keys that are given replace the usual ones. */
    void entity(String name, String shown, String attributes, String keys, String... relationships) throws IOException {
        names.add(name);
        Files.writeString(
                bundle.resolve(name + ".plist"),
                "{name = %s; primaryKeyAttributes = (id); classProperties = (%s); attributes = ({name = id; prototypeName = id;}, %s %s); relationships = (%s); %s}"
                        .formatted(
                                name,
                                shown,
                                attributes,
                                NAME,
                                String.join(", ", relationships),
                                (keys.contains("externalName") ? "" : "externalName = " + name + ";") + keys));
    }

    static String number(String name) {
        return "{name = " + name + "; prototypeName = intNumber; allowsNull = Y;},";
    }

    static String link(String name, String destination, String from, String to, String keys) {
        return "{name = %s; destination = %s; joins = ({sourceAttribute = %s; destinationAttribute = %s;}); %s}"
                .formatted(name, destination, from, to, keys);
    }

    void useStore(String store) {
        if (store.equals("sqlite")) {
            url = "jdbc:sqlite:" + folder.resolve("shop.db");
        } else if (!store.equals("h2")) {
            url = (store.equals("mariadb") ? TestServers.mariadb() : TestServers.postgresql()).newDatabase();
        }
    }

    ModelGroup converted() throws IOException {
        Files.writeString(
                bundle.resolve("index.eomodeld"),
                names.stream()
                        .map(name -> "{name = " + name + ";}")
                        .collect(Collectors.joining(", ", "{entities = (", ");}")));
        warnings = eof("convert", bundle, "--output", folder).succeeded().err();
        return ModelGroup.load(folder.resolve("Shop.json")).withConnection("Shop", ConnectionSettings.of(url));
    }

    ModelGroup created() throws IOException {
        ModelGroup models = converted();
        createSchemas(models);
        return models;
    }

    /** The names of the objects that match, which the store and memory must agree on. */
    static String namesOf(EditingContext context, String entity, String text) {
        Qualifier qualifier = Qualifier.parse(text);
        List<EnterpriseObject> found =
                context.fetch(FetchSpecification.of(entity).where(qualifier));
        assertThat(qualifier.filter(context.fetch(FetchSpecification.of(entity))))
                .containsExactlyInAnyOrderElementsOf(found);
        return found.stream()
                .map(object -> (String) object.valueForKey("name"))
                .sorted()
                .collect(Collectors.joining());
    }

    /** Runs statements, and gives the first column of their rows. */
    String sql(String... statements) throws SQLException {
        List<String> values = new ArrayList<>();
        try (Connection connection = DriverManager.getConnection(url);
                Statement statement = connection.createStatement()) {
            for (String each : statements) {
                ResultSet rows = statement.execute(each) ? statement.getResultSet() : null;
                while (rows != null && rows.next()) {
                    values.add(rows.getString(1));
                }
            }
        }
        return String.join(",", values);
    }
}
