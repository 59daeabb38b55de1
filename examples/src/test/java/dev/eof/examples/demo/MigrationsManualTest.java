package dev.eof.examples.demo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.Migration;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Takes a store through the three models of the manual's page on migrations, and compares what the page says is printed. */
class MigrationsManualTest {
    @TempDir
    Path folder;

    @Test
    void threeVersions() throws IOException {
        try (ObjectStoreCoordinator coordinator = open(0)) {
            List<String> log = new ArrayList<>();
            for (Migration.Step step : Migration.of(coordinator).run()) {
                log.add(step.description());
            }
            assertThat(log).anyMatch(line -> line.contains("Plant"));
            coordinator.transaction(context -> context.upsertAll(
                    "Plant",
                    Stream.of(Map.of("id", 1, "name", "Basil", "height", "40"), Map.of("id", 2, "height", "tall")),
                    "id"));
        }
        try (ObjectStoreCoordinator coordinator = open(1)) {
            assertThat(Migration.of(coordinator).script())
                    .isEqualTo(blocks("sql").get(0).lines().toList());
            Migration.of(coordinator).run();
        }
        try (ObjectStoreCoordinator earlier = open(1);
                ObjectStoreCoordinator coordinator = open(2)) {
            assertThatThrownBy(Migration.of(coordinator)::run)
                    .hasMessage(blocks("text").get(0).strip());
            earlier.transaction(
                    context -> context.find("Plant", 2).orElseThrow().takeValueForKey("90", "height"));
            Migration.of(coordinator).run();
            coordinator.transaction(context -> {
                EnterpriseObject basil = context.find("Plant", 1).orElseThrow();
                assertThat(Stream.of("title", "height", "stock").map(basil::valueForKey))
                        .containsExactly("Basil", 40, 0);
            });
        }
    }

    private ObjectStoreCoordinator open(int version) throws IOException {
        return ObjectStoreCoordinator.open(ModelGroup.parse(blocks("json").get(version))
                .withUrl("nursery", "jdbc:h2:" + folder.resolve("nursery")));
    }

    private static List<String> blocks(String language) throws IOException {
        return Pattern.compile("(?s)```" + language + "\n(.*?)```")
                .matcher(Files.readString(Path.of("../docs/migrations.md")))
                .results()
                .map(block -> block.group(1))
                .toList();
    }
}
