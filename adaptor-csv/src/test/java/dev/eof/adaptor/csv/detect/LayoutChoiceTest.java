package dev.eof.adaptor.csv.detect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.adaptor.csv.folder.Folder;
import dev.eof.adaptor.csv.folder.OpenFile;
import dev.eof.adaptor.csv.format.FileSettings;
import dev.eof.adaptor.csv.format.Layout;
import dev.eof.api.StoreException;
import dev.eof.api.model.ConnectionSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One small file for each piece of evidence about the header and the separator. A slash stands for a line end. */
class LayoutChoiceTest {
    @TempDir
    Path folder;

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '!', textBlock = """
            the first row, with nothing against it       ! a,b/c,d                 !     ! 1
            the row with the expected names              ! a,b/c,d/1,2             ! c d ! 2
            the row with more of them                    ! c,x/c,d/1,2             ! c d ! 2
            the first of two rows with as many           ! c,x/c,y/1,2             ! c d ! 1
            below a title                                ! Sales,,/a,b,c/1,2,3     !     ! 2
            below a title that fills half of the columns ! By,me,,/a,b,c,d/1,2,3,4 !     ! 2
            a data frame's, with its unnamed index       ! ,a/x,y/z,w              !     ! 1
            below details and a gap                      ! By,me,//a,b,c/1,2,3     !     ! 3
            not a fuller row without a gap               ! a,b,/x,y,z              !     ! 1
            not a fuller row with numbers                ! a,b,//1,2,3             !     ! 1
            not a later fuller row                       ! a,b,/x,y,z//u,v,w       !     ! 1
            a sparse row directly above numbers          ! a,,/1,2,3/4,5,6         !     ! 1
            years as names, below a title and a gap      ! Sales,,//a,2023,2024    !     ! 3
            """)
    void header(String evidence, String content, String expectedNames, long line) throws IOException {
        assertThat(detect(content, expectedNames).header().line()).isEqualTo(line);
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '!', textBlock = """
            an expected name, before the number of columns ! a;b,c,d/1;2,3,4             ! a ! ;
            a split of most rows, before no split at all   ! a;b/1;2/3;4/5               !   ! ;
            no split, before a split of few rows           ! a;b/x/y/1;2                 !   ! ,
            the more even rows, before more columns        ! a;b,c,d/1;2,3,4/5;6,7,8/9;0 !   ! ;
            an uneven split, before one column lower down  ! /a;b/x/y/1;2                !   ! ;
            one expected column, wherever it is            ! /a/x;y/z                    ! a ! ,
            more columns, where all else is equal          ! a,b;c;d/1,2;3;4             !   ! ;
            a comma, where there is one column             ! a/1                         !   ! ,
            """)
    void separator(String evidence, String content, String expectedNames, char separator) throws IOException {
        assertThat(detect(content, expectedNames).punctuation().separator()).isEqualTo(separator);
    }

    @Test
    void twoSeparatorsThatFitEquallyAreRefused() {
        assertThatThrownBy(() -> detect("a,b;c/1,2;3", null))
                .isInstanceOf(StoreException.class)
                .hasMessageContaining("line 1: the separator may be ',' or ';'");
    }

    private Layout detect(String content, String expectedNames) throws IOException {
        Files.writeString(folder.resolve("t.csv"), content.replace('/', '\n') + "\n");
        FileSettings settings = FileSettings.of(ConnectionSettings.of("csv:" + folder), "t");
        try (OpenFile file = new Folder(folder, Duration.ZERO, () -> {}).open("t.csv", Duration.ZERO)) {
            return LayoutDetector.detect(
                    file, settings, expectedNames == null ? List.of() : List.of(expectedNames.split(" ")));
        }
    }
}
