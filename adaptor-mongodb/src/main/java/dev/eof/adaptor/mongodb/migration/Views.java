package dev.eof.adaptor.mongodb.migration;

import static java.util.Objects.requireNonNull;

import dev.eof.adaptor.mongodb.filter.ShellText;
import dev.eof.adaptor.mongodb.filter.ShellValues;
import dev.eof.api.model.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** The views of a database, which name collections and fields, and follow no rename by themselves. */
final class Views {
    private static final Set<String> NAME_COLLECTIONS = Set.of("from", "coll", "$unionWith");

    private final MigrationSession session;

    /** Each view's source and pipeline, as the renames that have been planned so far leave them. */
    private @Nullable Map<String, BsonDocument> views;

    Views(MigrationSession session) {
        this.session = session;
    }

    /** The actions that point the views at a collection's new name. */
    List<Action> redirect(Table table, String formerName) {
        List<Action> actions = new ArrayList<>();
        for (Map.Entry<String, BsonDocument> view : all(table).entrySet()) {
            BsonDocument redirected = redirected(view.getValue(), formerName, table.name());
            if (!redirected.equals(view.getValue())) {
                view.setValue(redirected);
                BsonDocument command = new BsonDocument("collMod", new BsonString(view.getKey()));
                command.putAll(redirected);
                actions.add(session.command(table, command));
            }
        }
        return actions;
    }

    /** A view that reads a table and has a former name of a field, but not its present one. */
    Optional<String> relyingOn(Table table, String formerName, String presentName) {
        return all(table).entrySet().stream()
                .filter(view -> reads(view.getValue(), table.name()))
                .filter(view -> mentions(pipelineOf(view.getValue()), formerName)
                        && !mentions(pipelineOf(view.getValue()), presentName))
                .map(Map.Entry::getKey)
                .findFirst();
    }

    private boolean reads(BsonDocument view, String collection) {
        BsonDocument source = requireNonNull(views).get(view.getString("viewOn").getValue());
        return !redirected(view, collection, "").equals(view) || (source != null && reads(source, collection));
    }

    private static boolean mentions(BsonValue part, String field) {
        if (part instanceof BsonDocument document) {
            return document.entrySet().stream()
                    .anyMatch(entry -> hasSteps(entry.getKey(), field)
                            || (entry.getKey().endsWith("Field")
                                    && entry.getValue() instanceof BsonString path
                                    && hasSteps(path.getValue(), field))
                            || (entry.getKey().equals("$unset")
                                    && ShellValues.of(entry.getValue()).contains(ShellText.quoted(field)))
                            || mentions(entry.getValue(), field));
        }
        if (part instanceof BsonArray items) {
            return items.stream().anyMatch(item -> mentions(item, field));
        }
        return part instanceof BsonString text
                && text.getValue().startsWith("$")
                && hasSteps(text.getValue().substring(1), field);
    }

    private static boolean hasSteps(String path, String steps) {
        return ("." + path + ".").contains("." + steps + ".");
    }

    private static BsonArray pipelineOf(BsonDocument view) {
        return view.getArray("pipeline", new BsonArray());
    }

    private static BsonDocument redirected(BsonDocument view, String from, String to) {
        BsonString source = view.getString("viewOn");
        return new BsonDocument("viewOn", source.getValue().equals(from) ? new BsonString(to) : source)
                .append("pipeline", redirected(pipelineOf(view), from, to));
    }

    private static BsonArray redirected(BsonArray pipeline, String from, String to) {
        BsonArray stages = pipeline.clone();
        for (BsonValue stage : stages) {
            stage.asDocument().forEach((kind, operands) -> {
                if (kind.equals("$facet")) {
                    operands.asDocument().replaceAll((name, inner) -> redirected(inner.asArray(), from, to));
                } else if (Set.of("$lookup", "$graphLookup", "$unionWith").contains(kind)) {
                    (operands instanceof BsonDocument options ? options : stage.asDocument())
                            .replaceAll((name, value) -> {
                                if (name.equals("pipeline")) {
                                    return redirected(value.asArray(), from, to);
                                }
                                return NAME_COLLECTIONS.contains(name) && value.equals(new BsonString(from))
                                        ? new BsonString(to)
                                        : value;
                            });
                }
            });
        }
        return stages;
    }

    private Map<String, BsonDocument> all(Table table) {
        if (views == null) {
            views = session.read(table, () -> {
                Map<String, BsonDocument> found = new TreeMap<>();
                for (BsonDocument listed :
                        session.database.listCollections(BsonDocument.class).into(new ArrayList<>())) {
                    if (new BsonString("view").equals(listed.get("type"))) {
                        BsonDocument options = listed.getDocument("options");
                        found.put(
                                listed.getString("name").getValue(),
                                new BsonDocument("viewOn", options.getString("viewOn"))
                                        .append("pipeline", pipelineOf(options)));
                    }
                }
                return found;
            });
        }
        return views;
    }
}
