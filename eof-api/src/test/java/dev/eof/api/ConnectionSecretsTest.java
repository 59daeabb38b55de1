package dev.eof.api;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.model.ConnectionSettings;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConnectionSecretsTest {
    private static final String SEPARATORS = "/?:@;&=#,\\ %(){}'\"$\n";

    @ParameterizedTest
    @ValueSource(
            strings = {
                "mongodb://me:<>@localhost/shop",
                "mongodb+srv://me:<>@localhost/shop?w=majority",
                "mongodb://localhost/?authMechanismProperties=AWS_SESSION_TOKEN:<>",
                "redis://:<>@localhost",
                "jdbc:mariadb://me:<>@localhost:3306/shop",
                "jdbc:mariadb:/me:<>@localhost/shop",
                "jdbc:mysql://(host=localhost,user=me,password=<>)/shop",
                "jdbc:mysql://address=(host=localhost)(password=<>)/shop",
                "jdbc:postgresql://localhost:5432/shop?user=me&password=<>&ssl=true",
                "jdbc:postgresql://localhost:port/shop?password=<>",
                "jdbc:postgresql://localhost/shop;PWD=<>",
                "jdbc:postgresql://localhost/shop?user=me;password=<>",
                "jdbc:postgresql:shop?sslpassword=<>",
                "jdbc:h2:./shop;USER=sa;PASSWORD=<>;MODE=MySQL",
                "jdbc:h2:mem:shop; password = <>",
                "jdbc:h2:tcp://me:<>@localhost/shop",
                "jdbc:sqlite:shop.db?cipher=aes&hexkey=<>",
                "jdbc:sqlserver://localhost\\main:1433;user=me;password={<>};encrypt=true",
                "jdbc:db2://localhost:50000/shop:user=me;password=<>;",
                "jdbc:oracle:thin:me/<>@//localhost:1521/shop",
                "jdbc:oracle:oci:me/<>@shop",
                "jdbc:FrontBase://localhost/Shop/user=me/upasswd=<>/dbpasswd=<>",
                "jdbc:teradata://localhost/USER=me,PASSWORD=<>",
                "host=localhost password=<> dbname=shop"
            })
    void noPieceOfAPasswordIsShownOrWritten(String form) {
        Random random = new Random(form.hashCode());
        for (int i = 0; i < 300; i++) {
            String password =
                    (i % 3 == 0 ? "7319" : "Zq9x") + separators(random) + "Wk7y" + separators(random) + "Jv3p";
            ConnectionSettings settings = ConnectionSettings.of(form.replace("<>", password));
            String written = settings.withSecretsAsVariables("shop").url();
            assertThat(List.of(settings.toString(), written, settings.redact("Bad URL " + settings.url())))
                    .as(settings.url())
                    .allSatisfy(text -> assertThat(text).doesNotContainIgnoringCase("7319", "Zq9x", "Wk7y", "Jv3p"));
        }
    }

    private static String separators(Random random) {
        return random.ints(random.nextInt(3), 0, SEPARATORS.length())
                .mapToObj(at -> SEPARATORS.substring(at, at + 1))
                .reduce("", String::concat);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "csv:/home/me@corp/year=2024/what?;no?separator=;&shortRows",
                "jdbc:sqlite:C:\\data\\me@corp\\shop.db?journal_mode=WAL&foreign_keys=1",
                "jdbc:h2:mem:shop;MODE=PostgreSQL;DB_CLOSE_DELAY=-1;DATABASE_TO_LOWER=TRUE",
                "jdbc:postgresql://[::1]:5432,other:5433/shop?user=me@corp&sslmode=require&options=-c%20search_path=a",
                "jdbc:mariadb:replication://a,b/shop?useUnicode=true&characterEncoding=UTF-8",
                "jdbc:oracle:thin:@localhost:1521:shop",
                "jdbc:oracle:thin:@(DESCRIPTION=(ADDRESS=(HOST=localhost)(PORT=1521))(CONNECT_DATA=(SID=shop)))",
                "jdbc:FrontBase://localhost/Shop/user=me/isolation=read_committed",
                "mongodb://a:1,b:2/shop?replicaSet=main&authSource=admin",
                "jdbc:postgresql://${HOST}:${PORT:-5432}/shop"
            })
    void whatIsKnownToBeSafeIsKept(String url) {
        assertThat(ConnectionSettings.of(url)).hasToString(url);
        assertThat(ConnectionSettings.of(url).withSecretsAsVariables("shop").url())
                .isEqualTo(url);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            jdbc:h2:x;PASSWORD=a\\;b;MODE=MySQL  | jdbc:h2:x;PASSWORD=${SHOP_PASSWORD};MODE=MySQL
            jdbc:x://h/db?pin=1234&ssl=true      | jdbc:x://h/db?pin=${SHOP_PIN}&ssl=true
            jdbc:x://h/db?password=a&pin=1       | jdbc:x://h/db?password=${SHOP_PASSWORD}&${SHOP_OPTION}
            jdbc:x://h/db?password=a&Wk7y=true   | jdbc:x://h/db?password=${SHOP_PASSWORD}&${SHOP_OPTION}
            jdbc:x://h/db?password=a&ssl=Wk7y    | jdbc:x://h/db?password=${SHOP_PASSWORD}&${SHOP_OPTION}
            jdbc:x://h/db?password=a&Wk7ymode=on | jdbc:x://h/db?password=${SHOP_PASSWORD}&${SHOP_OPTION}
            jdbc:x://h/db?password=a&Wk7ypass=b  | jdbc:x://h/db?password=${SHOP_PASSWORD}&${SHOP_OPTION}
            jdbc:x://h/db?password=a&user=me     | jdbc:x://h/db?password=${SHOP_PASSWORD}&user=me
            jdbc:x://h/db?password=a&schema=s1   | jdbc:x://h/db?password=${SHOP_PASSWORD}&schema=s1
            jdbc:x://h/db?password=a&ssl=true    | jdbc:x://h/db?password=${SHOP_PASSWORD}&ssl=true
            jdbc:x://h/db?password=${PW}&user=me | jdbc:x://h/db?password=${PW}&user=me
            jdbc:x://me:forgotten/db             | ${SHOP_URL}
            """)
    void variablesStandForTheRest(String url, String written) {
        assertThat(ConnectionSettings.of(url).withSecretsAsVariables("shop").url())
                .isEqualTo(written);
    }

    @Test
    void aUserWithAPasswordBecomesAVariable() {
        assertThat(ConnectionSettings.of("jdbc:x:db")
                        .with("user", "me/Zq9x")
                        .withSecretsAsVariables("shop")
                        .get("user"))
                .contains("${SHOP_USER}");
    }

    @Test
    void thePiecesThatADriverQuotesAreMasked() {
        assertThat(ConnectionSettings.of("jdbc:h2:x;PASSWORD=ab;Wk7y%21").redact("Unsupported setting WK7Y! after ab"))
                .isEqualTo("Unsupported setting *** after ***");
    }
}
