package dev.eof.cli;

import static dev.eof.cli.ModelFixtures.create;
import static dev.eof.cli.ModelFixtures.only;
import static dev.eof.cli.ModelFixtures.step;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.ConstraintException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.ValidationException;
import dev.eof.api.model.ModelGroup;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the parts of a bundle mean when its converted model runs. */
class BundleRulesTest extends WrittenBundle {
    @Test
    void aToManyOntoAKeyRefersToASharedRow() throws IOException {
        entity("Tutor", "name, rooms", number("roomID"), "", link("rooms", "Room", "roomID", "id", "isToMany = Y;"));
        entity("Room", "name", "", "");
        ModelGroup models = created();
        step(models, context -> {
            EnterpriseObject lab = create(context, "Room", "name", "lab");
            create(context, "Tutor", "name", "Ada", "rooms", List.of(lab));
            EnterpriseObject bo = create(context, "Tutor", "name", "Bo");
            List<?> rooms = (List<?>) bo.valueForKey("rooms");
            assertThat(rooms).isEmpty();
            bo.addObjectToBothSidesOfRelationshipWithKey(lab, "rooms");
            assertThat(rooms).isEqualTo(List.of(lab));
            assertThatThrownBy(() -> bo.takeValueForKey(List.of(lab, context.create("Room")), "rooms"))
                    .hasMessageContaining("at most one object");
        });
        step(models, context -> context.deleteObject(only(context, "Tutor", "name = 'Ada' and rooms.name = 'lab'")));
        step(models, context -> {
            assertThat(only(context, "Tutor", "true").valueForKeyPath("rooms.name"))
                    .isEqualTo(List.of("lab"));
            only(context, "Tutor", "true")
                    .removeObjectFromBothSidesOfRelationshipWithKey(only(context, "Room", "name = 'lab'"), "rooms");
        });
        step(models, context -> only(context, "Tutor", "not exists(rooms)"));
    }

    /** The owner 1 has the code 7, and there is an item (1, 7). */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            items | code | code    | id          | isToMany = Y;                                   | 7
            items | code | code    | code, id    | isToMany = Y;                                   | 7
            items | id   | id      | id          |                                                 | 7
            items | id   | id      | id          | isToMany = Y;                                   | 7
            items | id   | id      | id          | propagatesPrimaryKey = Y;                       | gone
            items | id   | id      | id, code    | isToMany = Y;                                   | refused
            items | id   | id      | id, code    | isToMany = Y; deleteRule = EODeleteRuleCascade; | gone
            name  | id   | ownerID | id          | isToMany = Y; deleteRule = EODeleteRuleCascade; | 7
            items | id   | ownerID | id          | isToMany = Y; ownsDestination = Y;              | gone
            """)
    void aDeleteTakesOnlyWhatTheBundleTiesToTheObject(
            String shown, String from, String to, String key, String flags, String left)
            throws IOException, SQLException {
        entity("Owner", shown, number("code"), "", link("items", "Item", from, to, flags == null ? "" : flags));
        entity("Item", "name", number("code") + number("ownerID"), "primaryKeyAttributes = (" + key + ");");
        ModelGroup models = converted();
        sql(
                "create table owner (id int, name text, code int)",
                "insert into owner values (1, 'a', 7)",
                "create table item (id int, name text, code int, ownerID int)",
                "insert into item values (1, 'b', 7, 1)");
        Runnable delete = () -> step(models, context -> context.deleteObject(only(context, "Owner", "true")));
        if (left.equals("refused")) {
            assertThatThrownBy(delete::run).isInstanceOf(ValidationException.class);
        } else {
            delete.run();
            assertThat(sql("select code from item")).isEqualTo(left.equals("gone") ? "" : left);
        }
    }

    @Test
    void keysThatNobodyPropagatesAreMadeForEachSide() throws IOException {
        entity(
                "Book",
                "name, cover, self",
                "",
                "",
                link("cover", "Cover", "id", "id", ""),
                link("self", "Book", "id", "id", "isMandatory = Y; ownsDestination = Y;"),
                link("unseen", "Cover", "id", "id", "propagatesPrimaryKey = Y;"));
        entity("Cover", "name", "", "");
        ModelGroup models = created();
        step(models, context -> create(context, "Book", "name", "bare"));
        step(models, context -> context.create("Cover"));
        step(
                models,
                context -> assertThat(
                                only(context, "Book", "self.name = 'bare'").valueForKey("cover"))
                        .isSameAs(only(context, "Cover", "true")));
        step(models, context -> context.deleteObject(only(context, "Book", "true")));
        step(models, context -> only(context, "Cover", "true"));
    }

    @Test
    void aSubEntityHasItsOwnRulesAndMayBeWritable() throws IOException {
        entity("Address", "name", "", "");
        entity(
                "Person",
                "name",
                number("homeID"),
                "isAbstractEntity = Y; isReadOnly = Y;",
                link("home", "Address", "homeID", "id", ""));
        entity(
                "Guest",
                "name, home",
                number("homeID"),
                "parent = Person;",
                link("home", "Address", "homeID", "id", ""));
        entity(
                "Pupil",
                "name, home",
                number("homeID"),
                "parent = Person;",
                link("home", "Address", "homeID", "id", "isMandatory = Y; deleteRule = EODeleteRuleCascade;"));
        ModelGroup models = created();
        assertThatThrownBy(() -> step(models, context -> context.create("Pupil")))
                .hasMessageContaining("home: a value is required");
        step(models, context -> {
            context.create("Guest");
            Stream.of("Guest", "Pupil")
                    .forEach(kind -> create(context, kind, "home", create(context, "Address", "name", kind)));
        });
        step(models, context -> context.fetch(FetchSpecification.of("Person")).forEach(context::deleteObject));
        step(models, context -> assertThat(namesOf(context, "Address", "true")).isEqualTo("Guest"));
    }

    @Test
    void aManyToManyKeepsItsDenyAndReportsACascade() throws IOException {
        entity(
                "Badge",
                "name, holders, owners",
                "",
                "",
                link("awards", "Award", "id", "badgeID", "isToMany = Y;"),
                "{name = holders; definition = \"awards.member\"; deleteRule = EODeleteRuleDeny;}",
                "{name = owners; definition = \"awards.member\"; deleteRule = EODeleteRuleCascade;}");
        entity("Award", "", number("badgeID") + number("memberID"), "", link("member", "Member", "memberID", "id", ""));
        entity("Member", "name", "", "");
        ModelGroup models = created();
        assertThat(warnings)
                .contains("Badge.owners: its delete rule cascade is left out")
                .doesNotContain("holders");
        step(models, context -> create(context, "Badge", "holders", List.of(context.create("Member"))));
        assertThatThrownBy(() -> step(models, context -> context.deleteObject(only(context, "Badge", "true"))))
                .isInstanceOf(ValidationException.class);
        step(models, context -> {
            only(context, "Badge", "true").takeValueForKey(List.of(), "holders");
            context.deleteObject(only(context, "Badge", "true"));
        });
    }

    @Test
    void onlyClassPropertiesAreValidated() throws IOException, SQLException {
        entity(
                "Course",
                "name, next",
                "{name = mode; prototypeName = intNumber;}, {name = nextID; prototypeName = intNumber;},",
                "attributesUsedForLocking = (mode);",
                link("next", "Course", "nextID", "id", ""),
                link("old", "Course", "mode", "id", "isMandatory = Y;"));
        ModelGroup models = created();
        assertThatThrownBy(() -> step(models, context -> context.create("Course")))
                .isInstanceOf(ConstraintException.class);
        sql("alter table course alter column nextID drop not null");
        step(models, context -> context.create("Course"));
        assertThat(sql("select count(*) from course")).isEqualTo("1");
    }

    @Test
    void aBooleanIsFoundHoweverItIsSpelled() throws IOException, SQLException {
        entity(
                "Member",
                "name, active, paid",
                "{name = active; externalType = char; valueClassName = NSNumber; valueType = c;}, {name = paid; prototypeName = boolean;},",
                "");
        ModelGroup models = created();
        sql(
                "insert into member (id, name, active, paid) values (1, 'a', 'Y', 'TRUE'), (2, 'b', 'N', 'no'), (3, 'c', 't', '1'), (4, 'd', '0', 'false')");
        step(models, context -> {
            assertThat(Stream.of("active = true", "paid != false", "paid in (true)")
                            .map(each -> namesOf(context, "Member", each)))
                    .containsOnly("ac");
            only(context, "Member", "name = 'd'").takeValueForKey(true, "active");
        });
        assertThat(sql("select active from member order by id")).isEqualTo("Y,N,t,Y");
    }

    @ParameterizedTest
    @ValueSource(ints = {12, 24})
    void aBinaryKeyFillsItsColumn(int width) throws IOException, SQLException {
        entity(
                "Note",
                "name",
                "{name = code; valueClassName = NSData; width = " + width + ";},",
                "primaryKeyAttributes = (code);");
        sql("create table note (code binary(" + width + ") primary key, id int, name text)");
        step(converted(), context -> List.of(context.create("Note"), context.create("Note")));
        assertThat(sql("select count(distinct code) from note")).isEqualTo("2");
    }

    @ParameterizedTest
    @CsvSource({"h2, timestamp(0)", "postgresql, timestamp(0)", "mariadb, datetime"})
    void datesAndTimesAreCutToTheirColumns(String store, String timestamp) throws IOException, SQLException {
        useStore(store);
        entity("Visit", "name, due, seen, paid, opens", """
                {name = due; valueClassName = NSCalendarDate; valueType = D;}, {name = seen; prototypeName = dateTime;},
                {name = paid; prototypeName = dateTime;}, {name = opens; prototypeName = javaLocalTime;},""", "");
        ModelGroup models = converted();
        sql(
                "create table Visit (id int primary key, name varchar(9), due %1$s, seen %1$s, paid date, opens %1$s)"
                        .formatted(timestamp),
                "insert into Visit values (1, 'a', '2024-05-06 10:30:00', '2024-01-01 00:00:00', '2024-01-01', '1970-01-01 09:00:00')");
        LocalDateTime now = LocalDateTime.parse("2024-05-06T10:30:15.750");
        step(models, context -> {
            assertThat(Stream.of(
                                    "due = '2024-05-06'",
                                    "due <= '2024-05-06'",
                                    "due in ('2024-05-06', '2024-05-08')",
                                    "opens = '09:00'")
                            .map(each -> namesOf(context, "Visit", each)))
                    .containsOnly("a");
            EnterpriseObject visit = only(context, "Visit", "true");
            Map.of("seen", now, "paid", now, "opens", now.toLocalTime())
                    .forEach((key, value) -> visit.takeValueForKey(value, key));
            context.saveChanges();
            assertThat(Stream.of("due", "seen", "paid", "opens").map(visit::valueForKey))
                    .containsExactly(
                            LocalDate.of(2024, 5, 6),
                            now.withNano(0),
                            now.toLocalDate().atStartOfDay(),
                            LocalTime.of(10, 30, 15));
            context.deleteObject(visit);
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"h2", "postgresql"})
    void customSqlRunsOnTheNamesThatAreCreated(String store) throws IOException {
        useStore(store);
        entity(
                "Studio",
                "name, rank",
                "{name = rank; columnName = \"\\\"Order\\\"\"; prototypeName = intNumber;},",
                "externalName = Films.Studio;");
        entity("User", "name", "", "externalName = \"Films.[User]\";");
        Files.writeString(bundle.resolve("Studio.fspec"), """
                {tuned = {fetchLimit = 5; sortOrderings = ({key = name;});
                    qualifier = {class = EOKeyValueQualifier; key = name; selectorName = isEqualTo; value = none;};
                    hints = {EOCustomQueryExpressionHintKey = "select ID, Name, \\"Order\\" from FILMS.STUDIO, films.\\"User\\" u(a, b)";};};}""");
        ModelGroup models = created();
        step(models, context -> List.of(create(context, "Studio", "rank", 3), context.create("User")));
        step(
                models,
                context -> assertThat(context.fetch(models.entity("Studio").fetchSpecification("tuned")))
                        .map(studio -> studio.valueForKey("rank"))
                        .containsExactly(3));
        assertThat(warnings).contains("'tuned' neither limits nor locks");
    }

    @Test
    void aNamedFetchRunsOrIsReported() throws IOException {
        entity(
                "Node",
                "name, up, below",
                number("upID"),
                "",
                link("up", "Node", "upID", "id", ""),
                link("below", "Node", "id", "upID", "isToMany = Y;"));
        String compare = "{qualifier = {class = EOKeyValueQualifier; key = %s; selectorName = %s; value = %s;};}";
        Files.writeString(
                bundle.resolve("Node.fspec"),
                "{siblings = "
                        + compare.formatted("up.below", "doesContain", "{class = EOQualifierVariable; _key = of;}")
                        + "; leaves = " + compare.formatted("below", "isEqualTo", "{class = EONull;}")
                        + "; odd = " + compare.formatted("id", "isEqualTo", "seven")
                        + "; sorted = {sortOrderings = ({key = below.name;});};"
                        + " loops = {qualifier = {class = EOKeyComparisonQualifier; leftKey = up; selectorName = isNotEqualTo; rightKey = up.up;};};}");
        ModelGroup models = created();
        assertThat(warnings).contains("'odd': in 'id ='", "'sorted': it cannot sort by 'below.name'");
        step(models, context -> create(context, "Node", "name", "leaf", "up", context.create("Node")));
        step(models, context -> {
            EnterpriseObject leaf = only(context, "Node", "name = 'leaf'");
            assertThat(models.entity("Node").fetchSpecifications().values())
                    .hasSize(3)
                    .allSatisfy(named -> assertThat(context.fetch(named.bind(Map.of("of", leaf))))
                            .containsExactly(leaf));
        });
    }

    @Test
    void aProgramReadsUserInfoWithoutItsSecrets() throws IOException {
        entity(
                "Note",
                "name",
                "{name = text; prototypeName = longText; userInfo = {ERXLanguages = (en, fr);};},",
                "userInfo = {modificationDate = x; audit = {keys = all; secretary = Bo; tokenizer = ws; dbPw = Zq9x; db = \"me/Zq9x@h:1\"; dsn = \"host=h pwd=Zq9x\"; password = Zq9x; URL = \"jdbc:x://me:Zq9x@h/db\";};};",
                link("next", "Note", "id", "id", "userInfo = {hint = 1;};"));
        var note = converted().entity("Note");
        assertThat(List.of(
                        note.userInfo(),
                        note.property("text").userInfo(),
                        note.property("next").userInfo()))
                .containsExactly(
                        Map.of("audit", Map.of("keys", "all", "secretary", "Bo", "tokenizer", "ws")),
                        Map.of("ERXLanguages", List.of("en", "fr")),
                        Map.of("hint", "1"));
        assertThat(warnings).contains("may hold a password: dbPw, db, dsn, password, URL");
    }

    @Test
    void aHiddenKeyThatNothingMakesIsLeftToTheProgram() throws IOException {
        entity("State", "name", "{name = code; prototypeName = osType;},", "primaryKeyAttributes = (code);");
        ModelGroup models = created();
        step(models, context -> create(context, "State", "code", "open"));
        step(models, context -> only(context, "State", "code = 'open'"));
        assertThat(warnings).contains("State.code: it becomes a class property");
    }

    @Test
    void aColumnMayReferToEitherOfTwoEntities() throws IOException {
        entity("Pay", "name", number("payeeID"), "");
        entity("Clerk", "pays", "", "", link("pays", "Pay", "id", "payeeID", "isToMany = Y;"));
        entity("Agent", "pays", "", "", link("pays", "Pay", "id", "payeeID", "isToMany = Y;"));
        ModelGroup models = created();
        step(models, context -> create(context, "Agent", "pays", List.of(context.create("Pay"))));
        step(models, context -> only(context, "Agent", "exists(pays)"));
    }

    @ParameterizedTest
    @CsvSource({"Cascade, Deny, refused", "Nullify, Cascade, 0", "Cascade, Nullify, 1"})
    void aVerticalChildHasItsOwnRuleForWhatItFlattens(String parents, String own, String left)
            throws IOException, SQLException {
        String rule = "deleteRule = EODeleteRule%s;";
        entity(
                "Party",
                "notes",
                "",
                "",
                link("notes", "Note", "id", "partyID", "isToMany = Y;" + rule.formatted(parents)));
        entity("Note", "name", number("partyID"), "");
        entity(
                "Firm",
                "notes",
                "",
                "parent = Party;",
                link("up", "Party", "id", "id", "propagatesPrimaryKey = Y;"),
                "{name = notes; definition = up.notes; " + rule.formatted(own) + "}");
        Path firm = bundle.resolve("Firm.plist");
        Files.writeString(firm, Files.readString(firm).replace("{name = name;", "{name = name; definition = up.name;"));
        ModelGroup models = created();
        step(models, context -> create(context, "Firm", "notes", List.of(context.create("Note"))));
        Runnable delete = () -> step(models, context -> context.deleteObject(only(context, "Firm", "true")));
        if (left.equals("refused")) {
            assertThatThrownBy(delete::run).isInstanceOf(ValidationException.class);
        } else {
            delete.run();
            assertThat(sql("select count(*) from note where partyID is null")).isEqualTo(left);
        }
    }

    @Test
    void anOwnerKeepsItsNullifyOrIsReported() throws IOException, SQLException {
        String flags = "isToMany = Y; ownsDestination = Y; deleteRule = EODeleteRuleNullify;";
        entity(
                "Cart",
                "lines, parts",
                "",
                "",
                link("lines", "Line", "id", "cartID", flags),
                link("parts", "Part", "id", "cartID", flags));
        entity("Line", "name", number("cartID"), "");
        entity("Part", "name", number("cartID"), "primaryKeyAttributes = (id, cartID);");
        ModelGroup models = created();
        assertThat(warnings)
                .contains(
                        "Cart.parts: its delete rule nullify becomes deny",
                        "Cart.lines: its delete rule nullify keeps its destinations, so it does not own them");
        step(models, context -> create(context, "Cart", "lines", List.of(create(context, "Line", "name", "kept"))));
        step(models, context -> context.deleteObject(only(context, "Cart", "true")));
        assertThat(sql("select name from line where cartID is null")).isEqualTo("kept");
    }

    @ParameterizedTest
    @CsvSource({"'ownsDestination = Y;', Photo, Person", "'isMandatory = Y;', Person, Photo", "'', Photo, Person"})
    void aKeyThatIsPropagatedBothWaysComesFromOneEnd(String flags, String dependent, String master)
            throws IOException, SQLException {
        entity("Person", "photo", "", "", link("photo", "Photo", "id", "id", "propagatesPrimaryKey = Y;" + flags));
        entity("Photo", "person", "", "", link("person", "Person", "id", "id", "propagatesPrimaryKey = Y;"));
        ModelGroup models = created();
        assertThat(warnings)
                .containsOnlyOnce("both directions")
                .contains("comes from " + master + " alone, and a new " + dependent);
        step(models, context -> context.create(master));
        step(models, context -> create(context, "Person", "photo", context.create("Photo")));
        assertThat(sql("select count(*) from person natural join (select id from photo)"))
                .isEqualTo("1");
    }

    @Test
    void anObjectWithoutRelativesMayLeaveItsRestriction() throws IOException, SQLException {
        entity(
                "Post",
                "deleted",
                "{name = deleted; prototypeName = boolean;},",
                "restrictingQualifier = \"deleted = 'false'\";");
        ModelGroup models = created();
        step(models, context -> context.create("Post"));
        ModelGroup older = ModelGroup.parse(
                        Files.readString(folder.resolve("Shop.json")).replace("\"mayLeaveRestriction\": true,", ""))
                .withUrl("Shop", url);
        assertThatThrownBy(() ->
                        step(older, context -> only(context, "Post", "true").takeValueForKey(true, "deleted")))
                .hasMessageContaining("cannot change");
        step(models, context -> only(context, "Post", "true").takeValueForKey(true, "deleted"));
        step(
                models,
                context ->
                        assertThat(context.fetch(FetchSpecification.of("Post"))).isEmpty());
        assertThat(sql("select deleted from post")).isEqualTo("true");
    }

    @Test
    void noRuleReachesAReferenceWithoutAnInverse() throws IOException {
        entity("Buyer", "home", number("homeID"), "", link("home", "Address", "homeID", "id", ""));
        entity("Address", "name", "", "");
        ModelGroup models = created();
        step(models, context -> create(context, "Buyer", "home", context.create("Address")));
        assertThatThrownBy(() -> step(models, context -> context.deleteObject(only(context, "Address", "true"))))
                .isInstanceOf(ConstraintException.class);
    }
}
