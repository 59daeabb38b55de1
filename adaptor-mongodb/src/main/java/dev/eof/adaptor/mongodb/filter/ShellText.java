package dev.eof.adaptor.mongodb.filter;

import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.adaptor.mongodb.codec.PlainValues;
import dev.eof.adaptor.mongodb.codec.Unmapped;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Query;
import dev.eof.api.spi.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Spells requests as the MongoDB shell would, with a question mark for each value, for listeners and logs. */
public final class ShellText {
    private static final Set<String> TAKE_VALUES =
            Set.of("$eq", "$lt", "$lte", "$gt", "$gte", "$in", "$regex", "regex");

    private ShellText() {}

    public static Statement find(Query query) {
        List<@Nullable Object> values = new ArrayList<>();
        String text = collection(query.table()) + ".find(" + masked(Filters.of(query.condition()), false, values) + ", "
                + FieldPaths.projection(query.columns()).toJson() + ")"
                + (query.orders().isEmpty()
                        ? ""
                        : ".sort(" + Sorts.of(query.orders()).toJson() + ")")
                + (query.offset() == 0 ? "" : ".skip(" + query.offset() + ")")
                + (query.limit() == Query.NO_LIMIT ? "" : ".limit(" + query.limit() + ")");
        return new Statement(query.locks() ? text + " // locked" : text, values);
    }

    public static Statement count(Query query) {
        List<@Nullable Object> values = new ArrayList<>();
        String filter = masked(Filters.of(query.condition()), false, values);
        String limit = query.limit() == Query.NO_LIMIT ? "" : ", {\"limit\": " + query.limit() + "}";
        return new Statement(collection(query.table()) + ".countDocuments(" + filter + limit + ")", values);
    }

    /** Takes stages of which only the filters hold values from a row or a qualifier. */
    public static Statement aggregate(Table table, List<BsonDocument> stages) {
        List<@Nullable Object> values = new ArrayList<>();
        StringJoiner text = new StringJoiner(", ", collection(table) + ".aggregate([", "])");
        stages.forEach(stage -> text.add(stage.containsKey("$match") ? masked(stage, false, values) : stage.toJson()));
        return new Statement(text.toString(), values);
    }

    public static String collection(Table table) {
        return "db.getCollection(" + quoted(table.name()) + ")";
    }

    public static String quoted(String text) {
        return Unmapped.wrap(new BsonString(text)).json();
    }

    private static String masked(BsonValue part, boolean isValue, List<@Nullable Object> values) {
        if (part instanceof BsonDocument document) {
            StringJoiner text = new StringJoiner(", ", "{", "}");
            document.forEach((key, value) -> {
                // Any other operator with a list compares two fields.
                boolean holdsValue = TAKE_VALUES.contains(key) && (key.equals("$in") || !value.isArray());
                text.add(quoted(key) + ": " + masked(value, holdsValue, values));
            });
            return text.toString();
        }
        if (part instanceof BsonArray array && isValue && !array.isEmpty()) {
            array.forEach(item -> values.add(PlainValues.toJava(item)));
            return "[? x " + array.size() + "]";
        }
        if (part instanceof BsonArray array) {
            return array.stream().map(item -> masked(item, false, values)).collect(Collectors.joining(", ", "[", "]"));
        }
        if (isValue && !part.isNull()) {
            values.add(PlainValues.toJava(part));
            return "?";
        }
        return Unmapped.wrap(part).json();
    }
}
