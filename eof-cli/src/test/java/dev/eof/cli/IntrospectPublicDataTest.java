package dev.eof.cli;

import static dev.eof.cli.ModelFixtures.eof;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.eof.access.Schema;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestServers;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Luis Rocha's Chinook and Max Ogden's csv-spectrum, which are not part of the project. */
class IntrospectPublicDataTest {
    private static final Path DATA = Path.of("../../shared/data");

    @TempDir
    Path folder;

    @BeforeEach
    void needsTheData() {
        assumeTrue(Files.isDirectory(DATA), "the public data is not in ../shared/data");
    }

    @AfterEach
    void forgetThePassword() {
        System.clearProperty("CHINOOK_PASSWORD");
    }

    @ParameterizedTest
    @ValueSource(strings = {"postgresql", "mongodb", "csv"})
    void chinookGoesFromAStoreToATypedFetch(String store) throws Exception {
        String url = switch (store) {
            case "postgresql" -> TestServers.postgresql().newDatabase();
            case "mongodb" -> TestServers.mongodb().newDatabase();
            default -> "csv:" + folder.resolve("files");
        };
        copyChinook(url);
        // A written model names a variable in place of the password.
        System.setProperty("CHINOOK_PASSWORD", url.replaceFirst(".*password=([^&]*).*", "$1"));
        Path model = folder.resolve("chinook.json");
        List<Object> introspect = new ArrayList<>(List.of("introspect", url, "--output", model));
        // Only a database declares its references, and only those within one of the three models.
        List<String> links = store.equals("postgresql")
                ? List.of("Invoice.customerId=Customer")
                : List.of(
                        "Invoice.customerId=Customer",
                        "Album.artistId=Artist",
                        "Track.albumId=Album",
                        "PlaylistTrack.trackId=Track",
                        "PlaylistTrack.playlistId=Playlist");
        links.forEach(link -> introspect.add("--link=" + link));
        assertThat(eof(introspect.toArray()).succeeded().err())
                .contains("Wrote 11 entities")
                .doesNotContain("warning");
        assertThat(eof("check", "--model", model).succeeded().out()).isEmpty();
        Path sources = folder.resolve("sources");
        eof("generate", "--model", model, "--package", "chinook", "--output", sources)
                .succeeded();
        assertThat(GenerateTest.compileAndRun(sources, "ChinookExample", model))
                .isEqualTo(List.of(18, new BigDecimal("0.99"), "Bjørn", 7, 15));
    }

    @Test
    void readsCsvSpectrum() throws IOException {
        Path spectrum = DATA.resolve("csv-spectrum");
        JsonMapper json = new JsonMapper();
        try (Stream<Path> files = Files.list(spectrum.resolve("json"))) {
            assertThat(files).hasSize(11).allSatisfy(expected -> {
                String name = expected.getFileName().toString().replace(".json", "");
                String fetched = eof("fetch", "--url", "csv:" + spectrum.resolve("csvs"), name, "--format=json")
                        .out();
                assertThat(asText(json.readTree(fetched))).isNotEmpty().isEqualTo(asText(json.readTree(expected)));
            });
        }
    }

    /** The expected values are all text. */
    private static List<String> asText(JsonNode rows) {
        return rows.valueStream()
                .flatMap(JsonNode::propertyStream)
                .map(field -> field.getKey() + "="
                        + (field.getValue().isString() ? field.getValue().asString() : field.getValue()))
                .toList();
    }

    private static void copyChinook(String url) {
        List<String> names = List.of("catalog", "sales", "people");
        ModelGroup models = ModelGroup.load(names.stream()
                .map(name -> DATA.resolve("chinook/models/" + name + ".json"))
                .toList());
        for (String name : names) {
            models = models.withUrl(name, "csv:" + DATA.resolve("chinook/csv"));
        }
        try (var coordinator = ObjectStoreCoordinator.open(models)) {
            names.forEach(name -> Schema.of(coordinator, name).copyTo(ConnectionSettings.of(url), (table, rows) -> {}));
        }
    }
}
