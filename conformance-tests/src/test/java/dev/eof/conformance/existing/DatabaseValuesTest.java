package dev.eof.conformance.existing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.Schema;
import dev.eof.api.ConflictException;
import dev.eof.api.ConstraintException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.StoreException;
import dev.eof.api.ValidationException;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Defaults, triggers and respelled values reach the objects, and cause no conflict. */
class DatabaseValuesTest extends ExistingDatabase {
    private static final String ERRANDS = """
                CREATE TABLE errand (id <key>, title VARCHAR(20), state VARCHAR(9) DEFAULT 'new' NOT NULL, urgency INT DEFAULT 3)""";

    @ParameterizedTest
    @EnumSource(names = {"H2", "SQLITE", "POSTGRESQL", "MARIADB", "MYSQL", "HSQLDB"})
    void aDefaultAppliesUnlessTheProgramSetsAValueOrNull(TestStore store) {
        open(store, ERRANDS);
        EnterpriseObject plain = create("Errand", "title", "a");
        create("Errand", "title", "b", "urgency", 1);
        create("Errand", "title", "c", "urgency", null);
        EnterpriseObject undone = create("Errand", "title", "d");
        set(undone, "urgency", 9);
        context.undo();
        try (EditingContext child = context.newChildContext()) {
            set(child.create("Errand"), "title", "e");
            set(child.create("Errand"), "title", "f", "urgency", null);
            child.saveChanges();
        }
        context.saveChanges();
        assertThat(plain.valueForKey("state")).isEqualTo("new");
        assertThat(sql("SELECT title, urgency FROM errand ORDER BY title"))
                .containsExactly("a|3", "b|1", "c|null", "d|3", "e|3", "f|null");

        save(plain, "urgency", null);
        context.deleteObject(plain);
        context.saveChanges();
        context.undo();
        context.saveChanges();
        assertThat(sql("SELECT urgency FROM errand WHERE title = 'a'")).containsExactly("null");

        create("Errand", "state", null);
        assertThatThrownBy(context::saveChanges)
                .isInstanceOf(ValidationException.class)
                .hasMessageContaining("state");
    }

    @ParameterizedTest
    @EnumSource(names = {"H2", "SQLITE", "POSTGRESQL", "MARIADB"})
    void defaultsComeBackWithTheInsert(TestStore store) {
        open(store, ERRANDS);
        List<String> requests = new ArrayList<>();
        coordinator.onRequest(request -> requests.add(request.statement()));
        EnterpriseObject errand = create("Errand", "id", 5);
        context.saveChanges();
        assertThat(errand.valueForKey("state")).isEqualTo("new");
        assertThat(requests).hasSize(2).first().asString().startsWith("INSERT");
    }

    @Test
    void aModelWithoutTheKeyStillWritesNull() {
        open(TestStore.H2, ERRANDS);
        coordinator.close();
        coordinator = ObjectStoreCoordinator.open(
                ModelGroup.parse(introspection.json().replace(", \"storeDefault\": true", "")));
        coordinator.transaction(work -> set(work.create("Errand"), "state", "old"));
        assertThat(sql("SELECT state, urgency FROM errand")).containsExactly("old|null");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            quoteCharacter = '~',
            value = {
                "H2; 'k' || RANDOM_UUID()",
                "SQLITE; 'k' || hex(randomblob(9))",
                "POSTGRESQL; 'k' || gen_random_uuid()",
                "MARIADB; CONCAT('k', UUID())",
                "MYSQL; CONCAT('k', UUID())"
            })
    void keysFromExpressionsReachTheRowsThatReferToThem(TestStore store, String expression) {
        open(store, """
                CREATE TABLE crate (code VARCHAR(40) DEFAULT (%1$s) PRIMARY KEY, seal VARCHAR(40) DEFAULT (%1$s) NOT NULL UNIQUE,
                  outer_code VARCHAR(40), FOREIGN KEY (outer_code) REFERENCES crate (code));
                CREATE TABLE slip (id <key>, seal VARCHAR(40) NOT NULL, FOREIGN KEY (seal) REFERENCES crate (seal))""".formatted(expression));
        EnterpriseObject first = create("Crate");
        EnterpriseObject second = create("Crate", "outer", first);
        set(first, "outer", second);
        create("Slip", "crate", second);
        context.saveChanges();
        assertThat(sql("SELECT code, outer_code FROM crate JOIN slip ON slip.seal = crate.seal"))
                .containsExactly(second.valueForKey("code") + "|" + first.valueForKey("code"));
        save(first, "outer", null);
        assertThat(sql("SELECT code FROM crate WHERE outer_code IS NULL"))
                .containsExactly((String) first.valueForKey("code"));
    }

    @Test
    void domainsTriggersAndOwnedSequencesOfPostgresqlApply() {
        open(TestStore.POSTGRESQL, """
                CREATE DOMAIN grade AS int DEFAULT 4 NOT NULL;
                CREATE DOMAIN mark AS grade;
                CREATE TABLE essay (id int PRIMARY KEY, score mark, title text, slug text NOT NULL, notes jsonb, tags text[]);
                CREATE FUNCTION fill() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN NEW.slug = lower(NEW.title); RETURN NEW; END $$;
                CREATE TRIGGER fill BEFORE INSERT OR UPDATE ON essay FOR EACH ROW EXECUTE FUNCTION fill();
                CREATE SEQUENCE numbers START 40 OWNED BY essay.id""");
        EnterpriseObject essay = create("Essay", "title", "Rain", "notes", "{\"z\":1,\"a\":2}", "tags", "{ x , y }");
        context.saveChanges();
        assertThat(Stream.of("id", "score", "slug", "notes", "tags").map(essay::valueForKey))
                .containsExactly(40, 4, "rain", "{\"a\": 2, \"z\": 1}", "{x,y}");
        save(essay, "title", "Snow");
        assertThat(essay.valueForKey("slug")).isEqualTo("snow");

        sql("UPDATE essay SET score = 1");
        assertThatThrownBy(() -> save(essay, "title", "Hail")).isInstanceOf(ConflictException.class);
    }

    @Test
    void aKeyThatATriggerReplacesIsRefused() {
        open(TestStore.POSTGRESQL, """
                CREATE TABLE badge (id int PRIMARY KEY);
                CREATE FUNCTION renumber() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN NEW.id := 77; RETURN NEW; END $$;
                CREATE TRIGGER renumber BEFORE INSERT ON badge FOR EACH ROW EXECUTE FUNCTION renumber()""");
        EnterpriseObject badge = create("Badge", "id", 5);
        assertThatThrownBy(context::saveChanges)
                .isInstanceOf(StoreException.class)
                .hasMessageContaining("under its key 5");
        save(badge, "id", null);
        assertThat(badge.valueForKey("id")).isEqualTo(77);
    }

    @ParameterizedTest
    @EnumSource(names = {"SQLITE", "MARIADB", "MYSQL"})
    void aCountingTriggerIsNoConflictButAnotherWriterIs(TestStore store) {
        String trigger =
                "CREATE TRIGGER %1$s_egg AFTER %1$s ON egg FOR EACH ROW BEGIN UPDATE nest SET filled = filled %2$s 1 WHERE id = %3$s.nest_id; END;\n";
        open(store, """
                CREATE TABLE nest (id <key>, name VARCHAR(9), filled INT DEFAULT 0 NOT NULL);
                CREATE TABLE egg (id <key>, nest_id INT NOT NULL, FOREIGN KEY (nest_id) REFERENCES nest (id) ON DELETE CASCADE);
                """ + trigger.formatted("INSERT", "+", "NEW") + trigger.formatted("DELETE", "-", "OLD"));
        EnterpriseObject nest = create("Nest");
        EnterpriseObject egg = create("Egg", "nest", nest);
        context.saveChanges();
        assertThat(nest.valueForKey("filled")).hasToString("1");

        create("Egg", "nest", nest);
        context.saveChanges();
        context.deleteObject(egg);
        save(nest, "name", "high");
        assertThat(sql("SELECT name, filled FROM nest")).containsExactly("high|1");

        sql("UPDATE nest SET name = 'low'");
        context.deleteObject(nest);
        assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);
        context.refreshObject(nest);
        context.saveChanges();
        assertThat(sql("SELECT id FROM nest")).isEmpty();
    }

    @ParameterizedTest
    @EnumSource(names = {"H2", "SQLITE", "POSTGRESQL", "MARIADB", "MYSQL"})
    void aFlagMovesUnderAUniqueKeyThatNoModelCanDeclare(TestStore store) {
        boolean partial = store == TestStore.SQLITE || store == TestStore.POSTGRESQL;
        open(
                store,
                "CREATE TABLE card (id INT PRIMARY KEY, note VARCHAR(9), chosen BOOLEAN NOT NULL"
                        + (partial
                                ? ");\nCREATE UNIQUE INDEX one ON card (chosen) WHERE chosen;\n"
                                : ", sole INT AS (CASE WHEN chosen THEN 1 END) UNIQUE);\n")
                        + "INSERT INTO card (id, chosen) VALUES (1, FALSE), (2, TRUE)");
        set(find("Card", 1), "chosen", true);
        save(find("Card", 2), "chosen", false, "note", "old");
        assertThat(sql("SELECT id FROM card WHERE chosen")).containsExactly("1");

        set(find("Card", 1), "note", "new");
        assertThatThrownBy(() -> save(find("Card", 2), "chosen", true)).isInstanceOf(ConstraintException.class);
        assertThat(sql("SELECT note FROM card WHERE id = 1")).containsExactly("null");
    }

    @Test
    void recoveryStoresTheDefaultsThatTheSaveWasGiven() {
        open(
                TestStore.POSTGRESQL,
                "CREATE TABLE draw (id int PRIMARY KEY, luck uuid DEFAULT gen_random_uuid() NOT NULL)");
        ModelGroup models = ModelGroup.parse(introspection.json(), """
                {"name": "lead", "connection": {"url": "%s"}, "entities": [
                  {"name": "Stake", "primaryKey": ["id"], "attributes": [{"name": "id", "type": "int"}]}]}""".formatted(TestStore.H2.newUrl()));
        List<String> commits = new ArrayList<>();
        try (ObjectStoreCoordinator both = ObjectStoreCoordinator.open(models.withUrl("existing", url))) {
            Schema.of(both, "lead").create();
            both.transaction(work -> List.of("Draw", "Stake").forEach(entity -> set(work.create(entity), "id", 1)));
            both.onRequest(request -> {
                if (request.statement().equals("commit") && commits.add(request.statement()) && commits.size() == 1) {
                    sql("SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity"
                            + " WHERE datname = current_database() AND state = 'idle in transaction'");
                }
            });
            EnterpriseObject draw = both.transactionResult(work -> {
                List.of(2, 3).forEach(id -> set(work.create("Stake"), "id", id));
                return set(work.create("Draw"), "id", 2);
            });
            assertThat(commits)
                    .as(
                            "the leader's commit, the one that was lost, its replay, and the end of the leader's journal entry")
                    .hasSize(4);
            assertThat(sql("SELECT luck FROM draw WHERE id = 2"))
                    .containsExactly(draw.valueForKey("luck").toString());
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "POSTGRESQL | CREATE RULE keep AS ON DELETE TO file DO INSTEAD UPDATE file SET gone = 1 WHERE id = OLD.id",
                "POSTGRESQL | CREATE FUNCTION keep() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN UPDATE file SET gone = 1; RETURN NULL; END $$;"
                        + " CREATE TRIGGER keep BEFORE DELETE ON file FOR EACH ROW EXECUTE FUNCTION keep()",
                "SQLITE | CREATE TRIGGER keep BEFORE DELETE ON file BEGIN UPDATE file SET gone = 1; SELECT RAISE(IGNORE); END"
            })
    void aDeleteThatBecomesAnUpdateIsAnIgnoredWrite(TestStore store, String keep) {
        open(store, "CREATE TABLE file (id INT PRIMARY KEY, gone INT);\nINSERT INTO file VALUES (1, 0);\n" + keep);
        context.deleteObject(find("File", 1));
        assertThatThrownBy(context::saveChanges).hasMessageContaining("did not delete the File 1");
        assertThatThrownBy(() -> coordinator.transaction(
                        work -> work.deleteObject(work.find("File", 1).orElseThrow())))
                .hasMessageContaining("did not delete the File 1");
        assertThat(sql("SELECT gone FROM file")).containsExactly("0");
    }

    @Test
    void aTotalThatATriggerKeepsMustBeReadAgainUnlessItIsNotUsedForLocking() {
        open(TestStore.SQLITE, """
                CREATE TABLE nest (id <key>, filled INT);
                CREATE TABLE egg (id <key>, nest_id INT REFERENCES nest ON DELETE CASCADE);
                CREATE TRIGGER tally AFTER INSERT ON egg BEGIN UPDATE nest SET filled = filled + 1 WHERE id = NEW.nest_id; END;
                INSERT INTO nest VALUES (1, 0), (2, 0)""");
        assertThatThrownBy(() -> fillAndDeleteNest(1)).isInstanceOf(ConflictException.class);
        context.refreshObject(context.deletedObjects().stream()
                .filter(object -> object.entityName().equals("Nest"))
                .findFirst()
                .orElseThrow());
        context.saveChanges();

        coordinator.close();
        coordinator = ObjectStoreCoordinator.open(ModelGroup.parse(introspection
                .json()
                .replace("\"name\": \"filled\"", "\"name\": \"filled\", \"usedForLocking\": false")));
        context = coordinator.newEditingContext();
        fillAndDeleteNest(2);
        assertThat(sql("SELECT id FROM nest")).isEmpty();
    }

    private void fillAndDeleteNest(int id) {
        EnterpriseObject nest = find("Nest", id);
        assertThat(nest.valueForKey("filled")).hasToString("0");
        save(create("Egg"), "nest", nest);
        context.deleteObject(nest);
        context.saveChanges();
    }

    @Test
    void whatADeferredTriggerWritesReachesTheSavedObjects() {
        open(TestStore.POSTGRESQL, """
                CREATE TABLE nest (id <key>, name text, filled int DEFAULT 0);
                CREATE TABLE egg (id <key>, nest_id int REFERENCES nest);
                CREATE FUNCTION tally() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN UPDATE nest SET filled = filled + 1; RETURN NULL; END $$;
                CREATE CONSTRAINT TRIGGER tally AFTER INSERT ON egg INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION tally()""");
        EnterpriseObject nest = create("Nest");
        save(create("Egg"), "nest", nest);
        assertThat(nest.valueForKey("filled")).isEqualTo(1);
        save(nest, "name", "high");
        assertThat(sql("SELECT name, filled FROM nest")).containsExactly("high|1");
    }

    @ParameterizedTest
    @EnumSource(names = {"MARIADB", "MYSQL"})
    void aTriggerMayQuoteTheRowThatItFills(TestStore store) {
        open(store, """
                CREATE TABLE page (id <key>, title VARCHAR(9), slug VARCHAR(9) NOT NULL);
                CREATE TRIGGER fill BEFORE INSERT ON page FOR EACH ROW SET `NEW`.`slug` = LOWER(NEW.title)""");
        EnterpriseObject page = create("Page");
        save(page, "title", "Rain");
        assertThat(page.valueForKey("slug")).isEqualTo("rain");
    }
}
