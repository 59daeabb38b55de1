package dev.eof.conformance.reliability;

import static org.assertj.core.api.Assertions.assertThat;

import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoDatabase;
import dev.eof.conformance.reliability.Bank.Kind;
import dev.eof.control.ObjectStoreCoordinator;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.bson.Document;

/** Kills a process that is moving money among three stores, again and again, and audits the bank after each kill. */
final class Soak {
    /** Three saves' worth. Killing by the clock alone would seldom meet the short time between two commits. */
    private static final int MOST_COMMITS = 18;

    private static final int LONGEST_DELAY_MILLIS = 10;
    private static final String COMMIT = "commit";
    private static final String REHEARSAL = "rehearsal";

    private final Bank bank;
    private final Path archive;
    private final MongoDatabase mongodb;
    private final Connection postgresql;
    private final Set<String> acknowledged = new HashSet<>();
    private final Random random = new Random(1);

    private Soak(Bank bank, Path archive, MongoDatabase mongodb, Connection postgresql) {
        this.bank = bank;
        this.archive = archive;
        this.mongodb = mongodb;
        this.postgresql = postgresql;
        // MongoDB keeps a dead client's transaction for this long, which by default is a minute.
        mongodb.runCommand(new Document("setParameter", 1).append("transactionLifetimeLimitSeconds", 2));
    }

    /** Takes a number of kills and a scratch folder. */
    public static void main(String[] arguments) throws Exception {
        Bank bank = Bank.create(Files.createDirectory(Path.of(arguments[1], "csv")), Kind.values());
        try (MongoClient mongodb = MongoClients.create(bank.urls().get(1));
                Connection postgresql = DriverManager.getConnection(bank.urls().get(0))) {
            new Soak(bank, Path.of(arguments[1], "classes.jsa"), mongodb.getDatabase("admin"), postgresql)
                    .run(Integer.parseInt(arguments[0]));
        } catch (Exception | AssertionError e) {
            e.printStackTrace();
            System.exit(1);
        }
        // The test servers' threads would keep the process alive.
        System.exit(0);
    }

    private void run(int kills) throws Exception {
        int halves = 0;
        int entries = 0;
        try (Tables tables = new Tables(bank)) {
            Process rehearsal = launch(REHEARSAL);
            begin(rehearsal);
            assertThat(rehearsal.waitFor()).as("the status of the rehearsal").isZero();
            Process next = launch("run1");
            for (int kill = 1; kill <= kills; kill++) {
                runAndKill(next);
                next = kill < kills ? launch("run" + (kill + 1)) : next;
                Await.until("the servers end the dead process's transactions", this::serversAreQuiet);
                entries += tables.entries().isEmpty() ? 0 : 1;
                halves += tables.total() == Bank.OPENING_BALANCE * Bank.ACCOUNTS * 3 ? 0 : 1;
                try (ObjectStoreCoordinator coordinator = bank.open()) {
                    Set<String> lost = new HashSet<>(acknowledged);
                    lost.removeAll(bank.audit(coordinator));
                    assertThat(lost)
                            .as("acknowledged transfers that are missing")
                            .isEmpty();
                    assertThat(tables.entries()).as("unfinished saves").isEmpty();
                }
                if (kill % 10 == 0 || kill == kills) {
                    System.out.printf(
                            "%d kills, total intact after each; %d left a journal entry, %d half a save; %d transfers acknowledged, none lost%n",
                            kill, entries, halves, acknowledged.size());
                }
            }
        }
    }

    /** The process connects, and then waits for a word to begin. */
    private Process launch(String name) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-XX:+UseSerialGC",
                        "-XX:-UsePerfData",
                        // The rehearsal leaves an archive of its classes, from which the others start sooner.
                        (name.equals(REHEARSAL) ? "-XX:ArchiveClassesAtExit=" : "-XX:SharedArchiveFile=") + archive,
                        "-Xlog:disable",
                        "-Dslf4j.internal.verbosity=ERROR",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Victim.class.getName(),
                        name)
                .redirectError(ProcessBuilder.Redirect.INHERIT);
        builder.environment().put("BANK_URLS", String.join("\n", bank.urls()));
        return builder.start();
    }

    private void runAndKill(Process victim) throws Exception {
        try (BufferedReader lines = victim.inputReader()) {
            begin(victim);
            for (int commits = 1 + random.nextInt(MOST_COMMITS); commits > 0; ) {
                String line = lines.readLine();
                assertThat(line).as("the output of the process").isNotNull();
                commits -= hear(line) ? 1 : 0;
            }
            Thread.sleep(random.nextInt(LONGEST_DELAY_MILLIS));
            assertThat(victim.isAlive())
                    .as("the process lives until it is killed")
                    .isTrue();
            // Unlike the process's own method, this leaves its output to be read.
            victim.toHandle().destroyForcibly();
            victim.waitFor();
            lines.lines().forEach(this::hear);
        } finally {
            victim.destroyForcibly();
        }
    }

    private static void begin(Process victim) throws IOException {
        victim.getOutputStream().write(1);
        victim.getOutputStream().flush();
    }

    /** True for a commit. Any other line is an acknowledged transfer. */
    private boolean hear(String line) {
        if (!line.equals(COMMIT)) {
            acknowledged.add(line);
        }
        return line.equals(COMMIT);
    }

    /** A commit that was sent just before the kill may still be on its way, and an audit is not isolated from it. */
    private boolean serversAreQuiet() throws SQLException {
        Document transactions =
                mongodb.runCommand(new Document("serverStatus", 1)).get("transactions", Document.class);
        try (var statement = postgresql.createStatement();
                var writers = statement.executeQuery("SELECT 1 FROM pg_stat_activity WHERE backend_xid IS NOT NULL")) {
            return transactions.get("currentOpen", Number.class).longValue() == 0 && !writers.next();
        }
    }

    /** Prints each commit and each acknowledged transfer. It ends by itself at any failure, or when its parent is gone. */
    static final class Victim {
        private Victim() {}

        public static void main(String[] arguments) throws IOException {
            Bank bank = new Bank(System.getenv("BANK_URLS").lines().toList(), Map.of());
            ObjectStoreCoordinator coordinator = bank.open();
            bank.places().forEach(place -> coordinator.storeForModel("bank" + place));
            if (System.in.read() < 0) {
                System.exit(1);
            }
            if (arguments[0].equals(REHEARSAL)) {
                coordinator.transaction(context -> bank.transfer(context, REHEARSAL, new Random(1)));
                System.exit(0);
            }
            coordinator.onRequest(request -> {
                if (request.statement().equals(COMMIT)) {
                    System.out.println(COMMIT);
                }
            });
            Tellers tellers = new Tellers(coordinator, (transfer, failure) -> {
                if (failure != null) {
                    failure.printStackTrace();
                    System.exit(1);
                }
                System.out.println(transfer);
            });
            tellers.add(arguments[0], 2, bank::transfer);
            System.in.readAllBytes();
            System.exit(1);
        }
    }
}
