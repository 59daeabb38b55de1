package dev.eof.adaptor.csv;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.introspection.Introspection;
import dev.eof.access.introspection.Introspector;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Table;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which files are tables, and the packings and code pages that they come in. */
class FilesTest {

    private static final Table PEOPLE = Store.table("people", "id:int", "name:string");

    @TempDir
    Path folder;

    private Path write(String name, String text) throws IOException {
        Path file = folder.resolve(name);
        try (OutputStream out = Files.newOutputStream(file);
                OutputStream plain = name.endsWith(".gz") ? new GZIPOutputStream(out) : out) {
            plain.write(text.getBytes(StandardCharsets.UTF_8));
        }
        return Files.setLastModifiedTime(file, FileTime.fromMillis(1_000));
    }

    private static String read(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file);
                InputStream plain = file.toString().endsWith(".gz") ? new GZIPInputStream(in) : in) {
            return new String(plain.readAllBytes(), StandardCharsets.UTF_8);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"people.tsv", "people.TXT", "people.csv.gz", "people.tsv.gz"})
    void otherExtensionsAreReadAndSavedToo(String name) throws IOException {
        String rows =
                IntStream.range(0, 2000).mapToObj(i -> i + "\tn" + i + "\n").collect(Collectors.joining());
        Path file = write(name, "id\tname\n" + rows);
        try (Store store = new Store(folder)) {
            store.create(PEOPLE, Store.table("other", "id:int"));
            assertThat(store.rows(PEOPLE, Store.keyIn(PEOPLE, 5, 1999))).hasToString("[[5, n5], [1999, n1999]]");
            store.save(() -> {
                store.insert(PEOPLE, 2000, "new");
                store.insert(Store.table("other", "id:int"), 1);
            });
            assertThat(store.rows(PEOPLE)).hasSize(2001);
        }
        assertThat(read(file)).isEqualTo("id\tname\n" + rows + "2000\tnew\n");
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder(name, "other.csv", ".eof");
    }

    @Test
    void aUrlMayNameOneFile() throws IOException {
        write("people.csv", "id,name\n1,Other\n");
        Path file = write("export.dat", "id,name\n1,Ann\n");
        assertThat(new Sheet(file, null).table()).isEqualTo("id+name/1+Ann");
        try (Store store = new Store(file)) {
            store.save(() -> store.update(PEOPLE, 1, 1, "Bo"));
        }
        assertThat(read(file)).isEqualTo("id,name\n1,Bo\n");
    }

    @Test
    void oneBadFileDoesNotBlockItsFolder() throws IOException {
        write("people.csv", "id,name\n1,Ann\n");
        write("people.tsv", "id\tage\n1\t5\n");
        write("empty.csv", "");
        write("broken.csv", "a,b\n1,\"x\n");
        write("README.txt", "These are exports.\nDo not edit them.\n");
        Path cut = write("cut.csv.gz", "a,b\n1,2\n");
        Files.write(cut, Arrays.copyOf(Files.readAllBytes(cut), 15));
        Introspector introspector = Introspector.of("m", ConnectionSettings.of("csv:" + folder));

        Introspection all = introspector.introspect();

        assertThat(all.modelGroup().entities()).extracting(Entity::name).containsExactly("People", "PeopleTsv");
        assertThat(String.join("\n", all.warnings()))
                .contains("README is left out", "broken.csv, line 2", "not a whole gzip file", "since it is empty");
        assertThatThrownBy(() -> introspector.introspect("broken")).hasMessageContaining("line 2");
        assertThat(introspector.introspect("README.txt").entity("README.txt").attributes())
                .hasSize(1);
    }

    @Test
    void aNoteOfTheSameNameIsNotTheTable() throws IOException {
        Path note = write("people.txt", "Ask about the export.\n");
        try (Store store = new Store(folder)) {
            store.create(PEOPLE);
            store.save(() -> store.insert(PEOPLE, 1, "Ann"));
        }
        assertThat(note).hasContent("Ask about the export.");
        assertThat(folder.resolve("people.csv")).hasContent("id,name\n1,Ann");
    }

    @Test
    void aFileMayBeNamedLikeASecret() throws IOException {
        Sheet sheet = new Sheet(write("passengers.csv", "id,n\n1,5\n2,6\nTotal,11\n"), null);
        assertThat(sheet.introspection.json()).contains("\"passengers.footer\": \"totals\"");
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            GBK,          北京市朝阳区 上海市浦东新区 广州市天河区 深圳市南山区
            windows-31j,  東京都の新しい店 大阪の支店です ヤマダ商事 ソフト開発部
            EUC-KR,       서울특별시 대한민국의 한국은행 경기도에서 그리고 우리는 회사를 만들었다
            Big5,         台北市中山區 高雄市的公司 中華電信 國立大學
            windows-1252, Müller Größe São Ação Hämäläinen Pääkkönen
            """)
    void codePagesAreReadAndKept(String charset, String words) throws IOException {
        String[] names = words.split(" ");
        String rows = IntStream.range(0, names.length)
                .mapToObj(i -> i + "," + names[i] + "\n")
                .collect(Collectors.joining());
        Path file = Files.write(folder.resolve("t.csv"), ("id,name\n" + rows).getBytes(charset));
        Sheet sheet = new Sheet(file, null);
        assertThat(sheet.table()).contains(names);
        assertThat(sheet.warnings()).contains("is not UTF-8, and is read as");
        sheet.edit((context, all) -> context.create("T").takeValueForKey(names[1], "name"));
        assertThat(Files.readString(file, Charset.forName(charset)))
                .endsWith(rows + names.length + "," + names[1] + "\n");
    }

    @ParameterizedTest
    @CsvSource({"GBK, 张三", "windows-31j, 松本", "EUC-KR, 김민수 이영희 박철수", "windows-1251, Москва"})
    void tooLittleOfACodePageIsRefused(String charset, String name) throws IOException {
        Path file = Files.write(folder.resolve("t.csv"), ("id,name\n1," + name + "\n").getBytes(charset));
        assertThatThrownBy(() -> new Sheet(file, null)).hasMessageFindingMatch("line 2: .*not UTF-8.*encoding");
        assertThat(new Sheet(file, "encoding=" + charset).table()).endsWith(name);
    }
}
