package dev.eof.adaptor.mongodb.migration;

import dev.eof.access.adaptor.MigrationStep;
import dev.eof.access.adaptor.SchemaChange;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.adaptor.mongodb.schema.WantedIndex;
import dev.eof.adaptor.mongodb.schema.WantedIndexes;
import dev.eof.adaptor.mongodb.server.CollectionInfo;
import dev.eof.api.model.Table;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonString;

/** Plans the steps for one collection that exists. They run under the collection's present name. */
final class CollectionPlan {
    private final MigrationSession session;
    private final ExistingCollection collection;
    private final Table table;
    private final DocumentPasses passes;
    private final IndexActions indexActions;
    private final List<MigrationStep> steps = new ArrayList<>();
    private final List<FieldUpdate> updates = new ArrayList<>();

    /** The indexes that the steps so far leave. */
    private final List<BsonDocument> indexes;

    /** Those of the unique indexes that may find new duplicates. */
    private final Set<BsonDocument> doubted = new LinkedHashSet<>();

    CollectionPlan(MigrationSession session, ExistingCollection collection) {
        this.session = session;
        this.collection = collection;
        this.table = collection.definition.table();
        this.passes = new DocumentPasses(session, table, collection.info);
        this.indexActions = new IndexActions(session, collection.definition, collection.info);
        this.indexes = new ArrayList<>(collection.indexes());
    }

    static boolean concerns(BsonDocument index, String path) {
        return CollectionInfo.fieldsOf(index).stream().anyMatch(field -> FieldPaths.overlap(field, path));
    }

    /** Types come before defaults, since a default may depend on the value that tells an entity's rows. */
    List<MigrationStep> stepsFor(List<SchemaChange> changes) {
        rename(only(SchemaChange.RenameColumn.class, changes));
        // An index that is about to be loosened has nothing to say against the new values.
        only(SchemaChange.AddUniqueKey.class, changes).forEach(this::loosen);
        only(SchemaChange.ChangeType.class, changes).forEach(this::convert);
        WantedIndexes wanted = new WantedIndexes(collection.definition);
        for (SchemaChange change : changes) {
            if (change instanceof SchemaChange.AddColumn add) {
                fill(add, FieldUpdates.filling(add.path(), add.fills(), false));
            } else if (change instanceof SchemaChange.FillNulls fill) {
                fill(fill, FieldUpdates.filling(fill.path(), fill.fills(), true));
            } else if (change instanceof SchemaChange.AddUniqueKey key) {
                add(
                        key,
                        Stream.concat(
                                        Stream.of(wanted.unique(key.columns())),
                                        wanted.companionOf(key.columns()).stream())
                                .toList());
            } else if (change instanceof SchemaChange.AddIndex index) {
                add(index, List.of(WantedIndexes.of(index.index())));
            } else if (change instanceof SchemaChange.AddParts) {
                List<WantedIndex> missing = collection.missingIndexes();
                missing.stream().filter(WantedIndex::unique).forEach(index -> doubted.add(index.specification()));
                add(change, missing);
            } else if (!(change instanceof SchemaChange.RenameColumn
                    || change instanceof SchemaChange.ChangeType
                    || change instanceof SchemaChange.RenameTable)) {
                throw Obstacles.refusal(collection, "MongoDB has no way to " + change.description() + ".");
            }
        }
        Rehearsal rehearsal = new Rehearsal(session, collection, updates);
        rehearsal.requireRoom();
        rehearsal.requireValid();
        doubted.forEach(rehearsal::requireUnique);
        return steps;
    }

    /**
     * A unique index would take the documents that have lost its field for duplicates. So they have both names until it
     * has moved. Other indexes move last, so that the pass does not have to keep the new ones up.
     */
    private void rename(List<SchemaChange.RenameColumn> renames) {
        List<SchemaChange.RenameColumn> copied = renames.stream()
                .filter(rename -> collection.moves().stream()
                        .map(IndexMove::index)
                        .anyMatch(index -> isUniqueOver(index, rename)))
                .toList();
        if (!copied.isEmpty()) {
            List<FieldUpdate> copying = FieldUpdates.renaming(copied, true);
            new Rehearsal(session, collection, copying).requireRoom();
            step(
                    "copy "
                            + copied.stream()
                                    .map(rename -> rename.formerName() + " to "
                                            + rename.attribute().externalName() + " for " + rename.attribute())
                                    .collect(Collectors.joining(" and ")),
                    List.of(passes.onServer(copying)));
        }
        collection.moves().stream()
                .filter(move -> CollectionInfo.isUnique(move.index()))
                .forEach(this::move);
        if (!collection.validator().equals(collection.renamedValidator())) {
            step(
                    "give the validator of " + table + " the new names",
                    List.of(session.command(
                            table,
                            new BsonDocument("collMod", new BsonString(table.name()))
                                    .append("validator", collection.renamedValidator()))));
        }
        if (!renames.isEmpty()) {
            List<FieldUpdate> renaming = FieldUpdates.renaming(renames, false);
            updates.addAll(renaming);
            step(
                    renames.stream().map(SchemaChange::description).collect(Collectors.joining(", and ")),
                    List.of(passes.onServer(renaming)));
            collection
                    .info
                    .uniqueIndexes()
                    .filter(index ->
                            indexes.contains(index) && renames.stream().anyMatch(rename -> isUniqueOver(index, rename)))
                    .forEach(doubted::add);
        }
        collection.moves().stream()
                .filter(move -> !CollectionInfo.isUnique(move.index()))
                .forEach(this::move);
    }

    /** A partial index also depends on the fields of its filter. */
    private static boolean isUniqueOver(BsonDocument index, SchemaChange.OfColumn change) {
        return CollectionInfo.isUnique(index)
                && (concerns(index, Renames.pathOf(change.path()))
                        || (index.containsKey("partialFilterExpression") && !CollectionInfo.isOurs(index)));
    }

    private void move(IndexMove move) {
        step("move the index " + move.former() + " of " + table + " to the new names", indexActions.move(move));
    }

    private void loosen(SchemaChange.AddUniqueKey key) {
        collection.loosening(key.columns()).ifPresent(move -> {
            indexes.replaceAll(index -> IndexMove.nameOf(index).equals(move.former()) ? move.index() : index);
            step("let the index " + move.former() + " of " + table + " leave out nulls", indexActions.move(move));
        });
    }

    private void convert(SchemaChange.ChangeType change) {
        Conversion conversion = new Conversion(change, collection.fields.otherTypesOf(change.attribute()));
        if (!conversion.isExactOnServer()) {
            new Rehearsal(session, collection, updates).requireRoomToGuard(conversion.outermostField());
        }
        updates.add(conversion.update());
        if (conversion.keepsValuesApart()) {
            doubt(change);
        }
        step(
                change.description(),
                List.of(
                        conversion.isExactOnServer()
                                ? passes.onServer(List.of(conversion.update()))
                                : passes.inMemory(change, conversion)));
    }

    private void fill(SchemaChange.OfColumn change, List<FieldUpdate> filling) {
        if (!filling.isEmpty()) {
            updates.addAll(filling);
            doubt(change);
            Action pass = passes.onServer(filling);
            step(
                    change.description(),
                    change instanceof SchemaChange.AddColumn
                            ? new Marks(session, table).whileAdding(change.path(), pass)
                            : List.of(pass));
        }
    }

    private void doubt(SchemaChange.OfColumn change) {
        indexes.stream().filter(index -> isUniqueOver(index, change)).forEach(doubted::add);
    }

    private void add(SchemaChange change, List<WantedIndex> wanted) {
        List<Action> actions = new ArrayList<>();
        for (WantedIndex each : wanted) {
            WantedIndex index = each.allowedIn(collection.info);
            if (indexes.stream().noneMatch(index::isServedBy)) {
                indexes.add(index.specification());
                actions.add(indexActions.add(index));
            }
        }
        if (!actions.isEmpty()) {
            step(change.description(), actions);
        }
    }

    private void step(String description, List<Action> actions) {
        steps.add(Action.step(description, actions));
    }

    private static <T> List<T> only(Class<T> kind, List<SchemaChange> changes) {
        return changes.stream().filter(kind::isInstance).map(kind::cast).toList();
    }
}
