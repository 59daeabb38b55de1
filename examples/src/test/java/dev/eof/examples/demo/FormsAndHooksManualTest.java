package dev.eof.examples.demo;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.Schema;
import dev.eof.api.CommittedChange;
import dev.eof.api.ConflictException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.SaveHooks;
import dev.eof.api.Violation;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The examples of the manual's pages on forms and on hooks. */
class FormsAndHooksManualTest {
    private static final String MODEL = """
            {"name": "shop", "entities": [
              {"name": "Plant", "primaryKey": ["id"], "className": "dev.eof.examples.demo.FormsAndHooksManualTest$Plant",
               "attributes": [{"name": "id", "type": "int"}, {"name": "name", "type": "string", "width": 40, "required": true},
                 {"name": "createdAt", "type": "instant", "precision": 3}, {"name": "updatedAt", "type": "instant", "precision": 3}]},
              {"name": "AuditEntry", "primaryKey": ["id"],
               "attributes": [{"name": "id", "type": "int"}, {"name": "text", "type": "string"}]},
              {"name": "Message", "primaryKey": ["id"],
               "attributes": [{"name": "id", "type": "int"}, {"name": "plantId", "type": "int"}],
               "relationships": [{"name": "plant", "destination": "Plant", "joins": {"plantId": "id"}}]}]}""";

    private ObjectStoreCoordinator coordinator;
    private Object id;

    public static class Plant extends EnterpriseObject implements SaveHooks {
        @Override
        public void willSave() {
            Instant now = Instant.now();
            if (EditingContext.of(this).isNew(this)) {
                takeValueForKey(now, "createdAt");
            }
            takeValueForKey(now, "updatedAt");
        }
    }

    @BeforeEach
    void open() {
        coordinator = ObjectStoreCoordinator.open(
                ModelGroup.parse(MODEL).withUrl("shop", "jdbc:h2:mem:" + UUID.randomUUID()));
        Schema.createAll(coordinator);
        id = newPlant("Thyme").valueForKey("id");
    }

    @AfterEach
    void close() {
        coordinator.close();
    }

    private EnterpriseObject newPlant(String name) {
        return coordinator.transactionResult(context -> {
            EnterpriseObject plant = context.create("Plant");
            plant.takeValueForKey(name, "name");
            return plant;
        });
    }

    private Map<String, Object> show() {
        try (EditingContext context = coordinator.newEditingContext()) {
            EnterpriseObject plant = context.find("Plant", id).orElseThrow();
            String version = context.versionOf(plant); // for a hidden field, or an ETag
            return Map.of("version", version, "name", plant.valueForKey("name"));
        }
    }

    private int submit(String version, String name) {
        try (EditingContext context = coordinator.newEditingContext()) {
            EnterpriseObject plant = context.find("Plant", id).orElseThrow();
            context.expectVersion(plant, version);
            plant.takeValueForKey(name, "name");
            context.saveChanges();
            return 204;
        } catch (ConflictException e) {
            return 412; // someone has changed the plant since the form was shown
        }
    }

    @Test
    void theSecondOfTwoFormsIsRefused() {
        String version = (String) show().get("version");
        assertThat(submit(version, "Lemon thyme")).isEqualTo(204);
        assertThat(submit(version, "Wild thyme")).isEqualTo(412);
        assertThat(show()).containsEntry("name", "Lemon thyme");
    }

    @Test
    void validationAndChanges() {
        try (EditingContext context = coordinator.newEditingContext()) {
            EnterpriseObject plant = context.find("Plant", id).orElseThrow();
            Map<String, String> errors = new HashMap<>();
            plant.takeValueForKey(null, "name");
            for (Violation violation : context.validate(plant)) {
                errors.put(violation.key(), violation.message()); // name: a value is required
            }
            assertThat(errors).isEqualTo(Map.of("name", "a value is required"));

            plant.takeValueForKey("Lemon thyme", "name");
            boolean renamed = context.changedKeys(plant).contains("name"); // true
            Object formerName = context.committedValues(plant).get("name"); // Thyme
            assertThat(renamed).isTrue();
            assertThat(formerName).isEqualTo("Thyme");
        }
    }

    @Test
    void stamps() {
        EnterpriseObject sage = newPlant("Sage");
        assertThat(sage.valueForKey("createdAt")).isNotNull().isEqualTo(sage.valueForKey("updatedAt"));
    }

    @Test
    void auditLog() {
        coordinator.onWillSave(context -> {
            for (EnterpriseObject object : context.updatedObjects()) {
                Map<String, Object> before = context.committedValues(object);
                for (String key : context.changedKeys(object)) {
                    String text = object + "." + key + ": " + before.get(key) + " -> " + object.valueForKey(key);
                    context.create("AuditEntry").takeValueForKey(text, "text");
                }
            }
        });
        submit((String) show().get("version"), "Lemon thyme");
        List<String> texts = new ArrayList<>();
        coordinator.transaction(context -> context.fetch(FetchSpecification.of("AuditEntry"))
                .forEach(entry -> texts.add((String) entry.valueForKey("text"))));
        assertThat(texts).anyMatch(text -> text.endsWith(".name: Thyme -> Lemon thyme"));
    }

    @Test
    void outbox() {
        Semaphore waiting = new Semaphore(0);
        coordinator.onWillSave(context -> {
            for (EnterpriseObject object : context.insertedObjects()) {
                if (object instanceof Plant) {
                    context.create("Message").takeValueForKey(object, "plant");
                }
            }
        });
        coordinator.onDidSave(save -> {
            for (CommittedChange change : save.changes()) {
                if (change.kind() == CommittedChange.Kind.INSERT && change.object() instanceof Plant) {
                    waiting.release(); // wakes the worker that sends the messages
                }
            }
        });
        newPlant("Sage");
        assertThat(waiting.availablePermits()).isEqualTo(1);
        coordinator.transaction(context -> assertThat(context.fetch(FetchSpecification.of("Message")))
                .extracting(message -> message.valueForKeyPath("plant.name"))
                .containsExactly("Sage"));
    }
}
