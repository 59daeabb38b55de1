package dev.eof.spring;

import static org.assertj.core.api.Assertions.assertThat;

import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoDatabase;
import dev.eof.api.EnterpriseObject;
import java.io.BufferedReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.bson.Document;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.core.env.Environment;

/**
 * Kills a process inside an annotated method that has written through JdbcTemplate, EOF's SQL and EOF's MongoDB. With
 * {@code -Deof.kills=all} it does so after every request of the transaction in turn, which takes some minutes.
 */
class KillTest {
    private static final String STOPPED = "stopped";
    private static final String FINISHED = "finished";

    private final Shop shop = Shop.Stores.POSTGRESQL_AND_MONGODB.emptyShop();
    private final String ordersUrl = shop.beans.getEnvironment().getRequiredProperty("eof.connections.orders.url");
    private final String victimsName = UUID.randomUUID().toString();

    /** MongoDB would keep a victim's undecided transaction for a minute, and its database could not be dropped till then. */
    @AfterEach
    void endTheVictimsTransactions() {
        try (MongoClient client = MongoClients.create(ordersUrl)) {
            MongoDatabase admin = client.getDatabase("admin");
            admin.aggregate(List.of(
                            Document.parse("{$currentOp: {idleSessions: true}}"),
                            Document.parse("{$match: {appName: '" + victimsName + "', transaction: {$exists: true}}}")))
                    .forEach(session -> admin.runCommand(new Document("killSessions", List.of(session.get("lsid")))));
        }
    }

    @Test
    void beforeTheDecisionLeavesNothing() throws Exception {
        assertThat(kill("method", true)).isTrue();
        assertThat(survivorsOf("method")).isZero();
    }

    @Test
    void afterTheDecisionLeavesAllOnceRecovered() throws Exception {
        assertThat(kill("decided", true)).isTrue();
        assertThat(survivorsOf("decided")).isEqualTo(3);
        assertThat(shop.stored("Order", "quantity")).containsExactlyInAnyOrder(1, 2);
    }

    @Test
    void whileTheJournalIsTidiedLeavesAllAndDoesNotHoldUpRecovery() throws Exception {
        assertThat(kill("tidying", false)).isTrue();
        assertThat(survivorsOf("tidying")).isEqualTo(3);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    @EnabledIfSystemProperty(named = "eof.kills", matches = "all", disabledReason = "A long run needs -Deof.kills=all")
    void atAnyRequestLeavesAllOrNothing(boolean savesInside) throws Exception {
        List<Integer> outcomes = new ArrayList<>();
        for (int request = 1; kill(savesInside + "-" + request, savesInside); request++) {
            outcomes.add(survivorsOf(savesInside + "-" + request));
            endTheVictimsTransactions();
        }
        System.out.println("Rows left after each kill: " + outcomes);
        assertThat(outcomes).containsOnly(0, 3).isSorted();
    }

    private int survivorsOf(String name) {
        shop.coordinator.recover();
        return Collections.frequency(shop.everything(), name);
    }

    /** False if the transaction ended before it came to the point. */
    private boolean kill(String point, boolean savesInside) throws Exception {
        Environment settings = shop.beans.getEnvironment();
        ProcessBuilder command = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-XX:+UseSerialGC",
                        Victim.class.getName(),
                        point,
                        Boolean.toString(savesInside))
                .redirectError(ProcessBuilder.Redirect.DISCARD);
        command.environment().put("CLASSPATH", System.getProperty("java.class.path"));
        command.environment().put("PRODUCTS", settings.getRequiredProperty("spring.datasource.url"));
        command.environment()
                .put("ORDERS", ordersUrl + (ordersUrl.contains("?") ? "&" : "?") + "appName=" + victimsName);
        Process victim = command.start();
        try (BufferedReader output = victim.inputReader()) {
            String said = output.lines()
                    .filter(Set.of(STOPPED, FINISHED)::contains)
                    .findFirst()
                    .orElseThrow(() -> new AssertionError("The process failed before " + point));
            victim.destroyForcibly().waitFor();
            return said.equals(STOPPED);
        } finally {
            victim.destroyForcibly();
        }
    }

    /** Runs the transaction up to a point, whose name it gives to the rows, and waits there to be killed. */
    static final class Victim {
        public static void main(String[] arguments) throws Exception {
            String point = arguments[0];
            Shop shop = Shop.start(System.getenv("PRODUCTS"), System.getenv("ORDERS"), "eof.schema=none");
            // The first save to several stores sets up the journal, with commits of its own.
            shop.run(() -> shop.writeAll("before " + point));
            Thread main = Thread.currentThread();
            AtomicInteger requests = new AtomicInteger();
            AtomicBoolean journalled = new AtomicBoolean();
            shop.coordinator.onRequest(request -> {
                if (Thread.currentThread() == main) {
                    journalled.compareAndSet(
                            false, request.statement().toUpperCase(Locale.ROOT).matches("INSERT.*SAVE_JOURNAL.*"));
                    stopIf(point.equals("tidying") && request.statement().matches("(?is).*delete.*SAVE_MARKER.*"));
                    stopIf(point.endsWith("-" + requests.incrementAndGet()));
                    stopIf(point.equals("decided")
                            && journalled.get()
                            && request.statement().equals("commit"));
                }
            });
            shop.beans.getBean(Shop.Methods.class).required(() -> {
                shop.note(point);
                EnterpriseObject order = shop.order(point);
                order.takeValueForKey(shop.product(point), "product");
                if (Boolean.parseBoolean(arguments[1])) {
                    shop.context().saveChanges();
                }
                stopIf(point.equals("method"));
                order.takeValueForKey(2, "quantity");
                return true;
            });
            System.out.println(FINISHED);
            shop.close();
        }

        private static void stopIf(boolean isThere) {
            if (isThere) {
                System.out.println(STOPPED);
                Shop.pause(60_000);
                Runtime.getRuntime().halt(1);
            }
        }
    }
}
