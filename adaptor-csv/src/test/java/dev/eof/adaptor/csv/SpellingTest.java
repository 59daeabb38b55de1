package dev.eof.adaptor.csv;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.model.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Columns as spreadsheets show them. A bar sets the fields of a column apart. */
class SpellingTest {

    @TempDir
    Path folder;

    private Path file(String name, String fields) throws IOException {
        String[] all = fields.split("\\|", -1);
        return Files.writeString(
                folder.resolve("t.csv"),
                IntStream.range(0, all.length)
                        .mapToObj(i -> i + "," + (all[i].contains(",") ? '"' + all[i] + '"' : all[i]) + "\n")
                        .collect(Collectors.joining("", "id," + name + "\n", "")));
    }

    private static String values(Sheet sheet) {
        return sheet.table().replaceFirst("[^/]*/0\\+", "").replaceAll("/\\d\\+", "|");
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '!', quoteCharacter = '`', textBlock = """
            $9.50|-$3.00|$1,200.00          ! decimal  ! 9.50|-3.00|1200.00     ! -4500.5    ! -$4,500.50
            $9.50|$0.99                     ! decimal  ! 9.50|0.99              ! -2         ! -$2.00
            $1,200|$950                     ! int      ! 1200|950               ! 12000      ! $12,000
            $ 5.25|$ (7.50)|$ -             ! decimal  ! 5.25|-7.50|0           ! -1.5       ! $ (1.50)
            9,50 €|1.200,00 €               ! decimal  ! 9.50|1200.00           ! 1110.2     ! 1.110,20 €
            CHF 1'200.50|CHF 5.00           ! decimal  ! 1200.50|5.00           ! 3000       ! CHF 3'000.00
            9.50|(100.00)                   ! decimal  ! 9.50|-100.00           ! -7.25      ! (7.25)
            7.25-|3.50                      ! decimal  ! -7.25|3.50             ! -1         ! 1.00-
            +9.5|-2.5|0.5                   ! decimal  ! 9.5|-2.5|0.5           ! 3.5        ! +3.5
            +5|-2|0                         ! int      ! 5|-2|0                 ! 0          ! 0
            9%|2.5%|100%                    ! decimal  ! 0.09|0.025|1.00        ! 0.125      ! 12.5%
            12,5 %|7,0 %                    ! decimal  ! 0.125|0.070            ! 0.5        ! 50,0 %
            950|1,200|12,000                ! int      ! 950|1200|12000         ! 4075       ! 4,075
            12,50|3,25                      ! decimal  ! 12.50|3.25             ! 7          ! 7,00
            9.5|inf|-inf|nan                ! double   ! 9.5|Infinity|-Infinity|NaN ! Infinity ! inf
            22.0|38.0                       ! int      ! 22|38                  ! 7          ! 7.0
            1.500E-03|-2.000E+01            ! decimal  ! 0.001500|-20.00        ! 0.0000225  ! 2.250E-05
            2024/01/10 3:04:05 PM GMT+1     ! instant  ! 2024-01-10T14:04:05Z   ! 2024-02-01T08:00:00Z ! 2024/02/01 9:00:00 AM GMT+1
            9|NA|25                         ! int      ! 9||25                  !            ! NA
            `9.5|#DIV/0!`                   ! decimal  ! 9.5|                   !            !
            -|2024-01-31                    ! date     ! |2024-01-31            !            ! -
            yes|N/A|no                      ! boolean  ! true||false            !            ! N/A
            1/31/24|12/15/99                ! date     ! 2024-01-31|1999-12-15  ! 2025-02-03 ! 2/3/25
            31-Jan-24|01-Feb-24             ! date     ! 2024-01-31|2024-02-01  ! 2025-09-03 ! 03-Sep-25
            Wednesday, January 31, 2024     ! date     ! 2024-01-31             ! 2024-03-01 ! Friday, March 01, 2024
            Mon 03/06/2024                  ! date     ! 2024-06-03             ! 2024-02-01 ! Thu 01/02/2024
            1st March 2024|22nd June 2024   ! date     ! 2024-03-01|2024-06-22  ! 2024-07-13 ! 13th July 2024
            Wed, 31 Jan 2024 13:45:00 GMT   ! instant  ! 2024-01-31T13:45:00Z   ! 2024-02-01T08:00:00Z ! Thu, 01 Feb 2024 08:00:00 GMT
            13:05|9:30                      ! time     ! 13:05:00|09:30:00      ! 08:05      ! 8:05
            9:30 a.m.|1:05 p.m.             ! time     ! 09:30:00|13:05:00      ! 20:00      ! 8:00 p.m.
            """)
    void isReadAsWhatItIsAndWrittenInItsOwnSpelling(
            String fields, String type, String read, String value, String written) throws IOException {
        Path file = file("v", fields);
        String before = Files.readString(file);
        Sheet sheet = new Sheet(file, null);
        assertThat(sheet.entity.attribute("v").type()).hasToString(type);
        assertThat(values(sheet)).isEqualTo(read);
        sheet.edit((context, rows) -> context.create("T").takeValueForKey(value, "v"));
        assertThat(Files.readString(file).replace("\"", ""))
                .isEqualTo(before.replace("\"", "") + fields.split("\\|", -1).length + ","
                        + (written == null ? "" : written) + "\n");
    }

    @ParameterizedTest(name = "{0}: {1}")
    @CsvSource(delimiter = '!', quoteCharacter = '`', textBlock = """
            v           ! 192.168.100.101|192.168.100.210
            v           ! +15550100|+15550101
            v           ! +49|+1
            v           ! 123 456 789|987 654 321
            v           ! (1)|(2)
            v           ! 1990-|2001-
            v           ! $5|€6
            v           ! 5%|$6
            v           ! 12 kg|13 kg
            v           ! USD-1|USD-2
            v           ! NA|DE
            v           ! NA|NA
            v           ! Tue 2024-01-31
            v           ! 24-01-31|24-02-15
            v           ! 1/2/24|3/4/24
            version     ! 1.10|1.2
            postal code ! 89073|24103
            ZIP         ! 2134|90210
            Phone No    ! 5550100123|5550100124
            townCode    ! 8907|2410
            """)
    void staysText(String name, String fields) throws IOException {
        Sheet sheet = new Sheet(file(name, fields), null);
        assertThat(sheet.columns().get(1).type()).hasToString("string");
        assertThat(values(sheet)).isEqualTo(fields);
    }

    @ParameterizedTest(name = "{0}: {1} {2}")
    @CsvSource(delimiter = '!', quoteCharacter = '`', textBlock = """
            phone calls ! 5550100|12        !               ! 5550100|12            !
            status code ! 200|404           !               ! 200|404               !
            joined      ! 45322             !               ! 45322                 ! dateEpoch
            v           ! 9%|10%            !               ! 0.09|0.10             ! setting percent
            v           ! 9%|10%            ! percent=whole ! 9|10                  !
            v           ! 5|NA              !               ! 5|                    ! line 3, column 2 (v): 'NA'
            v           ! 5|-999            ! nullText=-999 ! 5|                    !
            v           ! 1,200|3,500       !               ! 1200|3500             ! decimalSeparator
            v           ! 1/31/24           !               ! 2024-01-31            ! firstYear
            born        ! 1/31/45           !               ! 1945-01-31            ! firstYear
            v           ! 24-01-31          ! dateOrder=ymd ! 2024-01-31            ! firstYear
            """)
    void aGuessIsAnnouncedAndASettingOverrulesIt(String name, String fields, String setting, String read, String said)
            throws IOException {
        Sheet sheet = new Sheet(file(name, fields), setting);
        assertThat(sheet.columns().get(1).type().toString()).isNotEqualTo("string");
        assertThat(values(sheet)).isEqualTo(read);
        assertThat(sheet.introspection.warnings()).hasSize(said == null ? 0 : 1).allMatch(one -> one.contains(said));
    }

    @ParameterizedTest(name = "{1}")
    @CsvSource(delimiter = '!', quoteCharacter = '`', textBlock = """
            decimal ! $5|€6          !             ! line 3.*expected \\$
            int     ! 9%             !             ! line 2.*percent
            int     ! 5|NA           ! nullText=-  ! line 3.*'NA'
            date    ! Tue 2024-01-31 !             ! line 2.*is a Wednesday
            """)
    void aModelDoesNotReadWhatWouldBeAnotherValue(String type, String fields, String setting, String message)
            throws IOException {
        file("v", fields);
        Table table = Store.table("t", "id:int", "v:" + type);
        try (Store store = setting == null ? new Store(folder) : new Store(folder, setting)) {
            assertThatThrownBy(() -> store.rows(table)).hasMessageFindingMatch(message);
        }
    }
}
