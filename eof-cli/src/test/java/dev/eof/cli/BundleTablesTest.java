package dev.eof.cli;

import static dev.eof.cli.ModelFixtures.create;
import static dev.eof.cli.ModelFixtures.only;
import static dev.eof.cli.ModelFixtures.step;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.ValidationException;
import dev.eof.api.model.ModelGroup;
import java.io.IOException;
import java.math.BigDecimal;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How the tables and columns of a bundle are made and found. */
class BundleTablesTest extends WrittenBundle {
    @ParameterizedTest
    @CsvSource({"h2, user", "h2, User", "postgresql, user", "postgresql, USER", "mariadb, user"})
    void tablesThatDifferOnlyByCaseStayApart(String store, String unquoted) throws IOException {
        useStore(store);
        namesakes(unquoted);
        ModelGroup models = created();
        step(
                models,
                context -> List.of(
                        create(context, "Quoted", "name", "q", "rank", 1), create(context, "Plain", "name", "p")));
        step(
                models,
                context -> assertThat(Stream.of("Quoted", "Plain").map(each -> namesOf(context, each, "true")))
                        .containsExactly("q", "p"));
    }

    @Test
    void aMissingTableIsNotTakenForItsNamesake() throws IOException, SQLException {
        namesakes("user");
        sql("create table \"User\" (id int, name text, rank int)");
        ModelGroup models = converted();
        assertThatThrownBy(() -> step(models, context -> namesOf(context, "Plain", "true")))
                .hasMessageContaining("does not exist");
    }

    @Test
    void tablesThatTheDatabaseWouldMergeAreRefused() throws IOException, SQLException {
        useStore("sqlite");
        namesakes("user");
        assertThatThrownBy(this::created)
                .hasMessageContaining("cannot keep the tables User of Quoted and user of Plain apart");
        assertThat(sql("select name from sqlite_master")).isEmpty();
    }

    private void namesakes(String unquoted) throws IOException {
        entity("Quoted", "name, rank", number("rank"), "externalName = \"\\\"User\\\"\";");
        entity("Plain", "name", "", "externalName = " + unquoted + ";");
    }

    @ParameterizedTest
    @CsvSource({"h2, true", "postgresql, true", "mariadb, false", "sqlite, false"})
    void columnsThatDifferOnlyByCaseStayApartOrAreRefused(String store, boolean apart) throws IOException {
        useStore(store);
        entity(
                "Tag",
                "a, b",
                "{name = a; columnName = \"\\\"Code\\\"\"; prototypeName = varchar50;}, {name = b; columnName = Code; prototypeName = varchar50;},",
                "");
        if (apart) {
            ModelGroup models = created();
            step(models, context -> create(context, "Tag", "a", "x", "b", "y"));
            step(models, context -> only(context, "Tag", "a = 'x' and b = 'y'"));
        } else {
            assertThatThrownBy(this::created)
                    .hasMessageContaining("cannot keep the columns Code of Tag.a and code of Tag.b apart");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"h2", "postgresql", "mariadb", "sqlite"})
    void aReadOnlyAttributeFollowsTheColumnThatItShares(String store) throws IOException {
        useStore(store);
        entity(
                "Clerk",
                "name, alias, rank",
                "{name = alias; columnName = name; prototypeName = varchar50; isReadOnly = Y; allowsNull = Y;},"
                        + number("rank"),
                "");
        step(created(), context -> {
            EnterpriseObject clerk = create(context, "Clerk", "rank", 3);
            for (String name : List.of("Ada", "Bo")) {
                clerk.takeValueForKey(name, "name");
                context.saveChanges();
                assertThat(Stream.of("name", "alias", "rank").map(clerk::valueForKey))
                        .containsExactly(name, name, 3);
            }
        });
    }

    @Test
    void aPrecisionAloneMeansAWholeNumberOnlyInFixedPoint() throws IOException, SQLException {
        useStore("postgresql");
        String decimal =
                "{name = %s; valueClassName = NSDecimalNumber; externalType = %s; precision = 15; allowsNull = Y;},";
        entity(
                "Sum",
                "a, b, c",
                decimal.formatted("a", "float8") + decimal.formatted("b", "money") + decimal.formatted("c", "numeric"),
                "");
        sql("create table sum (id int primary key, name text, a float8, b money, c numeric(15))");
        ModelGroup models = converted();
        BigDecimal half = new BigDecimal("1.5");
        step(models, context -> create(context, "Sum", "a", half, "b", half));
        step(models, context -> only(context, "Sum", "a = 1.5 and b = 1.5"));
        assertThatThrownBy(() -> step(models, context -> create(context, "Sum", "c", half)))
                .isInstanceOf(ValidationException.class);
    }

    @ParameterizedTest
    @ValueSource(ints = {45, 190})
    void mariadbHoldsManyNarrowTexts(int columns) throws IOException {
        useStore("mariadb");
        List<String> keys = IntStream.range(0, columns).mapToObj(i -> "c" + i).toList();
        entity(
                "Form",
                String.join(", ", keys),
                keys.stream()
                        .map(key -> "{name = " + key + "; prototypeName = varchar50;},")
                        .collect(Collectors.joining()),
                "");
        ModelGroup models = created();
        for (int length : new int[] {10, 50}) {
            String text = Character.toString(0x1F600).repeat(length);
            step(models, context -> {
                EnterpriseObject form = context.create("Form");
                keys.forEach(key -> form.takeValueForKey(text, key));
            });
            step(models, context -> only(context, "Form", "c44 = '" + text + "'"));
        }
    }
}
