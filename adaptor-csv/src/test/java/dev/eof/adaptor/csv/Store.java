package dev.eof.adaptor.csv;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.adaptor.Write;
import dev.eof.adaptor.csv.folder.Commit;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/** An adaptor with one channel on a folder, and short ways to say what the tests do with it. */
final class Store implements AutoCloseable {
    final Adaptor adaptor;
    final AdaptorChannel channel;

    Store(Path folder, String... settings) {
        this(folder, () -> {}, settings);
    }

    Store(Path folder, Commit.Observer observer, String... settings) {
        String query = settings.length == 0 ? "" : "?" + String.join("&", settings);
        adaptor = new CsvAdaptor(ConnectionSettings.of("csv:" + folder + query), observer);
        channel = adaptor.openChannel();
    }

    /** A table of columns such as {@code price:decimal} or {@code price:decimal:2}. The first is the key. */
    static Table table(String name, String... columns) {
        StringJoiner attributes = new StringJoiner(",");
        for (int i = 0; i < columns.length; i++) {
            String[] parts = columns[i].split(":");
            attributes.add("{\"name\": \"a%d\", \"externalName\": \"%s\", \"type\": \"%s\"%s}"
                    .formatted(i, parts[0], parts[1], parts.length > 2 ? ", \"scale\": " + parts[2] : ""));
        }
        String model = """
                {"formatVersion": 1, "name": "m", "connection": {"url": "csv:."}, "entities": [
                  {"name": "Thing", "externalName": "%s", "primaryKey": ["a0"], "attributes": [%s]}]}""";
        return ModelGroup.parse(model.formatted(name, attributes))
                .entity("Thing")
                .table();
    }

    static TableDefinition definition(Table table) {
        return new TableDefinition(table, table.columns(), Set.of(), List.of(), List.of(), List.of());
    }

    static List<Object> row(Object... values) {
        return Arrays.asList(values);
    }

    static Condition keyIn(Table table, Object... keys) {
        return new Condition.In(
                table.primaryKey(), Arrays.stream(keys).map(Tuple::of).collect(Collectors.toSet()));
    }

    void create(Table... tables) {
        channel.createTables(Arrays.stream(tables).map(Store::definition).toList());
    }

    List<List<Object>> rows(Table table) {
        return rows(table, Condition.and(List.of()));
    }

    List<List<Object>> rows(Table table, Condition condition) {
        return channel.select(Query.of(table, table.columns(), condition))
                .map(Arrays::asList)
                .toList();
    }

    int insert(Table table, Object... values) {
        return channel.write(Write.insert(table, table.columns(), List.<Object[]>of(values)));
    }

    int update(Table table, Object key, int column, Object value) {
        Write.Row row = new Write.Row(new Object[] {value}, new Object[] {key});
        return channel.write(new Write(
                Write.Kind.UPDATE, table, List.of(table.columns().get(column)), table.primaryKey(), List.of(row)));
    }

    int delete(Table table, Object key) {
        Write.Row row = new Write.Row(new Object[0], new Object[] {key});
        return channel.write(new Write(Write.Kind.DELETE, table, List.of(), table.primaryKey(), List.of(row)));
    }

    void save(Runnable writes) {
        channel.begin();
        try {
            writes.run();
            channel.commit();
        } finally {
            channel.rollback();
        }
    }

    @Override
    public void close() {
        channel.close();
        adaptor.close();
    }
}
