package dev.eof.cli;

import static dev.eof.cli.ModelFixtures.eof;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.cli.ModelFixtures.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckTest {
    @TempDir
    Path folder;

    @Test
    void findsDanglingReferencesBetweenStores() throws Exception {
        Path shop = folder.resolve("shop.json");
        Path sales = folder.resolve("sales.json");
        eof(
                        "introspect",
                        h2(
                                "CREATE TABLE customer (id INT PRIMARY KEY); INSERT INTO customer SELECT * FROM SYSTEM_RANGE(1, 12000)"),
                        "--output",
                        shop)
                .succeeded();
        String orders = IntStream.rangeClosed(1, 12_000)
                .mapToObj(i -> i + "," + i + "\n")
                .collect(Collectors.joining("", "id,customerId\n20000,\n", ""));
        Files.writeString(folder.resolve("Order.csv"), orders + "20001,0\n20002,0\n20003,3000000000\n");
        eof("introspect", "csv:" + folder, "--output", sales, "--link", "Order.customerId=Customer", "--model", shop)
                .succeeded();

        Outcome outcome = eof("check", "--model", shop, sales);
        assertThat(outcome.status()).isOne();
        assertThat(outcome.out().lines())
                .containsExactly("error: Order.customerId: 3 references lead to no Customer: Order 20001 has 0;"
                        + " Order 20002 has 0; Order 20003 has 3000000000.");
        Files.writeString(folder.resolve("Order.csv"), orders);
        assertThat(eof("check", "--model", shop, sales).succeeded().out()).isEmpty();
    }

    @Test
    void reportsHowADatabaseHasDrifted() throws SQLException {
        Path model = folder.resolve("shop.json");
        String url = h2("""
                CREATE TABLE a (id INT PRIMARY KEY, phone VARCHAR(9), fax VARCHAR(9));
                CREATE TABLE b (id INT PRIMARY KEY, name VARCHAR(20), born DATE, seen TIMESTAMP(6), size INT);
                CREATE TABLE c (id INT PRIMARY KEY)""");
        eof("introspect", url, "--output", model).succeeded();
        h2("""
                ALTER TABLE a RENAME COLUMN phone TO phones; ALTER TABLE a DROP COLUMN fax;
                ALTER TABLE b ALTER COLUMN name VARCHAR(5); ALTER TABLE b ALTER COLUMN born INT;
                ALTER TABLE b ALTER COLUMN seen TIMESTAMP(0); ALTER TABLE b ALTER COLUMN size SET NOT NULL;
                ALTER TABLE b ADD COLUMN extra INT NOT NULL; ALTER TABLE b DROP PRIMARY KEY; DROP TABLE c""");
        assertThat(eof("check", "--model", model).out().lines())
                .zipSatisfy(
                        List.of(
                                "error: A.phone: A has no column 'PHONE'. Did you mean 'PHONES'?",
                                "error: A.fax: A has no column 'FAX'.",
                                "error: C: The table C of C does not exist",
                                "warning: B.name: its column is only 5 wide.",
                                "warning: B.born: its type is date, but its column holds int.",
                                "warning: B.seen: its column keeps only 0 digits",
                                "warning: B.size: it is not \"required\"",
                                "warning: B: B does not keep [B.id] unique.",
                                "warning: B: inserts will fail"),
                        (line, start) -> assertThat(line).startsWith(start));
    }

    @Test
    void goesOnAfterAStoreOrARowThatCannotBeRead() throws IOException {
        Path model = folder.resolve("files.json");
        Files.writeString(folder.resolve("T.csv"), "id,size\n1,2\n");
        eof("introspect", "csv:" + folder, "--output", model).succeeded();
        Files.writeString(folder.resolve("T.csv"), "id,size\n1,2\n2,large\n");
        Path other = Files.writeString(folder.resolve("other.json"), """
                {"name": "other", "connection": {"url": "${EOF_CHECK_TEST_UNSET}"}, "entities": [
                  {"name": "U", "primaryKey": ["id"], "attributes": [{"name": "id", "type": "int"}]}]}""");
        assertThat(eof("check", "--model", other, model).out())
                .contains("error: other: ", "EOF_CHECK_TEST_UNSET", "error: T: ", "line 3, column 2 (size)");
    }

    @Test
    void followsReferencesIntoSubEntities() throws IOException {
        Files.writeString(folder.resolve("Pet.csv"), "id,kind,rivalId\n1,cat,2\n2,dog,77\n3,cat,1\n");
        Path model = Files.writeString(folder.resolve("pets.json"), """
                {"name": "pets", "connection": {"url": "csv:."}, "entities": [
                  {"name": "Pet", "abstract": true, "primaryKey": ["id"], "attributes": [
                    {"name": "id", "type": "int"}, {"name": "kind", "type": "string"}]},
                  {"name": "Dog", "parent": "Pet", "restrictingQualifier": "kind = 'dog'"},
                  {"name": "Cat", "parent": "Pet", "restrictingQualifier": "kind = 'cat'",
                   "attributes": [{"name": "rivalId", "type": "int"}],
                   "relationships": [{"name": "rival", "destination": "Dog", "joins": {"rivalId": "id"}}]}]}""");
        assertThat(eof("check", "--model", model).out().lines())
                .containsExactly("error: Cat.rivalId: 1 reference leads to no Dog: Cat 3 has 1.");
    }

    private String h2(String script) throws SQLException {
        String url = "jdbc:h2:" + folder.resolve("shop");
        IntrospectSqlTest.execute(url, script);
        return url;
    }
}
