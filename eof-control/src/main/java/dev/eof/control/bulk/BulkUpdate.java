package dev.eof.control.bulk;

import static java.util.Objects.requireNonNull;

import dev.eof.api.Increment;
import dev.eof.api.QueryException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.spi.BulkWrite;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.ObjectChange;
import dev.eof.control.objects.AttributeSet;
import dev.eof.control.save.SaveParts;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** One call of {@code updateAll}. Its constant values are judged at once, whether or not any row matches. */
final class BulkUpdate implements BulkChange {
    private final Matches matches;
    private final RowRules rules;
    private final GivenValues values;
    private final AttributeSet incremented;
    private final AttributeSet assigned;

    BulkUpdate(SaveParts parts, Matches matches, Map<String, ? extends @Nullable Object> map) {
        if (map.isEmpty()) {
            throw new QueryException("updateAll of " + matches.entity + " has no values to set.");
        }
        this.matches = matches;
        this.rules = new RowRules(parts);
        this.values = new ValueMaps(parts, matches.entity).read(0, map);
        this.incremented = values.given().where(index -> values.values()[index] instanceof Increment);
        this.assigned = values.given().minus(incremented);
        for (Entity kind : matches.kinds()) {
            if (!kind.isReadOnly()) {
                @Nullable Object[] row = assigned.copy(values.values(), ValueMaps.unknownRow(kind));
                BiConsumer<@Nullable String, String> problems = refusing(kind, null);
                rules.checkUpdate(kind, row, values.given(), problems);
                rules.checkOwnership(kind, row, values.given(), problems);
            }
        }
    }

    private BiConsumer<@Nullable String, String> refusing(Entity kind, @Nullable Object @Nullable [] row) {
        return (key, problem) -> {
            throw rules.refusal(kind, row, key, problem);
        };
    }

    @Override
    public boolean mayChange(Entity entity, Set<Attribute> attributes) {
        return entity.root() != matches.entity.root()
                || attributes.stream().anyMatch(each -> values.given().has(each.index()));
    }

    @Override
    public long run(BulkWriter writer) {
        if (matches.embedded != null) {
            try (RowSet matched = new RowSet();
                    HomeRewriter rewriter = new HomeRewriter(writer)) {
                matches.embedded.select(writer.reader, matched, rewriter);
                rewriter.rewrite((kind, row) ->
                        matched.has(kind, kind.keyOf(row)) ? change(kind, row).values() : row);
                return matched.keys.size();
            }
        }
        try (EntityKeySpools selected = new EntityKeySpools()) {
            long pushed =
                    matches.pushDownOrSelect(writer, (kind, where) -> statement(kind, where, writer), selected::add);
            selected.forEachBatch((kind, keys) -> writer.reader.byKey(kind, keys, rows -> update(kind, rows, writer)));
            return pushed + selected.size();
        }
    }

    private void update(Entity kind, List<@Nullable Object[]> rows, BulkWriter writer) {
        writer.updateRestricted(rows.stream().map(row -> change(kind, row)).toList());
    }

    private ObjectChange change(Entity kind, @Nullable Object[] row) {
        @Nullable Object[] after = values.over(row);
        incremented.forEach(index -> after[index] = row[index] instanceof Number number
                ? rules.sum(kind, row, kind.attributes().get(index), number, amountAt(index))
                : null);
        rules.checkUpdate(kind, after, incremented.differing(row, after), refusing(kind, row));
        rules.advanceVersion(kind, after);
        return ObjectChange.update(kind, row, after);
    }

    private BigDecimal amountAt(int index) {
        return ((Increment) requireNonNull(values.values()[index])).amount();
    }

    private @Nullable BulkWrite statement(Entity kind, Condition where, BulkWriter writer) {
        for (ForeignKey key : kind.foreignKeys()) {
            AttributeSet own = AttributeSet.of(key.attributes());
            // A row may keep a reference to a hidden row, so each must be looked at if the value could be one.
            if (!own.and(assigned).isEmpty()
                    && writer.restricted.guards(key.target())
                    && (!own.minus(assigned).isEmpty()
                            || writer.restricted
                                    .hiddenTarget(key, key.keysIn(values.values()))
                                    .isPresent())) {
                return null;
            }
        }
        List<BulkWrite.Assignment> assignments = new ArrayList<>();
        List<BulkWrite.Addition> additions = new ArrayList<>();
        assigned.forEach(index ->
                assignments.add(new BulkWrite.Assignment(kind.attributes().get(index), values.values()[index])));
        try {
            incremented.forEach(
                    index -> additions.add(addition(kind.attributes().get(index), amountAt(index), false)));
        } catch (IllegalArgumentException beyondTheType) {
            return null;
        }
        kind.versionAttribute().ifPresent(version -> additions.add(addition(version, BigDecimal.ONE, true)));
        return assignments.stream()
                        .allMatch(assignment -> assignment.column().type().isScalar())
                ? new BulkWrite(kind.table(), where, assignments, additions)
                : null;
    }

    private static BulkWrite.Addition addition(Attribute attribute, BigDecimal amount, boolean countsNullAsZero) {
        return new BulkWrite.Addition(attribute, (Number) attribute.type().convert(amount), countsNullAsZero);
    }
}
