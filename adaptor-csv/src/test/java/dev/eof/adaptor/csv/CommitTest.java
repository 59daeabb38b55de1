package dev.eof.adaptor.csv;

import static dev.eof.adaptor.csv.Store.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.eof.adaptor.csv.folder.Commit;
import dev.eof.api.LockException;
import dev.eof.api.StoreException;
import dev.eof.api.model.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A save of two files, stopped or failed before each of its steps. */
class CommitTest {
    private static final Table A = Store.table("A", "id:int", "n:int");
    private static final Table B = Store.table("B", "id:int", "n:int");

    @TempDir
    Path root;

    private Path folder;

    @BeforeEach
    void writeFiles() throws IOException {
        folder = Files.createDirectories(root.resolve("live"));
        Files.writeString(folder.resolve("A.csv"), "id,n\n1,0\n");
        Files.writeString(folder.resolve("B.csv"), "id,n\n1,0\n");
    }

    private static void saveBoth(Store store) {
        store.save(() -> List.of(A, B).forEach(table -> store.update(table, 1, 1, 1)));
    }

    /** What a new reader sees: 00 before the save, 11 after it. */
    private static String state(Path folder) {
        try (Store store = new Store(folder)) {
            return "" + store.rows(A).get(0).get(1) + store.rows(B).get(0).get(1);
        }
    }

    /** The folder as a crash before each step would leave it. */
    private List<Path> crashes() {
        List<Path> copies = new ArrayList<>();
        try (Store store = new Store(folder, () -> copies.add(copy(root.resolve("crash" + copies.size()))))) {
            saveBoth(store);
        }
        return copies;
    }

    private Path copy(Path to) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.toList()) {
                Files.copy(file, to.resolve(folder.relativize(file)));
            }
        }
        return to;
    }

    @Test
    void aCrashLeavesTheSaveWholeOrAbsent() {
        List<Path> crashes = crashes();
        assertThat(crashes).map(CommitTest::state).containsExactly("00", "00", "00", "00", "11", "11", "11");
        assertThat(crashes.get(4).resolve("B.csv")).hasContent("id,n\n1,1");
        for (Path crash : crashes) {
            try (Store store = new Store(crash)) {
                store.save(() -> {});
            }
            assertThat(crash.resolve(".eof").toFile().list()).containsExactlyInAnyOrder("gate", "lock");
        }
    }

    @Test
    void aReaderNeverSeesHalfASave() {
        List<String> seen = new ArrayList<>();
        try (Store store = new Store(folder, () -> seen.add(state(folder)))) {
            saveBoth(store);
        }
        assertThat(seen).containsExactly("00", "00", "00", "00", "11", "11", "11");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3, 4, 5, 6})
    void aFailingDiskLosesNothing(int failingStep) {
        AtomicInteger step = new AtomicInteger();
        Commit.Observer disk = () -> {
            if (step.getAndIncrement() == failingStep) {
                throw new IOException("No space left on device");
            }
        };
        try (Store store = new Store(folder, disk)) {
            if (failingStep < 4) {
                assertThatThrownBy(() -> saveBoth(store))
                        .isInstanceOf(StoreException.class)
                        .hasMessageContaining("No space");
                assertThat(state(folder)).isEqualTo("00");
                assertThat(folder.resolve(".eof").toFile().list()).containsExactlyInAnyOrder("gate", "lock");
            }
            saveBoth(store);
        }
        assertThat(state(folder)).isEqualTo("11");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3})
    void anEditDuringTheCommitIsKept(int editingStep) {
        AtomicInteger step = new AtomicInteger();
        Commit.Observer editor = () -> {
            if (step.getAndIncrement() == editingStep) {
                Files.writeString(folder.resolve("B.csv"), "id,n\n1,7\n");
            }
        };
        try (Store store = new Store(folder, editor)) {
            assertThatThrownBy(() -> saveBoth(store))
                    .isInstanceOf(LockException.class)
                    .hasMessageContaining("B.csv");
        }
        assertThat(state(folder)).isEqualTo("07");
    }

    @Test
    void anEditAfterACrashIsKeptAndReported() throws IOException {
        Path crash = crashes().get(5);
        Files.writeString(crash.resolve("B.csv"), "id,n\n1,7\n");
        try (Store store = new Store(crash)) {
            assertThat(store.rows(A)).containsExactly(row(1, 1));
            assertThatThrownBy(store.channel::begin).hasMessageContaining("B.csv was edited");
            String message = catchThrowableOfType(StoreException.class, () -> store.rows(B))
                    .getMessage();
            Path kept = Path.of(message.replaceAll(".* is in (.*\\.tmp)\\..*", "$1"));
            assertThat(kept).hasContent("id,n\n1,1");
            Files.delete(kept);
        }
        assertThat(state(crash)).isEqualTo("17");
    }

    @Test
    void aRecordOfAnotherVersionIsLeftAlone() throws IOException {
        Path record = Files.writeString(
                Files.createDirectory(folder.resolve(".eof")).resolve("commit"), "eof-csv-commit 2\n");
        assertThatThrownBy(() -> state(folder)).hasMessageContaining("newer version");
        assertThat(record).exists();
    }
}
