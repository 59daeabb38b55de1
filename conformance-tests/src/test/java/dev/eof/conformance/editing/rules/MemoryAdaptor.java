package dev.eof.conformance.editing.rules;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.adaptor.Write;
import dev.eof.api.model.Attribute;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Query;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/** Tables in memory, with transactions. Coordinators on one thread may share it. */
final class MemoryAdaptor implements Adaptor {
    private Map<String, List<Map<String, Object>>> committed = Map.of();

    @Override
    public AdaptorChannel openChannel() {
        return new Channel();
    }

    private final class Channel implements AdaptorChannel {
        private Map<String, List<Map<String, Object>>> uncommitted;

        @Override
        public Cursor<Object[]> select(Query query) {
            return Cursor.of((uncommitted != null ? uncommitted : committed)
                            .getOrDefault(query.table().qualifiedName(), List.of()))
                    .map(row -> query.columns().stream()
                            .map(column -> row.get(column.name()))
                            .toArray());
        }

        @Override
        public void begin() {
            uncommitted = new HashMap<>(committed);
        }

        @Override
        public int write(Write write) {
            String table = write.table().qualifiedName();
            List<Map<String, Object>> rows = new ArrayList<>(uncommitted.getOrDefault(table, List.of()));
            uncommitted.put(table, rows);
            int count = 0;
            for (Write.Row each : write.rows()) {
                Map<String, Object> old = write.kind() == Write.Kind.INSERT
                        ? Map.of()
                        : rows.stream()
                                .filter(row -> holds(row, write.compared(), each.expected()))
                                .findFirst()
                                .orElse(null);
                if (old != null) {
                    count++;
                    rows.remove(old);
                    Map<String, Object> row = new HashMap<>(old);
                    for (int i = 0; i < each.values().length; i++) {
                        row.put(write.columns().get(i).name(), each.values()[i]);
                    }
                    if (write.kind() != Write.Kind.DELETE) {
                        rows.add(row);
                    }
                }
            }
            return count;
        }

        private static boolean holds(Map<String, Object> row, List<Attribute> columns, Object[] values) {
            return IntStream.range(0, values.length)
                    .allMatch(i -> Objects.equals(row.get(columns.get(i).name()), values[i]));
        }

        @Override
        public void commit() {
            committed = uncommitted;
            uncommitted = null;
        }

        @Override
        public void rollback() {
            uncommitted = null;
        }

        @Override
        public void createTables(List<TableDefinition> tables) {
            // A table that has never been written reads as empty.
        }
    }
}
