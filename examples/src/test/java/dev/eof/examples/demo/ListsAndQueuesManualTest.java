package dev.eof.examples.demo;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.Schema;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Key;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.control.Page;
import dev.eof.testing.TestStore;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The examples of the manual's pages on lists and queues. */
class ListsAndQueuesManualTest {
    private static final String MODEL = """
            {"name": "nursery", "entities": [
              {"name": "Plant", "primaryKey": ["id"], "attributes": [{"name": "id", "type": "int"},
                {"name": "name", "type": "string", "width": 40}, {"name": "price", "type": "decimal", "precision": 8, "scale": 2}]},
              {"name": "Job", "primaryKey": ["id"],
               "attributes": [{"name": "id", "type": "int"}, {"name": "state", "type": "string", "width": 9}]}]}""";

    private final List<Object> sent = new ArrayList<>();
    private ObjectStoreCoordinator coordinator;
    private EditingContext context;

    @BeforeEach
    void open() {
        coordinator = ObjectStoreCoordinator.open(ModelGroup.parse(MODEL).withUrl("nursery", TestStore.H2.newUrl()));
        Schema.createAll(coordinator);
        context = coordinator.newEditingContext();
        for (int number = 1; number <= 25; number++) {
            EnterpriseObject plant = context.create("Plant");
            plant.takeValueForKey(number == 1 ? "Thyme" : "Fern " + number, "name");
            plant.takeValueForKey(number, "price");
            context.create("Job").takeValueForKey("waiting", "state");
        }
        context.saveChanges();
    }

    @AfterEach
    void close() {
        context.close();
        coordinator.close();
    }

    @Test
    void pages() {
        String typed = "fern";

        Key<String> name = Key.of("name");
        FetchSpecification<EnterpriseObject> found = FetchSpecification.of("Plant")
                .where(name.containsIgnoringCase(typed))
                .orderBy(SortOrdering.descending("price"));
        Page<EnterpriseObject> first = context.page(found, 20, null);
        String cursor = first.nextCursor().orElseThrow(); // goes into the link to the next page
        Page<EnterpriseObject> second = context.page(found, 20, cursor);

        assertThat(second.objects())
                .extracting(plant -> plant.valueForKey("name"))
                .containsExactly("Fern 5", "Fern 4", "Fern 3", "Fern 2");
        assertThat(second.total()).isEqualTo(24);
    }

    @Test
    void oneObject() {
        Optional<EnterpriseObject> thyme =
                context.fetchOne(FetchSpecification.of("Plant").where(Qualifier.parse("name = %@", "Thyme")));

        assertThat(thyme.orElseThrow().valueForKey("price")).isEqualTo(new BigDecimal("1.00"));
    }

    @Test
    void records() {
        record Label(String name, BigDecimal price) {}
        List<Label> labels = context.fetchRows(FetchSpecification.of("Plant").rawRows("name", "price"), Label.class);

        assertThat(labels).hasSize(25).contains(new Label("Thyme", new BigDecimal("1.00")));
    }

    @Test
    void queue() {
        int runs = 0;
        while (runs < 100 && runNextJob()) {
            runs++;
        }

        assertThat(sent).hasSize(25).doesNotHaveDuplicates();
    }

    private boolean runNextJob() {
        FetchSpecification<EnterpriseObject> next = FetchSpecification.of("Job")
                .where(Qualifier.parse("state = 'waiting'"))
                .orderBy(SortOrdering.ascending("id"))
                .limit(1)
                .locking()
                .skipLocked();
        try (EditingContext worker = coordinator.newEditingContext()) {
            Optional<EnterpriseObject> job = worker.fetchOne(next);
            if (job.isPresent()) {
                send(job.get());
                job.get().takeValueForKey("done", "state");
                worker.saveChanges(); // ends the lock
            }
            return job.isPresent();
        }
    }

    private void send(EnterpriseObject job) {
        sent.add(job.valueForKey("id"));
    }
}
