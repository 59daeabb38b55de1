package dev.eof.conformance.asking;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.QueryException;
import dev.eof.api.SortOrdering;
import dev.eof.api.StoreCommand;
import dev.eof.api.StoreRequest;
import dev.eof.api.model.ModelGroup;
import dev.eof.conformance.support.GraphTest;
import dev.eof.conformance.support.OnEveryStore;
import dev.eof.control.EditingContext;
import dev.eof.control.Page;
import dev.eof.testing.TestStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PagesTest extends GraphTest {
    private static final FetchSpecification<EnterpriseObject> BY_NAME = sorted("Employee", "name");
    private static final String WORDS = """
            {"name": "words", "collation": "store", "entities": [{"name": "Word", "primaryKey": ["id"],
              "attributes": [{"name": "id", "type": "int"}, {"name": "name", "type": "string", "width": 9}, {"name": "weight", "type": "double"}]}]}""";

    @OnEveryStore
    void aCursorHoldsSavedValuesAndServesAnotherProcess(TestStore store) {
        openCompany(store);
        employee("Bob").takeValueForKey("Zed", "name");
        context.deleteObject(employee("Ann"));
        create(context, "Employee", "Al");
        EditingContext child = closing(context.newChildContext());

        Page<EnterpriseObject> first = child.page(BY_NAME.prefetch("department"), 1, null);

        assertThat(names(first.objects())).containsExactly("Zed");
        requests.clear();
        assertThat(first.objects().get(0).valueForKeyPath("department.name")).isEqualTo("Sales");
        assertThat(requests).isEmpty();
        assertThat(first.total()).isEqualTo(3);
        assertThat(first.nextCursor().orElseThrow()).matches("[A-Za-z0-9_-]+");
        Page<EnterpriseObject> second = closing(another().newEditingContext())
                .page(BY_NAME, Integer.MAX_VALUE, first.nextCursor().orElseThrow());
        assertThat(names(second.objects())).containsExactly("Cy", "Di");
        assertThat(second.nextCursor()).isEmpty();
    }

    @Test
    void anEmptyPageLeadsBack() {
        openCompany(TestStore.H2);
        String cursor = context.page(BY_NAME, 3, null).nextCursor().orElseThrow();
        elsewhere(other -> other.deleteObject(named(other, "Employee", "Di")));

        Page<EnterpriseObject> empty = context.page(BY_NAME, 3, cursor);

        assertThat(empty.objects()).isEmpty();
        assertThat(empty.nextCursor()).isEmpty();
        assertThat(names(context.page(BY_NAME, 2, empty.previousCursor().orElseThrow())
                        .objects()))
                .containsExactly("Bob", "Cy");
    }

    @Test
    void aDamagedOrForeignCursorIsRefusedBeforeAnyRequest() {
        openCompany(TestStore.H2);
        String cursor = context.page(BY_NAME, 2, null).nextCursor().orElseThrow();
        List<String> damaged =
                new ArrayList<>(List.of(cursor + "=", cursor + "A", " " + cursor, "'; --", "é", "A".repeat(1 << 20)));
        for (int i = 0; i < cursor.length(); i++) {
            damaged.add(cursor.substring(0, i));
            for (char other : "ABCDgw0_-+/".toCharArray()) {
                damaged.add(cursor.substring(0, i) + other + cursor.substring(i + 1));
            }
        }
        damaged.removeIf(cursor::equals);
        requests.clear();

        for (String text : damaged) {
            assertThatThrownBy(() -> context.page(BY_NAME, 2, text))
                    .isInstanceOf(QueryException.class)
                    .hasMessageStartingWith("The cursor for a page of Employee ordered by [name] is damaged.");
        }
        for (FetchSpecification<EnterpriseObject> other : List.of(
                sorted("Employee"),
                sorted("Employee", "-name"),
                sorted("Employee", "name:i"),
                sorted("Department", "name"))) {
            assertThatThrownBy(() -> context.page(other, 2, cursor))
                    .isInstanceOf(QueryException.class)
                    .hasMessageContaining("another entity or sort");
        }
        assertThat(requests).isEmpty();
    }

    @Test
    void aSpecificationThatPagesInAnotherWayIsRefused() {
        open(TestStore.H2);
        for (FetchSpecification<EnterpriseObject> other : List.of(
                BY_NAME.limit(5),
                BY_NAME.offset(1),
                BY_NAME.rawRows("name"),
                BY_NAME.using(StoreCommand.sql("SELECT 1")))) {
            assertThatThrownBy(() -> context.page(other, 2, null))
                    .isInstanceOf(QueryException.class)
                    .hasMessageStartingWith("A page of Employee");
        }
        assertThatThrownBy(() -> context.page(BY_NAME, 0, null)).hasMessageContaining("at least 1");
    }

    @ParameterizedTest
    @EnumSource(names = {"POSTGRESQL", "MARIADB", "MONGODB"})
    void aDeepPageReadsOnlyItsOwnRows(TestStore store) {
        openNew(store, WORDS);
        elsewhere(other -> {
            for (int id = 0; id < 40; id++) {
                create(other, "Word", id < 10 ? null : "w" + id % 2, "id", id);
            }
        });
        for (String sort : List.of("name", "-name")) {
            requests.clear();
            assertThat(everyPage(sorted("Word", sort), 5)).hasSize(40).doesNotHaveDuplicates();
            // Each of the eight pages reads its keys and one more, and then its rows.
            assertThat(requests.stream().mapToLong(StoreRequest::rows).sum()).isEqualTo(8 * (6 + 5) - 1);
        }
    }

    @Test
    void pagesFollowACollationInWhichDifferentTextsTie() throws SQLException {
        openNew(TestStore.MARIADB, WORDS);
        try (Connection connection = DriverManager.getConnection(
                        models.model("words").connection().url());
                Statement statement = connection.createStatement()) {
            statement.execute("ALTER TABLE " + models.entity("Word").table().name()
                    + " MODIFY name VARCHAR(9) CHARACTER SET utf8mb4 COLLATE utf8mb4_general_ci");
        }
        context = closing(another().newEditingContext());
        List<String> texts = List.of("b", "a", "A", "B", "a", "á", "Z", "A");
        for (int id = 0; id < texts.size(); id++) {
            create(context, "Word", texts.get(id), "id", id);
        }
        context.saveChanges();

        for (int size = 1; size <= 3; size++) {
            assertThat(names(everyPage(sorted("Word", "name"), size)))
                    .containsExactly("a", "A", "a", "á", "A", "b", "B", "Z");
        }
    }

    @Test
    void noRowVanishesWhereAStoreSortsOtherwiseThanItCompares() {
        openNew(TestStore.MONGODB, WORDS);
        List.of(1.0, Double.NaN, 3.0, 2.0).forEach(weight -> create(context, "Word", "" + weight, "weight", weight));
        context.saveChanges();

        assertThat(names(everyPage(sorted("Word", "-weight"), 1))).containsExactly("NaN", "3.0", "2.0", "1.0");
    }

    @Test
    void rowsThatAreKeyedByTheirContentComeOnceEach(@TempDir Path folder) throws IOException, SQLException {
        String url = "jdbc:sqlite:" + Files.createFile(folder.resolve("log.db"));
        try (Connection connection = DriverManager.getConnection(url);
                Statement statement = connection.createStatement()) {
            statement.execute("CREATE TABLE line (name TEXT)");
            statement.execute("INSERT INTO line VALUES ('a'), ('b'), ('a'), ('c'), ('d')");
        }
        models = ModelGroup.parse("""
                {"name": "log", "entities": [{"name": "Line", "externalName": "line", "readOnly": true, "primaryKey": ["id"],
                  "attributes": [{"name": "id", "externalName": "#content", "type": "string"}, {"name": "name", "type": "string"}]}]}""").withUrl("log", url);
        context = closing(another().newEditingContext());

        assertThat(sortedNames(everyPage(sorted("Line"), 2))).containsExactly("a", "a", "b", "c", "d");
    }

    private List<EnterpriseObject> everyPage(FetchSpecification<EnterpriseObject> specification, int size) {
        List<EnterpriseObject> all = new ArrayList<>();
        Optional<String> cursor = Optional.empty();
        do {
            Page<EnterpriseObject> page = context.page(specification, size, cursor.orElse(null));
            all.addAll(page.objects());
            cursor = page.nextCursor();
        } while (cursor.isPresent() && all.size() < 100);
        return all;
    }

    private static FetchSpecification<EnterpriseObject> sorted(String entity, String... orderings) {
        return FetchSpecification.of(entity)
                .orderBy(Stream.of(orderings).map(SortOrdering::parse).toList());
    }
}
