package dev.eof.conformance.fetching;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.GlobalID;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Fetches that are large enough to share repeated values, and to grow the tables of objects and snapshots past a page. */
class LargeFetchTest {
    private static final int ROWS = 30_000;
    private static final String MODEL = """
            {"name": "notes", "entities": [{"name": "Note", "primaryKey": ["id"], "attributes": [
              {"name": "id", "type": "long"}, {"name": "text", "type": "string"}, {"name": "size", "type": "long"}]}]}""";

    /** "Aa" and "BB" have one hash code, and so do these two numbers. */
    private static final List<String> TEXTS = List.of("Aa", "BB", "other");

    private static final List<Long> SIZES = List.of(1000L, 1000L << 32);

    @ParameterizedTest
    @ValueSource(longs = {1, 128, 1L << 33})
    void everyRowKeepsItsValuesAndItsOneObject(long stride, @TempDir Path folder) throws IOException {
        Files.write(
                folder.resolve("Note.csv"),
                Stream.concat(
                                Stream.of("id,text,size"),
                                IntStream.range(0, ROWS)
                                        .mapToObj(i -> i * stride + "," + TEXTS.get(i % 3) + "," + SIZES.get(i % 2)))
                        .toList());
        try (var coordinator =
                        ObjectStoreCoordinator.open(ModelGroup.parse(MODEL).withUrl("notes", "csv:" + folder));
                var context = coordinator.newEditingContext()) {
            List<EnterpriseObject> notes = context.fetch(FetchSpecification.of("Note"));
            assertThat(notes).hasSize(ROWS);
            for (int i = 0; i < ROWS; i++) {
                assertThat(notes.get(i).valueForKey("text")).isEqualTo(TEXTS.get(i % 3));
                assertThat(notes.get(i).valueForKey("size")).isEqualTo(SIZES.get(i % 2));
                assertThat(context.objectForGlobalID(GlobalID.of("Note", i * stride)))
                        .isSameAs(notes.get(i));
            }
            assertThat(notes.get(20_000).valueForKey("text"))
                    .isSameAs(notes.get(20_003).valueForKey("text"));
        }
    }
}
