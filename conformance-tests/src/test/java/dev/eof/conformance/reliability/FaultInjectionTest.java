package dev.eof.conformance.reliability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.eof.api.StoreException;
import dev.eof.api.UnknownOutcomeException;
import dev.eof.conformance.reliability.Bank.Kind;
import dev.eof.conformance.reliability.Faults.Step;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A fault before and after every request of a save and every commit of a recovery, for each ordering of the three
 * stores. Unless the system property {@code exhaustive} is set, each ordering takes the save's three commits and a
 * different share of the other steps.
 */
class FaultInjectionTest {
    private static final String ORDERINGS = """
            POSTGRESQL, MONGODB, CSV
            POSTGRESQL, CSV, MONGODB
            MONGODB, POSTGRESQL, CSV
            MONGODB, CSV, POSTGRESQL
            CSV, POSTGRESQL, MONGODB
            CSV, MONGODB, POSTGRESQL
            """;

    private static final int STRIDE = Boolean.getBoolean("exhaustive") ? 1 : 12;

    private enum Fault {
        /** The store refuses the request. A commit that is refused has not happened. */
        REFUSAL,
        /** The connection breaks, so a commit has an unknown outcome. */
        LOST_CONTACT,
        CRASH
    }

    @TempDir
    Path folder;

    private Bank bank;
    private Tables tables;
    private int saves;

    @AfterEach
    void close() {
        Optional.ofNullable(tables).ifPresent(Tables::close);
    }

    @ParameterizedTest
    @CsvSource(textBlock = ORDERINGS)
    void everySaveIsWholeOrAbsent(Kind leader, Kind second, Kind third) {
        bank = Bank.create(folder, leader, second, third);
        tables = new Tables(bank);
        // The first shared save has extra steps, which mark the stores.
        assertThat(save("first", new Faults(bank, tables), step -> {})).isNull();
        List<Step> steps = new ArrayList<>();
        assertThat(save("trial", new Faults(bank, tables), steps::add)).isNull();
        assertThat(steps.stream()
                        .filter(step -> step.request().equals("commit") && step.done())
                        .map(Step::place))
                .as("three commits of the save, then three that tidy up")
                .containsExactly(0, 1, 2, 0, 1, 2);
        int decision = steps.indexOf(new Step(0, "commit", true));
        int lastCommit = steps.indexOf(new Step(2, "commit", true));
        int share = (4 * leader.ordinal() + (second.ordinal() < third.ordinal() ? 0 : 3)) % STRIDE;

        for (Fault fault : Fault.values()) {
            for (int at = 0; at < steps.size(); at++) {
                boolean chosen = at % STRIDE == share
                        || (at <= lastCommit && steps.get(at).request().equals("commit"));
                if (chosen && isDistinct(fault, steps.get(at))) {
                    check(fault, at, steps.get(at), at >= decision);
                }
            }
        }
        int injected = saves;
        crashRecoveries(share);
        System.out.printf(
                "%s, %s, %s: %d faults in saves, %d in recoveries%n",
                leader, second, third, injected, saves - injected);
    }

    /** A refusal comes before a request takes effect. Lost contact differs from it only afterwards, or in a commit. */
    private static boolean isDistinct(Fault fault, Step step) {
        return switch (fault) {
            case REFUSAL -> !step.done();
            case LOST_CONTACT -> step.done() || step.request().equals("commit");
            case CRASH -> true;
        };
    }

    private void check(Fault fault, int at, Step where, boolean decided) {
        String id = saves++ + " " + fault + " " + where;
        Faults faults = new Faults(bank, tables);
        AtomicInteger count = new AtomicInteger();
        Throwable failure = save(id, faults, step -> {
            if (count.getAndIncrement() == at) {
                assertThat(step).isEqualTo(where);
                if (fault == Fault.CRASH) {
                    faults.crash();
                }
                throw fault == Fault.LOST_CONTACT && step.request().equals("commit")
                        ? new UnknownOutcomeException("injected", null)
                        : new StoreException("injected");
            }
        });
        if (fault == Fault.CRASH) {
            assertThat(failure).as(id).isInstanceOf(Faults.Crash.class);
        } else if (decided) {
            assertThat(failure).as(id).isNull();
            assertThat(tables.have(id)).as("%s, before any recovery", id).containsOnly(true);
        } else {
            assertThat(failure).as(id).isExactlyInstanceOf(StoreException.class);
        }
        useOneStoreAndExpect(id, decided);
    }

    private void crashRecoveries(int first) {
        for (int at = first; ; at += STRIDE) {
            String id = saves++ + " recovery";
            Faults saver = new Faults(bank, tables);
            Throwable crash = save(id, saver, step -> {
                if (step.is(0, "commit", true)) {
                    saver.crash();
                }
            });
            assertThat(crash).isInstanceOf(Faults.Crash.class);
            assertThat(tables.have(id)).containsExactly(true, false, false);

            Faults recoverer = new Faults(bank, tables);
            AtomicInteger remaining = new AtomicInteger(at);
            recoverer.at(step -> {
                // Only a commit changes anything, so a crash at any other step equals one beside a commit.
                if (step.request().equals("commit") && remaining.getAndDecrement() == 0) {
                    recoverer.crash();
                }
            });
            try (ObjectStoreCoordinator coordinator = recoverer.open()) {
                crash = catchThrowable(coordinator::recover);
            }
            useOneStoreAndExpect(id, true);
            if (crash == null) {
                saves--;
                return;
            }
            assertThat(crash).isInstanceOf(Faults.Crash.class);
        }
    }

    private Throwable save(String id, Faults faults, Consumer<Step> duringSave) {
        try (ObjectStoreCoordinator coordinator = faults.open();
                EditingContext context = coordinator.newEditingContext()) {
            bank.pay(context, id, 0);
            faults.at(duringSave);
            return catchThrowable(context::saveChanges);
        }
    }

    private void useOneStoreAndExpect(String id, boolean saved) {
        try (ObjectStoreCoordinator coordinator = new Faults(bank, tables).open();
                EditingContext context = coordinator.newEditingContext()) {
            Bank.account(context, saves % 3, 0);
            assertThat(tables.have(id)).as(id).containsOnly(saved);
            assertThat(tables.entries()).as(id).isEmpty();
            assertThat(tables.markers()).as(id).isEmpty();
            bank.audit(coordinator);
        }
    }
}
