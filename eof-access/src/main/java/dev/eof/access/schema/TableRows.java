package dev.eof.access.schema;

import static java.util.Objects.requireNonNull;

import dev.eof.access.adaptor.ExistingTable;
import dev.eof.access.adaptor.StoredValue;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.adaptor.TableDescription;
import dev.eof.access.support.ExactConversion;
import dev.eof.access.support.ForbiddingRows;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Cursor;
import dev.eof.api.value.Values;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The columns and rows of an existing table, as they are and as a migration would leave them. */
final class TableRows {
    final TableDefinition definition;
    final ExistingTable existing;

    /** The columns that no row has yet, and which a migration therefore fills although they are optional. */
    final Set<Attribute> added = new HashSet<>();

    private final Map<Attribute, Optional<ExistingTable.Column>> columns = new HashMap<>();
    private final Map<Attribute, ColumnUse> uses = new LinkedHashMap<>();

    TableRows(TableDefinition definition, List<Table> views, ExistingTable existing) {
        this.definition = definition;
        this.existing = existing;
        for (Attribute attribute : definition.columns()) {
            Optional<ExistingTable.Column> column = isMadeUp(attribute) ? Optional.empty() : existing.column(attribute);
            columns.put(attribute, column);
            boolean declared = column.map(found -> found.required() != ExistingTable.Standing.UNDECLARED)
                    .orElse(true);
            uses.put(
                    attribute,
                    new ColumnUse(
                            definition,
                            views,
                            attribute,
                            declared && definition.required().contains(attribute)));
        }
    }

    /** Whether an attribute is a key that no store holds. */
    static boolean isMadeUp(Attribute attribute) {
        return List.of(TableDescription.POSITION, TableDescription.CONTENT).contains(attribute.externalName());
    }

    Optional<ExistingTable.Column> column(Attribute attribute) {
        return requireNonNull(columns.get(attribute));
    }

    ColumnUse use(Attribute attribute) {
        return requireNonNull(uses.get(attribute));
    }

    /** Reads every row with these columns, its key, and what tells its entity. The row is valid only during the action. */
    void forEach(Collection<Attribute> wanted, Consumer<Row> action) {
        List<Attribute> read = Stream.of(
                        definition.table().primaryKey(),
                        uses.keySet().stream()
                                .filter(each -> use(each).discriminates)
                                .toList(),
                        wanted)
                .flatMap(Collection::stream)
                .distinct()
                .filter(attribute -> column(attribute).isPresent())
                .toList();
        Row row = new Row(read);
        try (Cursor<StoredValue[]> rows = existing.rows(read)) {
            for (StoredValue[] values = rows.next(); values != null; values = rows.next()) {
                row.values = values;
                row.number++;
                action.accept(row);
            }
        }
    }

    /** One row of a scan. */
    final class Row {
        private final Map<Attribute, Integer> positions = new HashMap<>();
        private StoredValue[] values = {};
        private long number;

        private Row(List<Attribute> read) {
            read.forEach(attribute -> positions.put(attribute, positions.size()));
        }

        long number() {
            return number;
        }

        StoredValue stored(Attribute attribute) {
            Integer position = positions.get(attribute);
            return position == null ? StoredValue.Missing.ABSENT : values[position];
        }

        /** A scalar after the migration. It is null too if it would not survive, which the survey reports. */
        @Nullable
        Object migrated(Attribute attribute) {
            Object value = scalar(stored(attribute));
            if (value == null) {
                ColumnUse.Use use = use(attribute).in(this::has);
                boolean filled = use != null
                        && (use.required()
                                || column(attribute).isEmpty()
                                || (added.contains(attribute) && stored(attribute) == StoredValue.Missing.ABSENT));
                return use != null && filled ? use.defaultValue() : null;
            }
            try {
                return ExactConversion.of(attribute, value);
            } catch (IllegalArgumentException e) {
                return null;
            }
        }

        boolean has(Map<Attribute, Object> fixed) {
            return fixed.entrySet().stream()
                    .allMatch(entry -> Values.equal(migrated(entry.getKey()), entry.getValue()));
        }

        /** The row's key, or its position where the store holds none. */
        String key() {
            List<Attribute> key = definition.table().primaryKey();
            return key.stream().anyMatch(TableRows::isMadeUp)
                    ? Long.toString(number)
                    : ForbiddingRows.shown(key.stream()
                            .<@Nullable Object>map(part -> scalar(stored(part)))
                            .toList());
        }
    }

    private static @Nullable Object scalar(StoredValue stored) {
        if (stored instanceof StoredValue.Renamed renamed) {
            return scalar(renamed.value());
        }
        if (stored instanceof StoredValue.OtherType other) {
            return other.value();
        }
        return stored instanceof StoredValue.OwnType readable ? readable.value() : null;
    }
}
