package dev.eof.access.modelfile;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ModelWriterTest {
    @Test
    void writesOneAttributePerLine() {
        String model = """
                {
                  "name": "a \\"shop\\"\\n",
                  "connection": {"url": "csv:data", "poolSize": 4},
                  "entities": [
                    {
                      "name": "Order",
                      "primaryKey": ["id"],
                      "attributes": [
                        {"name": "id", "type": "int", "required": true},
                        {"name": "note", "type": "string", "width": 1000}
                      ],
                      "relationships": []
                    }
                  ]
                }
                """;
        assertThat(rewritten(model)).isEqualTo(model);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            password | hunter2 | ${MY_SHOP_PASSWORD}
            password | 1234 | ${MY_SHOP_PASSWORD}
            password | ${PW:-hunter2} | ${PW}
            url | mongodb://me:me@localhost/me | mongodb://me:${MY_SHOP_PASSWORD}@localhost/me
            url | mongodb://me:${PW}@localhost/db | mongodb://me:${PW}@localhost/db
            url | jdbc:h2:mem:x;PASSWORD=hunter2;MODE=MySQL | jdbc:h2:mem:x;PASSWORD=${MY_SHOP_PASSWORD};MODE=MySQL
            url | jdbc:x://localhost:1/db?user=a@b&password=c | jdbc:x://localhost:1/db?user=a@b&password=${MY_SHOP_PASSWORD}
            url | jdbc:x:db?password=a&sslpassword=b | jdbc:x:db?password=${MY_SHOP_PASSWORD}&sslpassword=${MY_SHOP_PASSWORD2}
            url | ${URL:-jdbc:x:db?password=hunter2} | ${URL}
            url | ${URL:-jdbc:x:db} | ${URL:-jdbc:x:db}
            """)
    void putsVariablesInThePlaceOfSecrets(String key, String value, String written) {
        assertThat(rewritten("{\"name\": \"my shop\", \"connection\": {\"%s\": \"%s\"}}".formatted(key, value)))
                .contains("{\"%s\": \"%s\"}".formatted(key, written));
    }

    private static String rewritten(String json) {
        return ModelWriter.write(
                new JsonModelReader().parse(json, "test").orElseThrow().root());
    }
}
