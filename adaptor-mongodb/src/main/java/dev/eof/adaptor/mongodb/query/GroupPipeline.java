package dev.eof.adaptor.mongodb.query;

import dev.eof.adaptor.mongodb.filter.Filters;
import dev.eof.adaptor.mongodb.filter.ShellText;
import dev.eof.adaptor.mongodb.query.ServerExpressions.Use;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Expression;
import dev.eof.api.model.Expression.Aggregate;
import dev.eof.api.spi.Aggregation;
import dev.eof.api.spi.Statement;
import dev.eof.api.value.AggregateFunction;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.List;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * One aggregation as a pipeline. The server calculates with whatever a field holds, and rounds or skips without a word. So
 * each group also reports the {@link FieldRanges} of the fields that it used, and is taken only if those show it to be exact.
 */
public final class GroupPipeline {
    private static final String COUNT = "n";

    private final Aggregation aggregation;
    private final ServerExpressions expressions;
    private final BsonDocument group = new BsonDocument();
    private final Doubts doubts = new Doubts(group);
    private final FieldRanges ranges = new FieldRanges(group, doubts);
    private final UnwindStages unwinding;

    /** The keys that are worked out once for a document, before it is unwound. */
    private final BsonDocument earlyKeys = new BsonDocument();

    private boolean exact = true;

    /** A pipeline that may fail at a field that holds something else than the model says. */
    public GroupPipeline(Aggregation aggregation) {
        this(aggregation, true);
    }

    GroupPipeline(Aggregation aggregation, boolean mayFail) {
        this.aggregation = aggregation;
        this.expressions = new ServerExpressions(aggregation.table(), ranges, mayFail);
        this.unwinding = new UnwindStages(aggregation.unwindings(), doubts, mayFail);
        BsonDocument keys = new BsonDocument();
        for (Expression key : aggregation.groups()) {
            put(keys, "g" + keys.size(), keyOf(key));
        }
        // The server groups faster by a value than by a document that holds it.
        group.put("_id", keys.size() > 1 ? keys : keys.get("g0", BsonNull.VALUE));
        if (aggregation.aggregates().stream().anyMatch(each -> !isShortSum(each))) {
            group.put(COUNT, new BsonDocument("$sum", new BsonInt32(1)));
        }
        for (int i = 0; i < aggregation.aggregates().size(); i++) {
            Aggregate aggregate = aggregation.aggregates().get(i);
            if (aggregate.operand() != null) {
                put(group, "a" + i, accumulator(aggregate, aggregate.operand()));
            }
        }
    }

    private boolean isShortSum(Aggregate aggregate) {
        return aggregate.function() == AggregateFunction.SUM
                && aggregate.operand() != null
                && expressions.isShortProduct(aggregate.operand());
    }

    private @Nullable BsonValue keyOf(Expression key) {
        BsonValue value = expressions.asKey(key);
        List<Aggregation.Unwinding> unwindings = aggregation.unwindings();
        if (value == null
                || value.isString()
                || unwindings.isEmpty()
                || key.properties().contains(unwindings.get(0).attribute())) {
            return value;
        }
        String name = "#key" + earlyKeys.size();
        earlyKeys.put(name, value);
        return new BsonString("$" + name);
    }

    private void put(BsonDocument document, String name, @Nullable BsonValue value) {
        exact &= value != null;
        document.put(name, value == null ? BsonNull.VALUE : value);
    }

    private @Nullable BsonValue accumulator(Aggregate aggregate, Expression operand) {
        boolean adds = aggregate.function() == AggregateFunction.SUM;
        Use ofSum = isShortSum(aggregate) ? Use.SUMMED_UNWATCHED : Use.SUMMED;
        BsonValue value = expressions.asOperand(operand, adds ? ofSum : Use.COMPARED);
        if (value == null || (adds && operand.type() == ValueType.DOUBLE)) {
            return null;
        }
        return switch (aggregate.function()) {
            case SUM -> new BsonDocument("$sum", value);
            case MIN -> new BsonDocument("$min", value);
            case MAX -> new BsonDocument("$max", value);
            case COUNT -> {
                // A missing field is lower than null.
                BsonValue isThere = new BsonDocument("$gt", new BsonArray(List.of(value, BsonNull.VALUE)));
                yield new BsonDocument(
                        "$sum",
                        new BsonDocument("$cond", new BsonArray(List.of(isThere, new BsonInt32(1), new BsonInt32(0)))));
            }
            case TOTAL_COUNT -> null;
        };
    }

    /** Whether the server can be asked. Its answer may still turn out not to be exact. */
    public boolean isPossible() {
        return exact && unwinding.arePossible();
    }

    public List<BsonDocument> stages() {
        List<BsonDocument> stages = new ArrayList<>();
        if (!aggregation.condition().isAlways()) {
            stages.add(new BsonDocument("$match", Filters.of(aggregation.condition())));
        }
        if (!earlyKeys.isEmpty()) {
            stages.add(new BsonDocument("$set", earlyKeys));
        }
        stages.addAll(unwinding.stages());
        stages.add(new BsonDocument("$group", group));
        return stages;
    }

    public Statement describe() {
        return ShellText.aggregate(aggregation.table(), stages());
    }

    /** Declines where a value may not be exact. The documents are then read one by one, which also finds one that does not fit. */
    public @Nullable Object[] read(BsonDocument result) {
        List<@Nullable Object> row = new ArrayList<>();
        try {
            doubts.check(result);
            ranges.check(result);
            List<Expression> keys = aggregation.groups();
            for (int i = 0; i < keys.size(); i++) {
                BsonValue key = keys.size() > 1 ? result.getDocument("_id").get("g" + i) : result.get("_id");
                row.add(expressions.read(keys.get(i), key, result));
            }
            long count = result.getNumber(COUNT, new BsonInt32(0)).longValue();
            for (int i = 0; i < aggregation.aggregates().size(); i++) {
                row.add(read(aggregation.aggregates().get(i), result.get("a" + i), result, count));
            }
        } catch (IllegalArgumentException | ArithmeticException e) {
            throw new UnsupportedByStoreException(
                    "MongoDB did not aggregate " + aggregation.table() + " exactly: " + e.getMessage() + ".");
        }
        return row.toArray();
    }

    private @Nullable Object read(Aggregate aggregate, @Nullable BsonValue value, BsonDocument result, long count) {
        Expression operand = aggregate.operand();
        if (operand == null || value == null) {
            return operand == null ? count : null;
        }
        return switch (aggregate.function()) {
            case COUNT, TOTAL_COUNT -> value.asNumber().longValue();
            case SUM ->
                isShortSum(aggregate)
                        ? expressions.readShortSum(operand, value)
                        : expressions.readSum(operand, value, result, count);
            case MIN, MAX -> expressions.read(operand, value, result);
        };
    }
}
