package dev.eof.adaptor.csv;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.eof.api.LockException;
import dev.eof.api.StoreException;
import dev.eof.api.model.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LockingTest {
    private static final Table COUNTER = Store.table("Counter", "id:int", "n:int");
    private static final int SAVES = 40;

    @TempDir
    Path folder;

    /** The other process: it counts, or with a second argument only tries the lock. */
    public static void main(String[] arguments) {
        if (arguments.length == 1) {
            count(Path.of(arguments[0]));
            return;
        }
        try (Store store = new Store(Path.of(arguments[0]), "lockTimeout=50ms")) {
            store.channel.begin();
        } catch (LockException e) {
            System.exit(3);
        }
    }

    private static void count(Path folder) {
        try (Store store = new Store(folder, "lockTimeout=1m")) {
            for (int i = 0; i < SAVES; i++) {
                store.save(() -> store.update(
                        COUNTER, 1, 1, (Integer) store.rows(COUNTER).get(0).get(1) + 1));
            }
        }
    }

    private Process start(String... more) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                getClass().getName(),
                folder.toString()));
        command.addAll(List.of(more));
        return new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
    }

    @Test
    void aFailedAttemptInThisProcessDoesNotFreeTheLockForOthers() throws Exception {
        try (Store holder = new Store(folder, "lockTimeout=20ms");
                Store rival = new Store(folder, "lockTimeout=20ms")) {
            holder.channel.begin();
            assertThat(catchThrowableOfType(LockException.class, rival.channel::begin)
                            .isTimeout())
                    .isTrue();
            assertThatThrownBy(holder.adaptor.openChannel()::begin).hasMessageContaining("lockTimeout");
            assertThat(start("try").waitFor()).isEqualTo(3);
            holder.channel.rollback();
            rival.channel.begin();
        }
    }

    @Test
    void threadsAndProcessesLoseNoUpdate() throws Exception {
        Path file = Files.writeString(folder.resolve("Counter.csv"), "id,n\n1,100\n");
        Process process = start();
        while (process.isAlive() && Files.readString(file).endsWith(",100\n")) {
            Thread.sleep(5);
        }
        CompletableFuture<Void> thread = CompletableFuture.runAsync(() -> count(folder));
        count(folder);
        thread.get();
        assertThat(process.waitFor()).isZero();
        assertThat(file).hasContent("id,n\n1," + (100 + 3 * SAVES));
    }

    @Test
    void anInterruptEndsTheWait() {
        try (Store holder = new Store(folder);
                Store rival = new Store(folder)) {
            holder.channel.begin();
            Thread.currentThread().interrupt();
            assertThatThrownBy(rival.channel::begin)
                    .isInstanceOf(StoreException.class)
                    .hasMessageContaining("Interrupted");
            assertThat(Thread.interrupted()).isTrue();
        }
    }
}
