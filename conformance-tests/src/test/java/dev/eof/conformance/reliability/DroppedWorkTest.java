package dev.eof.conformance.reliability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.LockException;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.logging.Logger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Streams and locks that a program forgets are released. */
class DroppedWorkTest {
    private static final FetchSpecification<EnterpriseObject> VISITS = FetchSpecification.of("Visit0");
    private static final int ROWS = 1500;

    private final Logger logger = Logger.getLogger("dev.eof");
    private final Queue<String> warnings = new ConcurrentLinkedQueue<>();

    /** A select is reported when its cursor closes. */
    private final AtomicInteger endedSelects = new AtomicInteger();

    private Bank bank;
    private ObjectStoreCoordinator coordinator;

    private void open(TestStore store) {
        bank = Bank.create(List.of(store.newUrl())).with("lockTimeout", "100ms");
        coordinator = bank.open();
        coordinator.transaction(context -> IntStream.range(0, ROWS).forEach(i -> Bank.visit(context, 0, "visit")));
        coordinator.onRequest(request -> endedSelects.incrementAndGet());
        logger.setFilter(record -> !warnings.add(record.getMessage()));
    }

    @AfterEach
    void close() {
        logger.setFilter(null);
        if (coordinator != null) {
            coordinator.close();
        }
    }

    @Test
    void aContextClosesTheStreamsOfThoseNestedInIt() {
        open(TestStore.H2);
        EditingContext parent = coordinator.newEditingContext();
        EditingContext child = parent.newChildContext();
        List<Iterator<EnterpriseObject>> streams = Stream.of(parent, child, child.newChildContext())
                .map(context -> context.stream(VISITS).iterator())
                .toList();
        streams.forEach(Iterator::next);
        child.close();
        assertThat(endedSelects).hasValue(2);
        assertThat(streams.get(0)).toIterable().hasSize(ROWS - 1);
    }

    @ParameterizedTest
    @EnumSource(names = {"POSTGRESQL", "MONGODB", "CSV"})
    void aDroppedStreamIsClosedAndOneInUseIsNot(TestStore store) throws Exception {
        open(store);
        try (EditingContext context = coordinator.newEditingContext();
                Stream<EnterpriseObject> closedLater = context.stream(VISITS)) {
            closedLater.findFirst().orElseThrow();
            Iterator<EnterpriseObject> inUse = context.stream(VISITS).iterator();
            inUse.next();
            context.stream(VISITS).findFirst().orElseThrow();
            coordinator.newEditingContext().stream(VISITS).findFirst().orElseThrow();

            Await.until("the dropped streams are closed", () -> {
                System.gc();
                return endedSelects.get() >= 2;
            });
            assertThat(warnings)
                    .filteredOn(text -> text.startsWith("A stream of Visit0 was dropped"))
                    .hasSize(2);
            assertThat(inUse).toIterable().hasSize(ROWS - 1);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"SQLITE", "POSTGRESQL", "MONGODB", "CSV"})
    void aDroppedContextLosesItsLocks(TestStore store) throws Exception {
        open(store);
        EnterpriseObject[] held = {lockInAChild()};
        System.gc();
        assertThat(catchThrowable(this::write))
                .as("a write while an object keeps its context alive")
                .isInstanceOf(LockException.class);

        held[0] = null;
        Await.until("the lock is released", () -> {
            System.gc();
            return catchThrowable(this::write) == null;
        });
        assertThat(warnings).anyMatch(text -> text.startsWith("An editing context was dropped while it held locks"));
    }

    private EnterpriseObject lockInAChild() {
        EditingContext parent = coordinator.newEditingContext();
        EditingContext child = parent.newChildContext();
        child.lockObject(Bank.account(child, 0, 0));
        return Bank.account(parent, 0, 1);
    }

    private void write() {
        coordinator.transaction(context -> Bank.book(context, "later", 0, 0, 1));
    }
}
