package dev.eof.conformance.fetching;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.RequestListener;
import dev.eof.api.StoreRequest;
import dev.eof.conformance.support.Employee;
import dev.eof.conformance.support.GraphTest;
import dev.eof.conformance.support.OnEveryStore;
import dev.eof.testing.TestStore;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.StreamHandler;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ObservingTest extends GraphTest {
    @OnEveryStore
    void aListenerSeesValuesOnlyOnRequest(TestStore store) {
        openCompany(store);
        List<StoreRequest> withValues = new ArrayList<>();
        coordinator.onRequest(new RequestListener() {
            @Override
            public void requestEnded(StoreRequest request) {
                withValues.add(request);
            }

            @Override
            public boolean wantsValues() {
                return true;
            }
        });
        employee("Ann").set(Employee.NAME, "Anna");
        context.saveChanges();
        assertThat(requests).extracting(StoreRequest::rows).containsExactly(1L, 1L, 0L);
        assertThat(requests.toString()).contains("staff", "Employee", "commit").doesNotContain("Ann");
        assertThat(withValues.toString()).contains("Ann", "Anna");
    }

    @Test
    void requestsReachTheLoggerAndTheFlightRecorder(@TempDir Path folder) throws IOException {
        openCompany(TestStore.H2);
        List<String> logged = new ArrayList<>();
        Logger logger = Logger.getLogger("dev.eof.requests");
        Handler handler = new StreamHandler() {
            @Override
            public synchronized void publish(LogRecord entry) {
                logged.add(entry.getMessage());
            }
        };
        logger.addHandler(handler);
        logger.setLevel(Level.FINE);
        try (Recording recording = new Recording()) {
            recording.enable("dev.eof.StoreRequest");
            recording.start();
            context.fetch(Employee.all());
            recording.stop();
            recording.dump(folder.resolve("requests.jfr"));
        } finally {
            logger.setLevel(null);
            logger.removeHandler(handler);
        }
        assertThat(logged).singleElement().asString().contains("Employee", "4 rows");
        assertThat(RecordingFile.readAllEvents(folder.resolve("requests.jfr")))
                .filteredOn(event -> event.getEventType().getName().equals("dev.eof.StoreRequest"))
                .extracting(event -> event.getLong("rows"))
                .containsExactly(4L);
    }

    @Test
    void aContextLetsGoOfCleanObjectsButNotOfEditedOnes() throws InterruptedException {
        openCompany(TestStore.H2);
        List<WeakReference<Employee>> streamed =
                context.stream(Employee.all()).map(WeakReference::new).toList();
        employee("Bob").set(Employee.SALARY, money(1));
        for (int i = 0; i < 100 && streamed.get(0).get() != null; i++) {
            System.gc();
            Thread.sleep(10);
        }
        assertThat(streamed.get(0).get()).isNull();
        assertThat(employee("Bob").get(Employee.SALARY)).isEqualTo(money(1));
    }
}
