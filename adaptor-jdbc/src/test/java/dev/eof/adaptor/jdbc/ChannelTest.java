package dev.eof.adaptor.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.KeySource;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.adaptor.Write;
import dev.eof.api.ConstraintException;
import dev.eof.api.LockException;
import dev.eof.api.StoreCommand;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Join;
import dev.eof.api.spi.Order;
import dev.eof.api.spi.Query;
import dev.eof.testing.TestStore;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ChannelTest {
    private static final String ATTRIBUTES = """
            {"name": "name", "externalName": "a :x <y> ?", "type": "string", "width": 9}, {"name": "boss", "type": "int"}""";

    private static final Set<TestStore> WITHOUT_SEQUENCES = Set.of(TestStore.SQLITE, TestStore.MYSQL, TestStore.DERBY);

    private static Table create(AdaptorChannel channel, String generator) {
        Table table = SqlStores.table("Item", "\"keyGenerator\": \"" + generator + "\",", ATTRIBUTES);
        List<Attribute> columns = table.columns();
        TableDefinition definition = new TableDefinition(
                table, columns, Set.of(), List.of(), List.of(columns.subList(2, 3)), List.of(boss(table)));
        for (int round = 0; round < 2; round++) {
            channel.createTables(List.of(definition));
            if (round == 0) {
                channel.load(definition, Cursor.of(List.of(new Object[] {1, "b", 7}, new Object[] {7, "a", null})));
            }
            channel.completeTables(List.of(definition));
        }
        return table;
    }

    private static Join boss(Table table) {
        return new Join(table.columns().subList(2, 3), table, table.primaryKey());
    }

    private static Write insert(Table table, Object... row) {
        return Write.insert(table, table.columns(), List.<Object[]>of(row));
    }

    @OnEverySqlStore
    void newKeysLieBeyondLoadedOnes(TestStore store) {
        for (String generator : List.of("identity", "sequence")) {
            try (Adaptor adaptor = SqlStores.open(store);
                    AdaptorChannel channel = adaptor.openChannel()) {
                Table table = create(channel, generator);
                KeySource source = adaptor.keySource(table);
                assertThat(source == KeySource.COUNTER)
                        .isEqualTo(WITHOUT_SEQUENCES.contains(store) && generator.equals("sequence"));
                if (source != KeySource.COUNTER) {
                    channel.begin();
                    List<Long> keys = source == KeySource.SEQUENCE
                            ? channel.nextKeys(table, 2)
                            : channel.insertGeneratingKeys(Write.insert(
                                    table, table.columns().subList(1, 2), List.of(new Object[] {"c"}, new Object[] {"d"
                                    })));
                    assertThat(keys).hasSize(2).doesNotHaveDuplicates().allMatch(key -> key > 7);
                }
            }
        }
    }

    @OnEverySqlStore
    void joinsFilterAndSort(TestStore store) {
        try (Adaptor adaptor = SqlStores.open(store);
                AdaptorChannel channel = adaptor.openChannel()) {
            Table table = create(channel, "counter");
            Query all = Query.of(table, table.primaryKey(), Condition.always());
            Query sorted = all.withOrders(
                    List.of(new Order(List.of(boss(table)), table.columns().get(0), false, false)));
            Condition hasBoss = new Condition.Exists(boss(table), Condition.always());
            assertThat(channel.select(all.withCondition(hasBoss.not()))
                            .map(row -> row[0])
                            .toList())
                    .containsExactly(7);
            assertThat(channel.select(sorted).map(row -> row[0]).toList()).containsExactly(7, 1);
            channel.begin();
            assertThat(channel.select(sorted.withLocks(true)).map(row -> row[0]).toList())
                    .containsExactly(7, 1);
        }
    }

    @OnEverySqlStore
    void brokenConstraintsAreTyped(TestStore store) {
        try (Adaptor adaptor = SqlStores.open(store);
                AdaptorChannel channel = adaptor.openChannel()) {
            Table table = create(channel, "counter");
            channel.begin();
            assertThat(catchThrowableOfType(ConstraintException.class, () -> channel.write(insert(table, 1, "c", null)))
                            .kind())
                    .isEqualTo(ConstraintException.Kind.UNIQUE);
            channel.rollback();
            channel.begin();
            assertThat(catchThrowableOfType(ConstraintException.class, () -> channel.write(insert(table, 2, "c", 99)))
                            .kind())
                    .isEqualTo(ConstraintException.Kind.FOREIGN_KEY);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"H2", "SQLITE", "POSTGRESQL", "MARIADB"})
    void anInsertOfAHeldKeyTimesOut(TestStore store) {
        try (Adaptor adaptor = SqlStores.open(store);
                AdaptorChannel first = adaptor.openChannel();
                AdaptorChannel second = adaptor.openChannel()) {
            Table table = create(first, "counter");
            first.begin();
            first.write(insert(table, 2, "c", null));
            assertThatThrownBy(() -> {
                        second.begin();
                        second.write(insert(table, 2, "d", null));
                    })
                    .isInstanceOfSatisfying(
                            LockException.class, e -> assertThat(e.isTimeout()).isTrue());
        }
    }

    @Test
    void postgresqlRoutinesGiveRowsCursorsAndOutputs() {
        try (Adaptor adaptor = SqlStores.open(TestStore.POSTGRESQL);
                AdaptorChannel channel = adaptor.openChannel()) {
            channel.evaluateExpression("CREATE FUNCTION twice(n int) RETURNS int AS 'SELECT n * 2' LANGUAGE sql");
            channel.evaluateExpression(
                    "CREATE PROCEDURE two(OUT c refcursor, n int, OUT m int) AS 'BEGIN OPEN c FOR SELECT n AS a; m = n + 1; END' LANGUAGE plpgsql");
            assertThat(call(channel, "twice")).containsExactly(Map.of("twice", 8));
            assertThat(call(channel, "two")).containsExactly(Map.of("a", 4), Map.of("m", 5));
        }
    }

    @Test
    void mariadbProceduresGiveEveryResultSet() {
        try (Adaptor adaptor = SqlStores.open(TestStore.MARIADB);
                AdaptorChannel channel = adaptor.openChannel()) {
            channel.evaluateExpression(
                    "CREATE PROCEDURE two(n INT, OUT m INT) BEGIN SELECT n AS a; SELECT 'x' AS b; SET m = n + 1; END");
            assertThat(call(channel, "two")).containsExactly(Map.of("a", 4), Map.of("b", "x"), Map.of("m", 5));
        }
    }

    private static List<Map<String, Object>> call(AdaptorChannel channel, String name) {
        channel.evaluateExpression(StoreCommand.procedure(name, 4L), null);
        return channel.takeResults().orElseThrow().rawRows().toList();
    }

    @Test
    void aMissingDriverIsNamedWithoutThePassword() {
        assertThatThrownBy(() ->
                        new JdbcAdaptorProvider().open(ConnectionSettings.of("jdbc:sqlserver:;password=hunter22")))
                .hasMessageContaining("com.microsoft.sqlserver:mssql-jdbc")
                .hasMessageNotContaining("hunter22");
    }
}
