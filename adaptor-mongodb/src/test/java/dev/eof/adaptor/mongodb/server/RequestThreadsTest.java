package dev.eof.adaptor.mongodb.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.adaptor.mongodb.server.RequestThreads.Rank;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class RequestThreadsTest {
    @Test
    void aRequestForALingeringThreadIsNeitherLostNorKeptBehindAnother() throws Exception {
        RequestThreads threads = new RequestThreads(3);
        try {
            for (int i = 0; i < 500; i++) {
                CompletableFuture<Boolean> second = new CompletableFuture<>();
                CompletableFuture<Boolean> first = new CompletableFuture<>();
                threads.submit(Rank.FIRST, () -> first.complete(second.join()));
                threads.submit(i % 2 == 0 ? Rank.FIRST : Rank.FOLLOWING, () -> second.complete(true));
                assertThat(first.get(30, TimeUnit.SECONDS)).isTrue();
            }
        } finally {
            threads.stop();
        }
    }

    @Test
    void aBusyWaitThatFailsIsSeldomTriedAgain() {
        BusyWait wait = new BusyWait(Duration.ofNanos(200_000));
        AtomicInteger looks = new AtomicInteger();
        int tries = 0;
        for (int i = 0; i < 10_100; i++) {
            looks.set(0);
            wait.until(() -> looks.incrementAndGet() < 0);
            tries += Math.min(1, looks.get());
        }
        assertThat(tries).isBetween(2, 51);
    }
}
