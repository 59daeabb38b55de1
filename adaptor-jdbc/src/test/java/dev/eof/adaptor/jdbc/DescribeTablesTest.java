package dev.eof.adaptor.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.ColumnDescription;
import dev.eof.access.adaptor.ColumnDescription.Presence;
import dev.eof.access.adaptor.TableDescription;
import dev.eof.testing.TestStore;
import java.util.List;
import java.util.Locale;

/** What each database's catalog says of the same hand-written schema. */
class DescribeTablesTest {
    @OnEverySqlStore
    void readsDefaultsComputedColumnsAndKeys(TestStore store) {
        String stored = store == TestStore.POSTGRESQL ? " STORED" : "";
        try (Adaptor adaptor = SqlStores.open(store);
                AdaptorChannel channel = adaptor.openChannel()) {
            channel.evaluateExpression("CREATE TABLE parent (a INT NOT NULL, b INT NOT NULL, PRIMARY KEY (b, a))");
            channel.evaluateExpression("""
                    CREATE TABLE child (id INT NOT NULL PRIMARY KEY, x INT, y INT DEFAULT 3 NOT NULL,
                      z INT GENERATED ALWAYS AS (id + 1)%s, UNIQUE (y, id),
                      FOREIGN KEY (x, y) REFERENCES parent (b, a) ON DELETE CASCADE)""".formatted(stored));
            channel.evaluateExpression("CREATE INDEX by_x ON child (x)");

            List<TableDescription> tables =
                    adaptor.describeTables(name -> name.name().equalsIgnoreCase("child"));
            assertThat(tables).hasSize(1);
            assertThat(tables.get(0).columns())
                    .extracting(ColumnDescription::presence)
                    .containsExactly(Presence.REQUIRED, Presence.OPTIONAL, Presence.DEFAULTED, Presence.COMPUTED);
            TableDescription.Keys keys = tables.get(0).keys();
            assertThat(text(keys.primary())).isEqualTo("[id]");
            assertThat(keys.unique())
                    .map(DescribeTablesTest::text)
                    .contains("[y, id]")
                    .doesNotContain("[x]");
            assertThat(keys.foreign())
                    .map(key -> text(List.of(key.columns(), key.target(), key.targetColumns(), key.cascades())))
                    .containsExactly("[[x, y], parent, [b, a], true]");
        }
    }

    private static String text(Object value) {
        return value.toString().toLowerCase(Locale.ROOT);
    }
}
