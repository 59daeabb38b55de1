package dev.eof.adaptor.csv;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.introspection.Introspection;
import dev.eof.access.introspection.Introspector;
import dev.eof.api.ValidationException;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.ModelGroup;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GuessedKeyTest {

    @TempDir
    Path folder;

    private Path file(String name, String content) throws IOException {
        return Files.writeString(folder.resolve(name + ".csv"), content.replace('/', '\n') + "\n");
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '!', textBlock = """
            name,id/x,2/y,1                     ! id         ! false
            name,order_id/x,2/y,1               ! orderId    ! false
            name,order no/x,B/y,A               ! orderNo    ! true
            customer id,code/7,B/3,A            ! code       ! true
            name,town/x,p/y,q                   ! name       ! true
            year,n/2020,5/2021,5                ! year       ! true
            town,customer id/x,7/x,3            ! customerId ! true
            item,quantity/x,20/x,35             ! rowNumber  ! false
            item,remark/x,late/x,early          ! rowNumber  ! false
            quantity,item/20,x/35,x             ! rowNumber  ! false
            n,item/35,x/20,x                    ! rowNumber  ! false
            id,item/1,x/NA,x                    ! rowNumber  ! false
            """)
    void isAColumnThatNamesRowsAndIsAnnounced(String content, String key, boolean warned) throws IOException {
        Sheet sheet = new Sheet(file("orders", content), null);
        assertThat(sheet.entity.primaryKey().get(0).name()).isEqualTo(key);
        assertThat(sheet.introspection.guessedKeys()).hasSize(key.equals("rowNumber") ? 0 : 1);
        assertThat(sheet.warnings().contains("guessed to be " + key)).isEqualTo(warned);
    }

    @Test
    void neverInventsAValue() throws IOException {
        Path file = file("t", "year,n/2020,5/2021,5");
        Sheet sheet = new Sheet(file, null);
        assertThatThrownBy(
                        () -> sheet.edit((context, rows) -> context.create("T").takeValueForKey(1, "n")))
                .isInstanceOf(ValidationException.class)
                .hasMessageContaining("year");
        assertThat(file).content().doesNotContain("2022");
    }

    @Test
    void aLinkGivesCodesOneType() throws IOException {
        file("towns", "code,name/01067,Dresden/89073,Ulm");
        file("shops", "id,town/1,89073");
        file("staff", "id,shop/1,1");
        Introspection linked =
                introspector().link("Staff.shop=Shops").link("Shops.town=Towns").introspect();
        assertThat(linked.entity("shops").attribute("town").type()).hasToString("string");
        assertThat(linked.entity("shops").attribute("id").type()).hasToString("int");
    }

    @Test
    void codesAreNumbersWhereAnotherModelSaysSo() throws IOException {
        file("shops", "id,town code/1,89073");
        ModelGroup towns = ModelGroup.parse("""
                {"formatVersion": 1, "name": "other", "connection": {"url": "csv:other"}, "entities": [
                  {"name": "Town", "primaryKey": ["code"], "attributes": [{"name": "code", "type": "int"}]}]}""");
        Introspection linked =
                introspector().beside(towns).link("Shops.townCode=Town").introspect();
        assertThat(linked.entity("shops").attribute("townCode").type()).hasToString("long");
    }

    @Test
    void aLinkToAGuessedKeyOfAnotherNameIsAnnounced() throws IOException {
        file("customers", "id,number/1,2/2,1");
        file("orders", "id,customer number,customer id/1,2,1");
        assertThat(introspector()
                        .link("Orders.customerNumber=Customers")
                        .introspect()
                        .warnings())
                .singleElement()
                .asString()
                .contains("guessed key Customers.id");
        assertThat(introspector()
                        .link("Orders.customerId=Customers")
                        .introspect()
                        .warnings())
                .isEmpty();
    }

    private Introspector introspector() {
        return Introspector.of("m", ConnectionSettings.of("csv:" + folder));
    }
}
