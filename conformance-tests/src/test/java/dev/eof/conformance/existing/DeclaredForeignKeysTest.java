package dev.eof.conformance.existing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.ValidationException;
import dev.eof.api.model.Relationship;
import dev.eof.testing.TestStore;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The foreign keys of an introspected database act on objects as they do on rows. */
class DeclaredForeignKeysTest extends ExistingDatabase {
    private static final String GUILDS = """
                CREATE TABLE guild (id INT PRIMARY KEY, tag INT NOT NULL UNIQUE);
                CREATE TABLE smith (id INT PRIMARY KEY, name VARCHAR(9), guild_tag INT DEFAULT 0, FOREIGN KEY (guild_tag) REFERENCES guild (tag) %s);
                INSERT INTO guild VALUES (9, 0), (1, 10);
                INSERT INTO smith VALUES (1, 'a', 10), (2, 'b', 10)""";

    @ParameterizedTest
    @EnumSource(names = {"H2", "SQLITE", "POSTGRESQL", "MARIADB", "MYSQL"})
    void noActionDeniesEvenAnOptionalReference(TestStore store) {
        open(store, GUILDS.formatted(""));
        context.deleteObject(find("Guild", 1));
        assertThatThrownBy(context::saveChanges)
                .isInstanceOf(ValidationException.class)
                .hasMessageContaining("smiths");
    }

    @ParameterizedTest
    @EnumSource(names = {"H2", "SQLITE", "POSTGRESQL"})
    void setDefaultMovesTheMembersAtTheSave(TestStore store) {
        open(store, GUILDS.formatted("ON DELETE SET DEFAULT"));
        EnterpriseObject edited = set(find("Smith", 1), "name", "c");
        EnterpriseObject bystander = find("Smith", 2);
        List<?> unattached = (List<?>) find("Guild", 9).valueForKey("smiths");
        assertThat(unattached).isEmpty();
        context.deleteObject((EnterpriseObject) bystander.valueForKey("guild"));
        context.saveChanges();
        context.deleteObject(bystander);
        context.saveChanges();
        assertThat(edited.valueForKey("guild")).isSameAs(find("Guild", 9));
        assertThat(List.<Object>copyOf(unattached)).containsExactly(edited);
        assertThat(sql("SELECT * FROM smith")).containsExactly("1|c|0");
    }

    @ParameterizedTest
    @EnumSource(names = {"H2", "SQLITE", "POSTGRESQL", "MARIADB", "MYSQL"})
    void membersFollowAValueThatCascades(TestStore store) {
        open(store, GUILDS.formatted("ON UPDATE CASCADE"));
        EnterpriseObject guild = find("Guild", 1);
        EnterpriseObject smith = find("Smith", 1);
        create("Smith", "id", 3, "guild", guild);
        set(guild, "tag", 11);
        assertThat(smith.valueForKey("guild")).isSameAs(guild);
        context.saveChanges();
        save(smith, "name", "c");
        assertThat(sql("SELECT guild_tag FROM smith")).containsExactly("11", "11", "11");
    }

    @ParameterizedTest
    @EnumSource(names = {"H2", "SQLITE", "POSTGRESQL", "MARIADB", "MYSQL"})
    void membersLoseAValueThatTheDatabaseSetsToNull(TestStore store) {
        open(store, GUILDS.formatted("ON UPDATE SET NULL"));
        EnterpriseObject smith = find("Smith", 1);
        save(find("Guild", 1), "tag", 11);
        save(smith, "name", "c");
        assertThat(smith.valueForKey("guildTag")).isNull();
    }

    @ParameterizedTest
    @EnumSource(names = {"H2", "SQLITE", "POSTGRESQL", "MARIADB", "MYSQL"})
    void aJoinTableKeepsItsDeclaredRules(TestStore store) {
        open(store, """
                CREATE TABLE song (id INT PRIMARY KEY);
                CREATE TABLE gig (id INT PRIMARY KEY);
                CREATE TABLE played (song_id INT, gig_id INT, PRIMARY KEY (song_id, gig_id),
                  FOREIGN KEY (song_id) REFERENCES song (id) ON DELETE RESTRICT, FOREIGN KEY (gig_id) REFERENCES gig (id) ON DELETE CASCADE);
                CREATE TABLE poster (id INT PRIMARY KEY, song_id INT, gig_id INT,
                  FOREIGN KEY (song_id) REFERENCES song (id) ON DELETE SET NULL, FOREIGN KEY (gig_id) REFERENCES gig (id) ON DELETE SET NULL);
                CREATE TABLE heckle (gig_id INT, words VARCHAR(9), FOREIGN KEY (gig_id) REFERENCES gig (id) ON DELETE CASCADE);
                INSERT INTO song VALUES (1);
                INSERT INTO gig VALUES (2);
                INSERT INTO played VALUES (1, 2);
                INSERT INTO poster VALUES (3, 1, 2);
                INSERT INTO heckle VALUES (2, 'louder')""");
        assertThat(introspection.entity("gig").relationships())
                .extracting(Relationship::name)
                .containsExactlyInAnyOrder("playeds", "songs", "posters", "heckles");
        context.deleteObject(find("Song", 1));
        assertThatThrownBy(context::saveChanges).isInstanceOf(ValidationException.class);
        context.revert();
        context.deleteObject(find("Gig", 2));
        context.saveChanges();
        assertThat(sql("SELECT * FROM poster;\nSELECT * FROM played;\nSELECT * FROM heckle"))
                .containsExactly("3|1|null");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "H2; VARCHAR_IGNORECASE(5); VARCHAR_IGNORECASE(5)",
                "SQLITE; TEXT COLLATE NOCASE; TEXT",
                "POSTGRESQL; text COLLATE blind; text COLLATE blind",
                "MARIADB; VARCHAR(5); VARCHAR(5)",
                "MYSQL; VARCHAR(5); VARCHAR(5)"
            })
    void keysThatMatchByCollationAreFollowed(TestStore store, String key, String reference) {
        open(
                store,
                (store == TestStore.POSTGRESQL
                                ? "CREATE COLLATION blind (provider = icu, locale = 'und-u-ks-level2', deterministic = false);\n"
                                : "")
                        + """
                CREATE TABLE river (code %s PRIMARY KEY, name VARCHAR(9));
                CREATE TABLE weir (river_code %s, km INT, height INT, PRIMARY KEY (river_code, km), FOREIGN KEY (river_code) REFERENCES river (code));
                INSERT INTO river VALUES ('TAY', 'Tay'), ('DEE', 'Dee');
                INSERT INTO weir VALUES ('TAY', 1, 5), ('tay', 2, 6), ('Dee', 3, 7)""".formatted(key, reference));
        assertThat((List<?>) find("River", "TAY").valueForKey("weirs")).hasSize(2);
        assertThat(select("Weir", "height = 7", "river.name")).containsExactly("Dee");
        assertThat(select("Weir", "river.name = 'Tay'", "riverCode")).containsExactly("TAY", "TAY");
        assertThat(select("River", "weirs.height = 7", "name")).containsExactly("Dee");
        assertThat(select("Weir", "riverCode = 'tay'", "km")).isEmpty();
        assertThat(select("Weir", "riverCode in ('TAY', 'DEE')", "km")).hasSize(3);
        save(find("Weir", "TAY", 2), "height", 8);
        assertThat(sql("SELECT river_code FROM weir WHERE height = 8")).containsExactly("tay");
    }

    @Test
    void aForeignKeyThatIsLeftOutIsReported() {
        open(TestStore.SQLITE, "CREATE TABLE stray (id INTEGER PRIMARY KEY, home_id INTEGER REFERENCES home (id))");
        assertThat(introspection.warnings())
                .singleElement()
                .asString()
                .contains("[home_id]", "home is not in the model");
    }

    @Test
    void setNullOfOneColumnKeepsTheOther() {
        open(TestStore.POSTGRESQL, """
                CREATE TABLE clerk (office int, id int, PRIMARY KEY (office, id));
                CREATE TABLE memo (id int PRIMARY KEY, author int, office int,
                  FOREIGN KEY (office, author) REFERENCES clerk ON DELETE SET NULL (author));
                INSERT INTO clerk VALUES (7, 1);
                INSERT INTO memo VALUES (1, 1, 7)""");
        EnterpriseObject memo = find("Memo", 1);
        context.deleteObject(find("Clerk", 7, 1));
        context.saveChanges();
        assertThat(memo.valueForKey("author")).isNull();
        assertThat(sql("SELECT office, author FROM memo")).containsExactly("7|null");
    }

    @ParameterizedTest
    @CsvSource({"POSTGRESQL, VARCHAR(5)", "POSTGRESQL, TEXT", "H2, VARCHAR(5)", "MARIADB, VARCHAR(5)"})
    void paddedTextLeadsToAKeyOfFixedWidth(TestStore store, String type) {
        open(store, """
                CREATE TABLE dock (code CHAR(5) PRIMARY KEY);
                CREATE TABLE boat (id INT PRIMARY KEY, dock_code %s, name VARCHAR(9), FOREIGN KEY (dock_code) REFERENCES dock (code));
                INSERT INTO dock VALUES ('ab');
                INSERT INTO boat VALUES (1, 'ab ', 'a'), (2, 'ab', 'b')""".formatted(type));
        assertThat(find("Boat", 1).valueForKey("dock")).isSameAs(find("Dock", "ab"));
        assertThat((List<?>) find("Dock", "ab").valueForKey("boats")).hasSize(2);
        assertThat(select("Boat", "dock.code = 'ab'", "id")).hasSize(2);
        save(find("Boat", 1), "name", "c");
        assertThat(sql("SELECT dock_code, name FROM boat WHERE id = 1")).containsExactly("ab |c");
    }
}
