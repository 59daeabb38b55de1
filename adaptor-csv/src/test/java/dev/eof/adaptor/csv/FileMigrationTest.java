package dev.eof.adaptor.csv;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.Migration;
import dev.eof.access.ModelCheck;
import dev.eof.access.introspection.Introspector;
import dev.eof.api.FetchSpecification;
import dev.eof.api.StoreException;
import dev.eof.api.internal.Interrupts;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.concurrent.FutureTask;
import java.util.function.ObjLongConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;

/** What a migration does to files. A slash stands for a line end, a greater-than sign for a tab. */
class FileMigrationTest {
    /** The model that most files here are behind: title has become name, and n is new. */
    private static final String CHANGED = "name<title n:int=7";

    @TempDir
    Path folder;

    private final List<ObjectStoreCoordinator> opened = new ArrayList<>();

    @AfterEach
    void close() {
        opened.forEach(ObjectStoreCoordinator::close);
    }

    /**
     * Takes attributes as {@code externalName<former:type=default*}, where a star means required and a tilde a space.
     * The key is the column id, unless the first attribute is marked with a plus.
     */
    private ObjectStoreCoordinator open(String attributes, String settings, String entityKeys) {
        StringJoiner json = new StringJoiner(", ");
        String[] words = (attributes.startsWith("+") ? attributes.substring(1) : "id:int " + attributes).split(" ");
        for (int i = 0; i < words.length; i++) {
            Matcher word = Pattern.compile("([^<:=*]+)(?:<([^:=*]+))?(?::(\\w+))?(?:=([^*]+))?(\\*)?")
                    .matcher(words[i].replace('~', ' '));
            assertThat(word.matches()).isTrue();
            String type = Objects.requireNonNullElse(word.group(3), "string");
            String mark = type.matches("int|decimal|boolean") ? "" : "'";
            json.add("{'name': 'a" + i + "', 'externalName': '" + word.group(1) + "', 'type': '" + type + "'"
                    + (word.group(2) == null ? "" : ", 'renamedFrom': '" + word.group(2) + "'")
                    + (word.group(4) == null ? "" : ", 'default': " + mark + word.group(4) + mark)
                    + (word.group(5) == null ? "" : ", 'required': true") + "}");
        }
        return open("{'name': 't', 'primaryKey': ['a0'], " + entityKeys + "'attributes': [" + json + "]}", settings);
    }

    private ObjectStoreCoordinator open(String entities, String settings) {
        String model = "{'name': 'm', 'connection': {'url': 'csv:.'}, 'entities': [" + entities + "]}";
        ObjectStoreCoordinator coordinator = ObjectStoreCoordinator.open(ModelGroup.parse(model.replace('\'', '"'))
                .withUrl("m", "csv:" + folder + (settings == null ? "" : "?" + settings)));
        opened.add(coordinator);
        return coordinator;
    }

    private Migration migration(String attributes) {
        return Migration.of(open(attributes, null, ""));
    }

    private static void migrate(ObjectStoreCoordinator coordinator) {
        assertThat(Migration.of(coordinator).run()).isNotEmpty();
        assertThat(Migration.of(coordinator).steps()).isEmpty();
        assertThat(ModelCheck.run(coordinator).errors()).isEmpty();
    }

    private static String expand(String content) {
        return content.replace('/', '\n').replace('>', '\t').replace('%', '\r');
    }

    private Path file(String content) throws IOException {
        return Files.writeString(folder.resolve("t.csv"), expand(content));
    }

    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "migrations.txt", delimiter = '!', quoteCharacter = '`')
    void changesOnlyWhatItMust(String name, String before, String settings, String attributes, String after)
            throws IOException {
        Path file = file(before);
        ObjectStoreCoordinator coordinator = open(attributes == null ? CHANGED : attributes, settings, "");
        if (after.startsWith("refused: ")) {
            assertThatThrownBy(Migration.of(coordinator)::steps)
                    .isInstanceOf(StoreException.class)
                    .hasMessageContaining(after.substring(9));
            assertThat(folder.toFile().list()).containsExactly("t.csv");
        } else if (after.equals("no step")) {
            assertThat(Migration.of(coordinator).run()).isEmpty();
        } else {
            migrate(coordinator);
            assertThat(Files.readString(file)).isEqualTo(expand(after));
        }
    }

    @ParameterizedTest
    @CsvSource({"UTF-8, true", "UTF-16LE, true", "UTF-16BE, true", "Shift_JIS, false", "GBK, false"})
    void keepsTheEncoding(String encoding, boolean marked) throws IOException {
        Charset charset = Charset.forName(encoding);
        String mark = marked ? "\uFEFF" : "";
        Path file = Files.writeString(folder.resolve("t.csv"), mark + "title,id,x\r\n表,1,\r\n\"日\n本\",2,本", charset);
        migrate(open("name<title x=日* n=表", marked ? null : "encoding=" + encoding, ""));
        assertThat(Files.readString(file, charset)).isEqualTo(mark + "name,id,x,n\r\n表,1,日,表\r\n\"日\n本\",2,本,表");
    }

    @Test
    void keepsBytesThatTheirCharacterWouldNotGiveBack() throws IOException {
        Path file = Files.writeString(
                folder.resolve("t.csv"), "id,other,title\n1,\u0087\u0090,\n", StandardCharsets.ISO_8859_1);
        migrate(open("name<title=x* n:int=7", "encoding=windows-31j", ""));
        assertThat(Files.readString(file, StandardCharsets.ISO_8859_1))
                .isEqualTo("id,other,name,n\n1,\u0087\u0090,x,7\n");
    }

    @Test
    void aRenamedFileKeepsItsExtensionAndItsSettings() throws IOException {
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(folder.resolve("old.tsv.gz")))) {
            out.write(expand("id>title>day/1>a>01-02-2024/").getBytes(StandardCharsets.UTF_8));
        }
        ObjectStoreCoordinator coordinator =
                open("name<title day:date due:date=2025-03-04", "old.dateOrder=dmy", "'renamedFrom': 'old', ");
        assertThatThrownBy(() -> coordinator.transaction(context -> context.fetch(FetchSpecification.of("t"))))
                .hasMessageContaining("eof migrate");
        migrate(coordinator);
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder(".eof", "t.tsv.gz");
        try (InputStream in = new GZIPInputStream(Files.newInputStream(folder.resolve("t.tsv.gz")))) {
            assertThat(in).hasContent(expand("id>name>day>due/1>a>01-02-2024>04-03-2025/"));
        }
        assertThat(Introspector.of("m", ConnectionSettings.of("csv:" + folder + "?dateOrder=dmy"))
                        .introspect()
                        .modelGroup()
                        .entities())
                .hasSize(1);
    }

    @Test
    void aFileThatWouldTakeTheFormerNamesPlaceIsRefused() throws IOException {
        Files.writeString(folder.resolve("old.csv"), "id,name\n");
        Files.writeString(folder.resolve("old.tsv"), "id\tname\n");
        assertThatThrownBy(Migration.of(open("name", null, "'renamedFrom': 'old', "))::run)
                .hasMessageContaining("old.tsv is in the way");
    }

    @Test
    void aMissingFolderIsMade() {
        folder = folder.resolve("new");
        migrate(open(CHANGED, null, ""));
        assertThat(folder.resolve("t.csv")).hasContent("id,name,n");
    }

    @Test
    void eachEntityOfAFileGetsItsOwnDefault() throws IOException {
        Path file = file("id,sort/1,cat/2,dog/");
        migrate(open("""
                {'name': 't', 'abstract': true, 'primaryKey': ['id'], 'attributes': [
                  {'name': 'id', 'type': 'int'}, {'name': 'kind', 'type': 'string', 'renamedFrom': 'sort'}]},
                {'name': 'Cat', 'parent': 't', 'restrictingQualifier': 'kind = \\"cat\\"', 'attributes': [
                  {'name': 'lives', 'type': 'int', 'default': 9}]},
                {'name': 'Dog', 'parent': 't', 'restrictingQualifier': 'kind = \\"dog\\"', 'attributes': [
                  {'name': 'barks', 'type': 'boolean', 'default': true, 'required': true}]}""", null));
        assertThat(file).hasContent(expand("id,kind,lives,barks/1,cat,9,/2,dog,,true/"));
    }

    /** Replaces the file once, as a step begins or in its middle. */
    private ObjLongConsumer<Migration.Step> writing(String content, boolean inTheMiddle) {
        return (step, rows) -> {
            if ((rows > 0) == inTheMiddle) {
                assertThatCode(() -> Files.move(
                                Files.writeString(folder.resolve("new"), expand(content)),
                                folder.resolve("t.csv"),
                                StandardCopyOption.REPLACE_EXISTING))
                        .doesNotThrowAnyException();
            }
        };
    }

    @Test
    void aRowThatIsSavedAfterTheCheckIsMigratedIfItCanBe() throws IOException {
        Path file = file("id,n/1,true/");
        assertThatThrownBy(() -> migration("n:int").run(writing("id,n/1,true/2,many/", false)))
                .hasMessageContaining("line 3");
        assertThat(file).hasContent(expand("id,n/1,true/2,many/"));
        file("id,n/1,true/");
        migration("n:int").run(writing("id,n/1,true/2,false/", false));
        assertThat(file).hasContent(expand("id,n/1,1/2,0/"));
    }

    @Test
    void anEditDuringTheRewriteStays() throws IOException {
        Path file = file("id,title/1,a/");
        assertThatThrownBy(() -> migration(CHANGED).run(writing("id,title/1,b/", true)))
                .hasMessageContaining("edited");
        assertThat(file).hasContent(expand("id,title/1,b/"));
        assertThat(folder.resolve(".eof").toFile().list()).noneMatch(name -> name.endsWith(".tmp"));
    }

    @Test
    void aRunWaitsForAnotherCoordinatorsAndCanBeInterrupted() throws Exception {
        file("id,title/1,a/");
        FutureTask<List<Migration.Step>> patient = new FutureTask<>(migration(CHANGED)::run);
        FutureTask<List<Migration.Step>> impatient = new FutureTask<>(migration(CHANGED)::run);
        assertThat(migration(CHANGED).run((step, rows) -> {
                    if (rows == 0) {
                        startWaiting(patient);
                        startWaiting(impatient).interrupt();
                        assertThatThrownBy(impatient::get).hasMessageContaining("Interrupted");
                    }
                }))
                .hasSize(1);
        assertThat(patient.get()).isEmpty();
    }

    private static Thread startWaiting(Runnable run) {
        Thread thread = new Thread(run);
        thread.start();
        assertThat(Interrupts.outwait(
                        () -> Stream.of(thread.getStackTrace())
                                        .anyMatch(frame -> frame.getMethodName().equals("lockForMigration"))
                                && thread.getState() == Thread.State.TIMED_WAITING,
                        Duration.ofSeconds(30)))
                .isTrue();
        return thread;
    }
}
