package dev.eof.adaptor.csv;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.StoreException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;

/** Small files, and the tables in them. A slash stands for a line end, a greater-than sign for a tab. */
class LayoutTest {

    @TempDir
    Path folder;

    private Path file(String content) throws IOException {
        return Files.writeString(folder.resolve("t.csv"), expand(content));
    }

    private static String expand(String content) {
        return content.replace('/', '\n').replace('>', '\t') + "\n";
    }

    private static String rows(int count, String pattern) {
        return IntStream.rangeClosed(1, count).mapToObj(pattern::formatted).collect(Collectors.joining("/"));
    }

    /** Whatever is left out is said, and nothing is said about the layout of an ordinary file. */
    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "layouts.txt", delimiter = '!', quoteCharacter = '`')
    void findsTheTable(String name, String content, String settings, String table, String said) throws IOException {
        Sheet sheet = new Sheet(file(content), settings);
        assertThat(sheet.table().replace('\t', '>').replace('\n', '/')).isEqualTo(table);
        if (said == null) {
            assertThat(sheet.warnings()).doesNotContain("t.csv");
        } else {
            assertThat(sheet.warnings()).containsPattern(said);
        }
    }

    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "refusals.txt", delimiter = '!', quoteCharacter = '`')
    void refusesWhatItCannotTell(String name, String content, String message) throws IOException {
        Path file = file(content);
        assertThatThrownBy(() -> new Sheet(file, null))
                .isInstanceOf(StoreException.class)
                .hasMessageFindingMatch("t.csv, " + message);
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '!', textBlock = """
            the row with the names                 ! a,b/c,d/1,2                 ! c d       ! [[1, 2]]
            the row with more of them              ! c,x/c,d/1,2                 ! c d       ! [[1, 2]]
            a name, before the number of columns   ! a;b,c,d/1;2,3,4             ! a         ! [[1]]
            one column, wherever it is             ! /a/x;y/z                    ! a         ! [[x;y], [z]]
            a whole line as a name                 ! a, b;c/x, y;1               ! a,_b;c    ! [[x, y;1]]
            names that are numbers                 ! 1,2/3,4                     ! 1 2       ! [[3, 4]]
            names that start with a hash           ! #a,b/#1,x/#2,y/3,z          ! #a b      ! [[#1, x], [#2, y], [3, z]]
            totals that it can read                ! a,b/x,1/y,2/Total,3         ! a b       ! [[x, 1], [y, 2], [Total, 3]]
            totals that it cannot read             ! a,b/1,5/2,6/Total,11        ! a:int b   ! [[1, 5], [2, 6]]
            a note that it can read                ! a,b/x,1//Source: us,        ! a b       ! [[x, 1], [Source: us, null]]
            a note that it cannot read             ! a,b/x,1//Source: us         ! a b       ! [[x, 1]]
            units that it can read                 ! a,b/s,kg/1,2                ! a b       ! [[s, kg], [1, 2]]
            units that it cannot read              ! a,b/s,kg/1,2                ! a b:int   ! [[1, 2]]
            empty quotes before a last separator   ! "a","b",/"x","",             ! a b       ! [[x, ]]
            a space and a quote that it can read   ! a,b/1, "x"                  ! a b       ! [[1,  "x"]]
            """)
    void aModelKeepsItsRows(String name, String content, String columns, String rows) throws IOException {
        file(content);
        Table table = Store.table(
                "t",
                List.of(columns.split(" ")).stream()
                        .map(column -> column.replace('_', ' ') + (column.contains(":") ? "" : ":string"))
                        .toArray(String[]::new));
        try (Store store = new Store(folder)) {
            assertThat(store.rows(table)).hasToString(rows);
        }
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '!', textBlock = """
            above a note   ! Title/id,n/1,5/2,6//Source: us ! Title/id,n/2,9/3,7//Source: us
            above totals   ! id,n/1,5/2,6/Total,11          ! id,n/2,9/3,7/Total,11
            below units    ! id,n/,[kg]/1,5/2,6             ! id,n/,[kg]/2,9/3,7
            with no header ! # log/1,5/2,6                  ! # log/2,9/3,7
            with quoted columns ! "id","n"/"1",5/"2",6      ! "id","n"/"2",9/"3",7
            with a last separator ! id,n/1,5,/2,6,          ! id,n/2,9,/3,7,
            in apostrophes ! 'id','n'/'1','5'/'2','6'       ! 'id','n'/'2','9'/'3','7'
            """)
    void aSaveKeepsWhatSurroundsTheTable(String name, String before, String after) throws IOException {
        Path file = file(before);
        Sheet sheet = new Sheet(file, null);
        String key = sheet.columns().get(0).name();
        String other = sheet.columns().get(1).name();
        sheet.edit((context, rows) -> {
            context.deleteObject(rows.get(0));
            rows.get(1).takeValueForKey(9, other);
            var added = context.create(sheet.entity.name());
            added.takeValueForKey(3, key);
            added.takeValueForKey(7, other);
        });
        assertThat(Files.readString(file)).isEqualTo(expand(after));
        assertThat(sheet.table()).endsWith("/2+9/3+7");
        sheet.edit((context, rows) -> rows.forEach(context::deleteObject));
        assertThat(sheet.table()).doesNotContain("/");
    }

    @Test
    void aNewRowGetsItsNameInQuotes() throws IOException {
        Path file = file("\"n\"/\"a\",5");
        new Sheet(file, null).edit((context, rows) -> {
            var added = context.create("T");
            added.takeValueForKey("b", "column1");
            added.takeValueForKey(6, "n");
        });
        assertThat(Files.readString(file)).isEqualTo(expand("\"n\"/\"a\",5/\"b\",6"));
    }

    @Test
    void aRowThatWouldBeTakenForTotalsIsRefused() throws IOException {
        Sheet sheet = new Sheet(file("item,n/a,5/b,6/Total,11"), null);
        assertThatThrownBy(() -> sheet.edit((context, rows) -> {
                    var added = context.create("T");
                    added.takeValueForKey("Sum", "item");
                    added.takeValueForKey(1, "n");
                }))
                .isInstanceOf(UnsupportedByStoreException.class)
                .hasMessageContaining("footer");
        assertThat(sheet.table()).isEqualTo("item+n/a+5/b+6");
    }

    @Test
    void textThatNeedsQuotesIsRefusedWhereThereAreNone() throws IOException {
        Path file = file("id>title/1>\"A\" side/2>b");
        Sheet sheet = new Sheet(file, null);
        assertThatThrownBy(() -> sheet.edit((context, rows) -> rows.get(1).takeValueForKey("x\ty", "title")))
                .hasMessageContaining("has no quotes");
        sheet.edit((context, rows) -> rows.get(1).takeValueForKey("\"B\"", "title"));
        assertThat(Files.readString(file)).isEqualTo(expand("id>title/1>\"A\" side/2>\"B\""));
    }

    @Test
    void looksPastTheSampleAtBothEnds() throws IOException {
        String comments = rows(500, "# note %d, \"open");
        Sheet sheet = new Sheet(file(comments + "/id,n/" + rows(3000, "%d,\"1\"") + "/Total,3000//Source: us"), null);
        assertThat(sheet.table()).startsWith("id+n/1+1/").endsWith("/3000+1");
        assertThat(sheet.warnings()).contains("line 1 to line 500", "line 3502 to line 3504");
        try (Store store = new Store(folder, "footer=totals")) {
            Table table = Store.table("t", "id:int", "n:int");
            assertThat(store.rows(table, Store.keyIn(table, 1, 3000))).hasToString("[[1, 1], [3000, 1]]");
        }
    }

    @Test
    void aLateRowMayShowTheQuoting() throws IOException {
        assertThat(new Sheet(file("id>t/" + rows(300, "%d>x") + "/301>\"A\" side"), null).table())
                .endsWith("/301+\"A\" side");
        assertThat(new Sheet(file("id,t/" + rows(300, "%d,x") + "/301, \"a, b\""), null).table())
                .endsWith("/301+a, b");
    }

    @Test
    void tooManyColumnsAreNotOne() throws IOException {
        Path file = file("c,".repeat(100_000) + "c/1");
        assertThatThrownBy(() -> new Sheet(file, null)).hasMessageContaining("more than 100000 fields");
    }
}
