package dev.eof.adaptor.mongodb.query;

import dev.eof.adaptor.mongodb.codec.ExtendedJson;
import dev.eof.adaptor.mongodb.codec.PlainValues;
import dev.eof.api.QueryException;
import dev.eof.api.StoreCommand;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * Binds the parameters of a pipeline. What keeps a value literal depends on where it stands: in a filter, in an
 * expression, or among a stage's options. Where nothing would, the parameter is refused.
 */
public final class PipelineBinder {
    private static final BsonString MARK = new BsonString("?");
    private static final Set<String> EXPRESSION_STAGES = Set.of(
            "$addFields", "$set", "$project", "$group", "$replaceRoot", "$replaceWith", "$redact", "$sortByCount");
    private static final Set<String> EXPRESSION_OPTIONS =
            Set.of("let", "startWith", "groupBy", "output", "partitionBy");
    private static final Set<String> COMPARISONS = Set.of("$eq", "$ne", "$gt", "$gte", "$lt", "$lte");

    /** For each operator, the arguments that it reads as a regular expression, as code or as a field's name. */
    private static final Map<String, Set<String>> INTERPRETED = Map.of(
            "$regexMatch", Set.of("regex", "options"),
            "$regexFind", Set.of("regex", "options"),
            "$regexFindAll", Set.of("regex", "options"),
            "$function", Set.of("body"),
            "$accumulator", Set.of("init", "accumulate", "merge", "finalize"),
            "$getField", Set.of("field"),
            "$setField", Set.of("field"),
            "$unsetField", Set.of("field"));

    private final List<@Nullable Object> parameters;
    private int used;

    private PipelineBinder(List<@Nullable Object> parameters) {
        this.parameters = parameters;
    }

    public static List<BsonDocument> bind(StoreCommand.Pipeline pipeline) {
        BsonValue parsed;
        try {
            parsed = ExtendedJson.parse(pipeline.json());
        } catch (IllegalArgumentException e) {
            throw new QueryException("The pipeline is not JSON: " + e.getMessage());
        }
        if (!parsed.isArray() || !parsed.asArray().stream().allMatch(BsonValue::isDocument)) {
            throw new QueryException(
                    "A pipeline is a JSON array of stages, such as [{\"$match\": {\"name\": \"?\"}}].");
        }
        PipelineBinder binder = new PipelineBinder(pipeline.parameters());
        BsonArray stages = binder.stages(parsed).asArray();
        if (binder.used != pipeline.parameters().size()) {
            throw new QueryException("The pipeline has " + binder.used + " places marked \"?\" but "
                    + pipeline.parameters().size() + " parameters.");
        }
        return stages.stream().map(BsonValue::asDocument).toList();
    }

    private BsonValue stages(BsonValue stages) {
        return each(stages, (name, body) -> switch (name) {
            case "$match" -> filter(body);
            case "$facet" -> each(body, (output, inner) -> stages(inner));
            default -> EXPRESSION_STAGES.contains(name) ? expression(body) : option(name, body);
        });
    }

    private BsonValue option(String name, BsonValue option) {
        if (name.equals("pipeline")) {
            return stages(option);
        }
        if (name.equals("restrictSearchWithMatch") || name.equals("query")) {
            return filter(option);
        }
        if (EXPRESSION_OPTIONS.contains(name)) {
            return expression(option);
        }
        return marks(option, value -> value.isNumber() || value.isBoolean() || value.isDateTime(), this::option);
    }

    private BsonValue filter(BsonValue filter) {
        return each(filter, (name, test) -> switch (name) {
            case "$and", "$or", "$nor", "$not", "$elemMatch" -> filter(test);
            case "$expr" -> expression(test);
            case "$in", "$nin", "$all" -> marks(test, value -> !hasOperator(value), (field, inner) -> data(inner));
            default -> {
                if (name.startsWith("$")) {
                    yield COMPARISONS.contains(name) ? data(test) : numbers(test);
                }
                boolean isOperators = test instanceof BsonDocument document
                        && !document.isEmpty()
                        && document.getFirstKey().startsWith("$");
                yield isOperators ? filter(test) : MARK.equals(test) ? new BsonDocument("$eq", next()) : data(test);
            }
        });
    }

    private BsonValue expression(BsonValue expression) {
        if (MARK.equals(expression)) {
            return new BsonDocument("$literal", next());
        }
        if (expression instanceof BsonArray items) {
            return new BsonArray(items.stream().map(this::expression).toList());
        }
        return each(expression, (name, operand) -> {
            Set<String> interpreted = INTERPRETED.get(name);
            if (interpreted != null) {
                return each(
                        operand,
                        (argument, value) -> interpreted.contains(argument) ? numbers(value) : expression(value));
            }
            return name.equals("$literal") ? data(operand) : expression(operand);
        });
    }

    /** Binds in a place where the server takes whatever it finds as data. */
    private BsonValue data(BsonValue part) {
        return marks(part, value -> true, (name, inner) -> data(inner));
    }

    private BsonValue numbers(BsonValue part) {
        return marks(part, BsonValue::isNumber, (name, inner) -> numbers(inner));
    }

    /** Replaces a mark, or those in a list, with its bare value if that is safe there. The fields of a document go to {@code field}. */
    private BsonValue marks(BsonValue part, Predicate<BsonValue> safe, BiFunction<String, BsonValue, BsonValue> field) {
        if (part instanceof BsonArray items) {
            return new BsonArray(
                    items.stream().map(item -> marks(item, safe, field)).toList());
        }
        if (!MARK.equals(part)) {
            return each(part, field);
        }
        BsonValue value = next();
        if (!safe.test(value)) {
            throw misplaced(used);
        }
        return value;
    }

    /** Maps the fields of a document, or of each document in a list. A mark cannot stand for such a document. */
    private BsonValue each(BsonValue part, BiFunction<String, BsonValue, BsonValue> field) {
        if (MARK.equals(part)) {
            throw misplaced(used + 1);
        }
        if (part instanceof BsonArray items) {
            return new BsonArray(items.stream().map(item -> each(item, field)).toList());
        }
        if (!(part instanceof BsonDocument document)) {
            return part;
        }
        BsonDocument bound = new BsonDocument();
        document.forEach((name, value) -> bound.put(name, field.apply(name, value)));
        return bound;
    }

    private static boolean hasOperator(BsonValue value) {
        return value instanceof BsonArray items
                ? items.stream().anyMatch(PipelineBinder::hasOperator)
                : value instanceof BsonDocument document
                        && document.keySet().stream().anyMatch(name -> name.startsWith("$"));
    }

    /** Takes the next parameter. Past the last one it goes on counting, so that {@link #bind} can say how many marks there are. */
    private BsonValue next() {
        used++;
        try {
            return used > parameters.size() ? new BsonInt32(0) : PlainValues.toBson(parameters.get(used - 1));
        } catch (IllegalArgumentException e) {
            throw new QueryException(
                    "Parameter " + used + " of the pipeline cannot be sent to MongoDB: " + e.getMessage() + ".");
        }
    }

    private static QueryException misplaced(int parameter) {
        return new QueryException("Parameter " + parameter + " of the pipeline stands where MongoDB would read it as an"
                + " operator, a name, a regular expression or code. Write that part into the pipeline itself.");
    }
}
