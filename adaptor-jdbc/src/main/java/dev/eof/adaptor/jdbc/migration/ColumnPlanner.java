package dev.eof.adaptor.jdbc.migration;

import static java.util.Objects.requireNonNull;

import dev.eof.access.adaptor.SchemaChange.Fill;
import dev.eof.access.support.ExactConversion;
import dev.eof.adaptor.jdbc.alter.ColumnType;
import dev.eof.adaptor.jdbc.alter.PlannedColumn;
import dev.eof.adaptor.jdbc.alter.PlannedTable;
import dev.eof.adaptor.jdbc.alter.Refusal;
import dev.eof.adaptor.jdbc.alter.StoredKey;
import dev.eof.adaptor.jdbc.alter.TypeChange;
import dev.eof.adaptor.jdbc.alter.ValueSql;
import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.Conversions;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.dialect.ColumnDefaults;
import dev.eof.adaptor.jdbc.dialect.ColumnFit;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.dialect.KeyAlterations;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.JdbcStatement;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.StoreException;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Join;
import dev.eof.api.value.ValueType;
import java.sql.SQLException;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Works out the types, conversions and literals for the changes to columns. */
final class ColumnPlanner {
    private final Dialect dialect;
    private final SqlSession session;
    private final DataChecks checks;
    private final ValueSql values;
    private final Function<Table, PlannedTable> tables;
    private final Map<String, FoundTable> found;

    ColumnPlanner(
            Dialect dialect,
            SqlSession session,
            DataChecks checks,
            Map<String, FoundTable> found,
            Function<Table, PlannedTable> tables) {
        this.dialect = dialect;
        this.session = session;
        this.checks = checks;
        this.values = dialect.migrations().values();
        this.found = found;
        this.tables = tables;
    }

    private FoundTable foundFor(PlannedTable table) {
        return requireNonNull(found.get(table.definition.table().qualifiedName()));
    }

    private MappedColumn mapped(PlannedTable table, PlannedColumn column) {
        return FoundColumn.mapped(dialect, table.definition, column.attribute, column.future());
    }

    /** Gives a new column its type, which may have to be that of the column that it refers to. */
    void type(PlannedTable table, PlannedColumn column, ColumnFit fit) throws SQLException {
        ColumnType type = fit.typeFor(column.attribute, null);
        for (Join key : table.definition.foreignKeys()) {
            int place = table.columns(key.from()).indexOf(column);
            if (place >= 0) {
                PlannedTable target = tables.apply(key.table());
                type = dialect.migrations()
                        .keys(session)
                        .typeReferringTo(type, target, target.column(key.to().get(place)));
            }
        }
        column.newType = type;
        column.retyped = fit.withType(column.name, null, type);
    }

    void changeType(PlannedTable table, PlannedColumn column) throws SQLException {
        FoundTable existing = foundFor(table);
        StoredColumn stored = requireNonNull(column.stored);
        if (!existing.fit.isPlain(column.attribute, stored)) {
            throw Refusal.of(
                    column.changing(),
                    "the column's type, " + stored.typeName()
                            + ", has a meaning that would be lost. Change the column by hand.");
        }
        FoundColumn source = existing.found(column.attribute);
        ValueType to = Conversions.typeOf(column.attribute);
        ColumnType type = existing.fit.typeFor(column.attribute, stored);
        if ((stored.generated() || stored.sequence() != null) && type.kind() != ColumnKind.WHOLE) {
            throw Refusal.of(
                    column.changing(),
                    "the database makes the column's values, which must be whole numbers. Change the column by hand.");
        }
        column.newType = type;
        column.retyped = existing.fit.withType(column.name, stored, type);
        boolean exact = values.convertsExactly(stored, source.held, to, type);
        TypeChange change = new TypeChange(
                source.held,
                type,
                exact ? column.quoted : values.converted(column.quoted, stored, source.held, to, type),
                exact ? null : values.survives(column.quoted, stored, source.held, to, type),
                newDefault(table, column, source));
        column.change = change;
        if (!exact) {
            checks.requireExact(table, column, source, mapped(table, column), change);
        }
    }

    /** A constant default is converted as the values are. An expression stays if its result still suits the column. */
    private @Nullable String newDefault(PlannedTable table, PlannedColumn column, FoundColumn source)
            throws SQLException {
        StoredColumn stored = requireNonNull(column.stored);
        if (!ColumnDefaults.isDeclared(stored) || stored.generated()) {
            return null;
        }
        if (!ColumnDefaults.isConstant(stored)) {
            if (PlannedColumn.sortOf(source.held).equals(PlannedColumn.sortOf(column.attribute.type()))) {
                return null;
            }
        } else {
            Object old = null;
            try (JdbcStatement query =
                    session.plain(dialect.migrations().columns(session).defaultQuery(table, column))) {
                for (Optional<Object> value :
                        JdbcCalls.list(query.executeQuery(), row -> Optional.ofNullable(source.heldValue(row, 1)))) {
                    old = value.orElse(null);
                }
            }
            if (old != null && column.attribute.type().isScalar() && survives(table, column, old)) {
                return literal(table, column, ExactConversion.of(column.attribute, old));
            }
        }
        Object declared = column.attribute
                .defaultValue()
                .orElseThrow(
                        () -> Refusal.of(
                                column.changing(),
                                "the column's own default does not become a value of that type. Give the attribute a \"default\" to replace it, or drop it by hand."));
        return literal(table, column, declared);
    }

    private boolean survives(PlannedTable table, PlannedColumn column, Object value) {
        try {
            return mapped(table, column).toColumnValueOrNull(ExactConversion.of(column.attribute, value)) != null;
        } catch (IllegalArgumentException e) {
            return false;
        }
    }

    void fill(PlannedTable table, PlannedColumn column, List<Fill> fills) {
        if (!column.fills.isEmpty()) {
            return;
        }
        for (Fill fill : fills) {
            Map<PlannedColumn, String> where = new LinkedHashMap<>();
            fill.where()
                    .forEach((attribute, value) ->
                            where.put(table.column(attribute), literal(table, table.column(attribute), value)));
            column.fills.add(new PlannedColumn.Filling(literal(table, column, fill.value()), where));
        }
    }

    private String literal(PlannedTable table, PlannedColumn column, @Nullable Object value) {
        if (value == null) {
            return "NULL";
        }
        MappedColumn mapped = mapped(table, column);
        return values.literal(dialect.types().bindable(mapped.stored(), mapped.toColumnValue(value)));
    }

    /** The foreign keys from and to the columns that change. Refuses a change after which the two sides would not agree. */
    List<StoredKey> keysOf(Collection<PlannedTable> all) throws SQLException {
        KeyAlterations alterations = dialect.migrations().keys(session);
        Set<StoredKey> keys = new LinkedHashSet<>();
        for (PlannedTable table : all) {
            for (StoredKey key :
                    table.changed().isEmpty() ? List.<StoredKey>of() : alterations.foreignKeys(table.name)) {
                for (int i = 0; i < key.columns().size(); i++) {
                    Side from = side(all, key.table(), key.columns().get(i));
                    Side to = side(all, key.target(), key.targetColumns().get(i));
                    PlannedColumn changed = from.changed != null ? from.changed : to.changed;
                    if (changed == null) {
                        continue;
                    }
                    keys.add(key);
                    if (!from.sort().equals(to.sort()) || !alterations.stillAgree(from.column, to.column)) {
                        throw Refusal.of(
                                changed.changing(),
                                "a foreign key joins " + key.table().name() + "." + from.column.name() + " to "
                                        + key.target().name() + "." + to.column.name()
                                        + ", which would not be of one type. Give both the new type in the model, or change them by hand.");
                    }
                }
            }
        }
        return List.copyOf(keys);
    }

    /** One column of a foreign key as it will be, with its plan if its type changes. */
    private record Side(StoredColumn column, @Nullable PlannedColumn changed) {
        String sort() {
            return changed != null && changed.changesSort() ? PlannedColumn.sortOf(changed.attribute.type()) : "";
        }
    }

    private Side side(Collection<PlannedTable> all, QualifiedName table, String column) throws SQLException {
        for (PlannedTable planned : all) {
            PlannedColumn known =
                    planned.name.equals(table) ? planned.named(column).orElse(null) : null;
            if (known != null && known.change != null) {
                return new Side(known.future(), known);
            }
        }
        return new Side(
                dialect.catalog().columns(session, table).stream()
                        .filter(each -> each.name().equalsIgnoreCase(column))
                        .findFirst()
                        .orElseThrow(() -> new StoreException("This account cannot see " + table + "." + column
                                + ", which a foreign key joins to a column that changes.")),
                null);
    }
}
