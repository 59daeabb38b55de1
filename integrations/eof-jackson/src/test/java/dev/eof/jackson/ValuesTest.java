package dev.eof.jackson;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.value.UnmappedValue;
import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.exc.InvalidDefinitionException;
import tools.jackson.databind.json.JsonMapper;

class ValuesTest extends Shop {
    record Form(Customer customer) {}

    @Test
    void eachTypeHasItsUsualForm() {
        EnterpriseObject sample = create("Sample", "exact", new BigDecimal("12345678901234567890.1230"));
        sample.takeValueForKey(LocalDate.of(2024, 1, 31), "firstDay");
        sample.takeValueForKey(Instant.parse("2024-01-31T13:45:00Z"), "moment");
        sample.takeValueForKey(new byte[] {1, 2, 3}, "bytes");
        sample.takeValueForKey(DayOfWeek.FRIDAY, "weekday");
        sample.takeValueForKey(true, "flag");
        sample.takeValueForKey(new Email("a@example.com"), "email");
        sample.takeValueForKey(new Code(7), "code");
        sample.takeValueForKey(List.of("x", "y"), "copies");
        sample.takeValueForKey(Map.of("any", List.of(1, new UnmappedValue("{\"n\": 0.10}"))), "extra");
        sample.takeValueForKey(
                Map.of("contact", new Email("b@example.com"), "unknown", new UnmappedValue("1")), "address");
        saveAndForget();

        assertThat(json(first("Sample")))
                .isEqualTo("{'exact':12345678901234567890.1230,'firstDay':'2024-01-31','moment':'2024-01-31T13:45:00Z',"
                        + "'bytes':'AQID','weekday':'FRIDAY','flag':true,'email':'a@example.com','code':'#7',"
                        + "'copies':['x','y'],'extra':{'any':[1,{'n':0.10}]},"
                        + "'address':{'postCode':null,'contact':'b@example.com'}}");
    }

    @Test
    void aValueThatJavaHasNoClassForIsItsJson() {
        EnterpriseObject sample = create("Sample", "extra", new UnmappedValue("{\"$minKey\": 1}"));

        assertThat(json(sample)).contains("'extra':{'$minKey':1}");
    }

    @Test
    void aPathCanPickOneFieldOfAnEmbeddedValue() {
        EnterpriseObject label = create("Label", "sample", create("Sample", "address", Map.of("postCode", "0150")));

        assertThat(json(WithPaths.of(label, "sample.address.postCode")))
                .isEqualTo("{'sample':{'address':{'postCode':'0150'}}}");
    }

    @Test
    void theMappersNamesAndItsWayWithNullsApply() {
        JsonMapper configured = JsonMapper.builder()
                .findAndAddModules()
                .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
                .changeDefaultPropertyInclusion(all -> all.withValueInclusion(JsonInclude.Include.NON_NULL))
                .build();
        create("Sample", "firstDay", LocalDate.of(2024, 1, 31), "address", Map.of("postCode", "0150"));
        saveAndForget();

        assertThat(configured
                        .writeValueAsString(context.page(byId("Sample"), 5, null))
                        .replace('"', '\''))
                .isEqualTo("{'objects':[{'first_day':'2024-01-31','copies':[],'address':{'post_code':'0150'}}]}");
    }

    @Test
    void aClassHidesWhatItIgnoresAndItsOtherGettersAreNotCalled() {
        assertThat(json(WithPaths.of(first("Customer"), "passwordHash", "pin"))).isEqualTo("{'id':1,'name':'C1'}");
    }

    @Test
    void aMapperWithoutTheModuleSaysWhatItLacks() {
        assertThatThrownBy(() -> new JsonMapper().writeValueAsString(WithPaths.of(first("Customer"))))
                .hasMessageContaining("Add an EnterpriseObjectsModule");
    }

    @Test
    void readingIsRefusedWithTheRemedy() {
        EnterpriseObject customer = first("Customer");
        for (Runnable reading : List.<Runnable>of(
                () -> mapper.readValue("{}", EnterpriseObject.class),
                () -> mapper.readValue("{\"customer\": {\"name\": \"X\"}}", Form.class),
                () -> mapper.readerForUpdating(customer).readValue("{\"name\": \"X\"}"))) {
            assertThatThrownBy(reading::run)
                    .isInstanceOf(InvalidDefinitionException.class)
                    .hasMessageContaining("Read it into a record");
        }
        assertThat(context.hasChanges()).isFalse();
    }
}
