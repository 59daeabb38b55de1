package dev.eof.cli;

import static dev.eof.cli.ModelFixtures.COMMON;
import static dev.eof.cli.ModelFixtures.LIBRARY;
import static dev.eof.cli.ModelFixtures.bundle;
import static dev.eof.cli.ModelFixtures.create;
import static dev.eof.cli.ModelFixtures.createSchemas;
import static dev.eof.cli.ModelFixtures.eof;
import static dev.eof.cli.ModelFixtures.only;
import static dev.eof.cli.ModelFixtures.step;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.ModelException;
import dev.eof.api.StoreCommand;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ModelGroup;
import dev.eof.testing.TestServers;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BundleTest {
    private static final String KEYED = "primaryKeyAttributes = (id); attributes = ({name = id; prototypeName = id;}";

    @TempDir
    Path folder;

    public static final class Ported extends EnterpriseObject {}

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void savesAndFetchesEveryKindOfInheritance(boolean converted) {
        eof("convert", LIBRARY, COMMON, "--output", folder).succeeded();
        ModelGroup models = (converted
                        ? ModelGroup.load(folder.resolve("Library.json"))
                        : ModelGroup.load(LIBRARY, COMMON))
                .withUrl("Library", "jdbc:h2:" + folder.resolve("db"));
        assertThat(Stream.of("Book", "Member", "Author")
                        .map(name -> models.entity(name).tables().toString()))
                .containsExactly("[ITEM]", "[PERSON, MEMBER]", "[AUTHOR]");
        createSchemas(models);
        step(models, context -> {
            EnterpriseObject member = create(context, "Member", "name", "Reader", "card", 7L);
            create(context, "Book", "title", "Lent", "lent", true, "signed", true, "borrower", member)
                    .addObjectToBothSidesOfRelationshipWithKey(create(context, "Author"), "authors");
            create(
                    context,
                    "Book",
                    "title",
                    "alpha",
                    "lent",
                    false,
                    "added",
                    LocalDateTime.parse("2020-01-02T03:04:05.678999"));
            create(context, "Disc", "title", "Beta", "lent", false, "price", new BigDecimal("9.5"));
        });
        step(models, context -> {
            EnterpriseObject book = only(context, "Item", "lent = true");
            assertThat(Stream.of("signed", "borrowerName", "borrower.card", "authors.@count")
                            .map(book::valueForKeyPath))
                    .map(String::valueOf)
                    .containsExactly("true", "Reader", "7", "1");
            assertThat(context.fetch(FetchSpecification.of("Person")))
                    .map(EnterpriseObject::entityName)
                    .containsExactlyInAnyOrder("Member", "Author");
            var onShelf = models.entity("Item").fetchSpecification("on the shelf");
            assertThat(context.fetch(onShelf))
                    .map(item -> item.valueForKey("title"))
                    .containsExactly("Beta", "alpha");
            assertThat(context.fetch(onShelf.bind(Map.of("title", "A*"))))
                    .map(item -> item.valueForKey("added"))
                    .containsExactly(LocalDateTime.parse("2020-01-02T03:04:05.678"));
        });
    }

    @Test
    void takesPrototypesFromOtherBundlesInTheirOrder() {
        Entity item = ModelGroup.load(LIBRARY, COMMON).entity("Item");
        assertThat(item.attribute("title").width()).hasValue(40);
        assertThat(item.attribute("price").scale()).hasValue(2);
        assertThat(item.attribute("price").isRequired()).isFalse();
        assertThat(item.lockingAttributes()).map(Attribute::name).containsExactly("title", "lent", "added");
        assertThat(ModelGroup.load(LIBRARY).warnings())
                .anyMatch(warning -> warning.contains("Item.plist:12: Item.title: the prototype 'label'"));
    }

    /** The schema is what EOF would have made: names folded to lower case, a sequence, and its table of keys. */
    @Test
    void worksOnTheDatabaseOfAnExistingApplication() throws SQLException {
        String url = TestServers.postgresql().newDatabase();
        try (Connection connection = DriverManager.getConnection(url);
                Statement sql = connection.createStatement()) {
            sql.execute("""
                    create table ITEM (id int primary key, KIND char(1), TITLE char(40), LENT varchar(5),
                        PRICE numeric(8, 2), ADDED timestamp, BORROWER_ID int, SIGNED int2);
                    create sequence ITEM_seq start 500;
                    create table AUTHOR (id int primary key, PEN_NAME varchar(40));
                    create table PERSON (id int primary key, NAME varchar(40));
                    create table MEMBER (id int primary key, CARD bigint);
                    create table EO_PK_TABLE (NAME char(40) primary key, PK int);
                    create function UPPER_OF(first text, out second text) as 'select upper(first)' language sql;
                    insert into EO_PK_TABLE values ('PERSON', 70);
                    insert into ITEM values (1, 'b', 'Old', 'false', null, '2001-02-03 04:05:06.789123', null, 0)
                    """);
            step(ModelGroup.load(LIBRARY, COMMON).withUrl("Library", url), context -> {
                EnterpriseObject old = only(context, "Book", "title = 'Old' and signed = false");
                assertThat(context.fetchRawRows(
                                FetchSpecification.of("Item").using(StoreCommand.procedure("shout", "hush"))))
                        .map(row -> row.get("second"))
                        .containsExactly("HUSH");
                old.takeValueForKey(true, "lent");
                old.takeValueForKey(true, "signed");
                create(
                        context,
                        "Disc",
                        "title",
                        "New",
                        "lent",
                        false,
                        "borrower",
                        create(context, "Member", "name", "Reader", "card", 1L));
            });
            try (ResultSet rows = sql.executeQuery(
                    "select string_agg(concat_ws(' ', id, lent, signed, borrower_id), ', ' order by id) from item")) {
                rows.next();
                assertThat(rows.getString(1)).isEqualTo("1 true 1, 500 false 71");
            }
        }
    }

    @Test
    void convertListsWhatItCannotCarryOver() throws IOException {
        assertThat(eof("convert", LIBRARY, COMMON, "--output", folder)
                        .succeeded()
                        .err())
                .contains(
                        "'odd' is left out: the qualifier class 'ERXRegExQualifier'",
                        "Disc: its table is not kept in memory",
                        "Book.cover: there is no entity 'Picture'");
        assertThat(Files.readString(folder.resolve("Library.json")))
                .contains(
                        "\"jdbc:none://localhost/library\"",
                        "On the \\\"spine\\\" é",
                        "Arguments: first, second (out)");
        ModelGroup models = ModelGroup.load(folder.resolve("Library.json"), folder.resolve("Common.json"));
        assertThat(models.model("Common").entities()).isEmpty();
        assertThat(models.model("Library").storedProcedures()).containsExactly(entry("shout", "UPPER_OF"));
        assertThat(models.entity("Member").uniqueKeys()).hasToString("[[Member.card]]");
        assertThatThrownBy(() -> models.entity("Book").relationship("cover"))
                .hasMessageContaining("cannot be used: there is no entity 'Picture'");
    }

    @Test
    void convertWritesNoPasswordAndKeepsEditedFiles() throws IOException {
        Path bundle = bundle(
                folder,
                "connectionDictionary = {URL = \"jdbc:h2:mem:x;PASSWORD=hunter2\"; username = me; password = hunter2;};",
                KEYED + ");");
        Path json = folder.resolve("Small.json");
        assertThat(eof("convert", bundle, "--output", folder).succeeded().err())
                .contains("SMALL_PASSWORD")
                .doesNotContain("hunter2");
        assertThat(Files.readString(json)).contains("\"user\": \"me\"").doesNotContain("hunter2");
        Files.writeString(json, "edited");
        assertThat(eof("convert", bundle, "--output", folder).err()).contains("Add --force");
        assertThat(json).hasContent("edited");
        eof("convert", bundle, "--output", folder, "--force").succeeded();
        assertThat(ModelGroup.load(json).entities()).hasSize(1);
    }

    @Test
    void theCommandLineOverridesAConnection() {
        String connection = "Library=jdbc:sqlite:" + folder.resolve("db");
        eof("schema", "--model", LIBRARY, COMMON, "--connection", connection, "--create")
                .succeeded();
        eof("fetch", "--model", LIBRARY, COMMON, "--connection", connection, "Book")
                .succeeded();
        assertThat(folder.resolve("db")).isNotEmptyFile();
        assertThat(eof("diagram", "--model", LIBRARY, "--connection", "jdbc:none://me:hunter2@localhost/x?a=b")
                        .err())
                .contains("one of [Library]")
                .doesNotContain("hunter2");
    }

    @ParameterizedTest
    @CsvSource({
        "dev.eof.cli.BundleTest$Ported, dev.eof.cli.BundleTest$Ported",
        "com.example.Absent, dev.eof.api.EnterpriseObject",
        "java.util.Date, dev.eof.api.EnterpriseObject"
    })
    void usesAClassOnceItIsPorted(String named, Class<?> used) throws IOException {
        ModelGroup models = ModelGroup.load(bundle(folder, "", "className = \"" + named + "\"; " + KEYED + ");"))
                .withUrl("Small", "csv:" + folder);
        createSchemas(models);
        step(models, context -> assertThat(context.create("Thing")).isExactlyInstanceOf(used));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            valueClassName = NSString; valueType = c;                           | java.lang.String
            valueClassName = NSString; valueType = i;                           | java.lang.String
            valueClassName = NSNumber; valueType = c;                           | java.lang.Boolean
            valueClassName = NSNumber; valueType = f; precision = 5; width = 3; | java.lang.Double
            valueClassName = NSNumber; externalType = "NUMERIC(5)";             | java.math.BigDecimal
            valueClassName = NSDecimalNumber; valueType = d; precision = 1; scale = 2; | java.math.BigDecimal
            valueClassName = NSCalendarDate; valueType = D;                     | java.time.LocalDate
            valueClassName = NSCalendarDate; valueType = t;                     | java.time.LocalTime
            valueClassName = NSCalendarDate; valueType = d;                     | java.time.LocalDateTime
            valueClassName = NSData; valueType = c;                             | byte[]
            prototypeName = javaEnum; valueClassName = com.example.Colour;      | java.lang.String
            valueType = l;                                                      | java.lang.Long
            """)
    void tellsTheType(String keys, String javaClass) throws IOException {
        Entity thing = ModelGroup.load(bundle(folder, "", KEYED + ", {name = value; " + keys + "});"))
                .entity("Thing");
        assertThat(thing.attribute("value").javaClassName()).isEqualTo(javaClass);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ); classProperties = (gone);                                | classProperties names 'gone'
            ); parent = Gone;                                           | its parent Gone
            , {name = half; definition = "id / 2";});                   | Thing.half: in "definition"
            , {name = again; prototypeName = id;});                     | another attribute writes the column id
            , {name = x; prototypeName = varchar10; readFormat = "f";}); | its readFormat is left out
            ); relationships = ({name = r; destination = Thing; joins = ({sourceAttribute = no; destinationAttribute = id;});}); | Thing.r: in "joins"
            ); relationships = ({name = r;});                           | Thing.r: there is no entity
            """)
    void warnsOfBrokenPartsAndKeepsTheRest(String rest, String warning) throws IOException {
        ModelGroup models = ModelGroup.load(bundle(folder, "", KEYED + rest));
        assertThat(models.warnings()).singleElement().asString().contains("Thing.plist:1", warning);
        assertThat(models.entity("Thing").primaryKey()).hasSize(1);
    }

    @Test
    void keepsADefinitionThatItCanWorkOut() throws IOException {
        ModelGroup models = ModelGroup.load(bundle(folder, "", KEYED + ", {name = twice; definition = \"id * 2\";});"));
        assertThat(models.warnings()).isEmpty();
        assertThat(models.entity("Thing").findProperty("twice")).isNotNull();
    }

    @Test
    void readsWhatOtherEditorsSave() throws IOException {
        Path bundle = bundle(folder, "", "");
        Files.writeString(
                bundle.resolve("Thing.plist"),
                "\uFEFF/* note */\r\n{name = Thing; externalName = \"caf\\351é\";\r\n" + KEYED
                        + ",\r\n); // end\r\n}\r\n");
        assertThat(ModelGroup.load(bundle.resolve("index.eomodeld"))
                        .entity("Thing")
                        .table()
                        .name())
                .startsWith("caf")
                .endsWith("é")
                .hasSize(5);
    }

    @Test
    void refusesBadFilesByNameAndLine() throws IOException {
        for (String bad : List.of("\n\nattributes = (a b);", "\n\nx = \"unclosed;", "\n\nx = <1")) {
            Path bundle = bundle(folder, "", bad);
            assertThatThrownBy(() -> ModelGroup.load(bundle))
                    .isInstanceOf(ModelException.class)
                    .hasMessageContaining("Thing.plist:3: ");
        }
        Path bundle = bundle(folder, "storedProcedures = (\"../outside\");", KEYED + ");");
        assertThatThrownBy(() -> ModelGroup.load(bundle))
                .hasMessageContaining("'../outside' cannot be the name of a file");
        bundle(folder, "", "x = " + "(".repeat(100_000));
        assertThatThrownBy(() -> ModelGroup.load(bundle))
                .hasMessageContaining("Thing.plist: its lists or dictionaries are nested");
        bundle(folder, "", "parent = Thing;");
        assertThatThrownBy(() -> ModelGroup.load(bundle)).hasMessageContaining("runs in a circle");
        Files.writeString(bundle.resolve("Thing.plist"), "");
        assertThatThrownBy(() -> ModelGroup.load(bundle))
                .isInstanceOf(ModelException.class)
                .hasMessageContaining("Thing.plist:1: ");
    }
}
