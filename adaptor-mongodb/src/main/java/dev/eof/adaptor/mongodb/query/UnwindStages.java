package dev.eof.adaptor.mongodb.query;

import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.adaptor.mongodb.filter.Filters;
import dev.eof.api.model.Attribute;
import dev.eof.api.spi.Aggregation.Unwinding;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.List;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;

/**
 * The stages that make a document of each embedded object. The server unwinds a plain value as if it were a list of one,
 * and takes any element for an object. So such a misfit ends the pipeline, where that may fail. Otherwise it passes
 * every later filter, and the group that it reaches reports it.
 */
final class UnwindStages {
    private final List<BsonDocument> stages = new ArrayList<>();
    private boolean possible = true;

    UnwindStages(List<Unwinding> unwindings, Doubts doubts, boolean mayFail) {
        List<BsonValue> misfits = new ArrayList<>();
        String path = "";
        for (Unwinding unwinding : unwindings) {
            Attribute attribute = unwinding.attribute();
            // On a dotted path, the server would pass over an array without a word.
            possible &= FieldPaths.isPlainName(attribute.externalName());
            boolean isNested = !path.isEmpty();
            path += (isNested ? "." : "") + attribute.externalName();
            BsonDocument filter = Filters.ofObjectAt(path, unwinding.condition());
            possible &= filter != null;
            if (mayFail) {
                stages.add(failingAtMisfit(attribute, path));
                stages.add(new BsonDocument("$unwind", new BsonString("$" + path)));
                if (filter != null && !filter.isEmpty()) {
                    stages.add(new BsonDocument("$match", filter));
                }
                continue;
            }
            String index = "#index" + misfits.size();
            stages.add(unwind(path, index, isNested));
            misfits.add(isMisfit(attribute, new BsonString("$" + path), new BsonString("$" + index), isNested));
            if (filter != null && (isNested || !filter.isEmpty())) {
                // The filter may test a list that the next stage unwinds.
                BsonDocument matches =
                        Filters.all(List.of(new BsonDocument(path, new BsonDocument("$ne", BsonNull.VALUE)), filter));
                stages.add(new BsonDocument(
                        "$match", Filters.any(List.of(matches, new BsonDocument("$expr", Doubts.any(misfits))))));
            }
        }
        misfits.forEach(doubts::add);
    }

    /** The server runs a filter much faster than an expression. Only a misfit reaches the last one, a conversion that must fail. */
    private static BsonDocument failingAtMisfit(Attribute attribute, String path) {
        BsonDocument fits = BsonDocument.parse(
                attribute.type() == ValueType.LIST
                        ? "{$type: 'array', $not: {$elemMatch: {$not: {$type: 'object'}}}}"
                        : "{$type: 'object', $not: {$type: 'array'}}");
        BsonDocument isEmpty = BsonDocument.parse("{$eq: null, $not: {$type: 'array'}}");
        BsonDocument failure = new BsonDocument("$toInt", new BsonDocument("$type", new BsonString("$" + path)));
        return new BsonDocument(
                "$match",
                Filters.any(List.of(
                        new BsonDocument(path, fits),
                        new BsonDocument(path, isEmpty),
                        new BsonDocument("$expr", failure))));
    }

    /** A nested field keeps the documents in which it holds nothing, since those may be misfits of an outer one. */
    private static BsonDocument unwind(String path, String index, boolean isNested) {
        BsonDocument options =
                new BsonDocument("path", new BsonString("$" + path)).append("includeArrayIndex", new BsonString(index));
        return new BsonDocument(
                "$unwind", isNested ? options.append("preserveNullAndEmptyArrays", BsonBoolean.TRUE) : options);
    }

    /** The index is a number just where the field was an array. */
    private static BsonValue isMisfit(Attribute attribute, BsonString value, BsonString index, boolean mayBeAbsent) {
        BsonValue wasArray = new BsonDocument("$isNumber", index);
        BsonValue isNoObject = operator("$ne", new BsonDocument("$type", value), new BsonString("object"));
        // A missing field is lower than null.
        BsonValue isThere = mayBeAbsent ? operator("$gt", value, BsonNull.VALUE) : BsonBoolean.TRUE;
        return attribute.type() == ValueType.LIST
                ? operator("$cond", wasArray, isNoObject, isThere)
                : operator("$cond", wasArray, BsonBoolean.TRUE, operator("$and", isThere, isNoObject));
    }

    private static BsonValue operator(String name, BsonValue... operands) {
        return new BsonDocument(name, new BsonArray(List.of(operands)));
    }

    boolean arePossible() {
        return possible;
    }

    List<BsonDocument> stages() {
        return stages;
    }
}
