package dev.eof.control.properties;

import dev.eof.api.exchange.EntityKeys;
import dev.eof.api.exchange.Snapshot;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.Relationship;
import dev.eof.api.value.Tuple;
import dev.eof.control.edits.Editor;
import dev.eof.control.loading.FetchedObjects;
import dev.eof.control.loading.MemberLists;
import dev.eof.control.loading.References;
import dev.eof.control.objects.ManagedObject;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds, makes and deletes the join rows between two objects of a many-to-many. Runs inside a step. */
public final class JoinRows {
    /** A context asks the store about so many single pairs of a relationship, and then loads whole lists instead. */
    private static final int MOST_PROBES = 8;

    private final FetchedObjects.Intake intake;
    private final Editor editor;
    private final MemberLists lists;
    private final KeyWriter keys;
    private final DeleteRules deleteRules;
    private final Map<Relationship, Integer> probes = new HashMap<>(2);

    public JoinRows(
            FetchedObjects.Intake intake, Editor editor, MemberLists lists, KeyWriter keys, DeleteRules deleteRules) {
        this.intake = intake;
        this.editor = editor;
        this.lists = lists;
        this.keys = keys;
        this.deleteRules = deleteRules;
    }

    void set(ManagedObject source, Relationship relationship, ManagedObject destination, boolean related) {
        List<ManagedObject> rows = between(source, relationship, destination);
        List<ManagedObject> live = rows.stream().filter(ManagedObject::isListed).toList();
        if (!related) {
            live.forEach(deleteRules::delete);
        } else if (live.isEmpty()) {
            // A link that is removed and added again keeps its row, and whatever else that holds.
            Optional<ManagedObject> removed = rows.stream()
                    .filter(row -> !row.isPresent() && wouldExist(row))
                    .findFirst();
            if (removed.isPresent()) {
                editor.insert(removed.get());
            } else {
                ForeignKey near = relationship.path().get(0).foreignKey();
                ManagedObject row =
                        intake.identities().blank(relationship.path().get(0).destination(), null);
                editor.insert(row);
                keys.refer(row, near, source);
                keys.refer(row, relationship.path().get(1).foreignKey(), destination);
            }
        }
    }

    private static boolean wouldExist(ManagedObject deleted) {
        ManagedObject above = deleted.inParent();
        Snapshot snapshot = deleted.snapshot();
        return above != null ? above.exists() : snapshot == null || !snapshot.isDeleted();
    }

    /** The rows that join two objects, including those that are deleted and not yet saved. */
    public List<ManagedObject> between(ManagedObject source, Relationship relationship, ManagedObject destination) {
        Relationship toRows = relationship.path().get(0);
        ForeignKey near = toRows.foreignKey();
        ForeignKey far = relationship.path().get(1).foreignKey();
        Tuple nearKey = lists.keyOf(near, source);
        Tuple farKey = lists.keyOf(far, destination);

        List<ManagedObject> fetched = List.of();
        if (!lists.isKnown(source, near) && !lists.isKnown(destination, far)) {
            if (probes.merge(relationship, 1, (count, one) -> Math.min(count, MOST_PROBES) + one) > MOST_PROBES) {
                lists.of(source, near, toRows.batchSize());
            } else {
                List<Attribute> columns = Stream.concat(near.attributes().stream(), far.attributes().stream())
                        .toList();
                Tuple pair = Tuple.of(Stream.concat(nearKey.toList().stream(), farKey.toList().stream())
                        .toArray());
                fetched =
                        intake.access().fetch(near.holder(), EntityKeys.fetchOf(near.holder(), columns, List.of(pair)));
            }
        }
        boolean nearIsFewer = lists.estimate(near, nearKey) < lists.estimate(far, farKey);
        List<ManagedObject> rows = nearIsFewer ? lists.holdersAtHand(near, nearKey) : lists.holdersAtHand(far, farKey);
        return Stream.concat(fetched.stream(), rows.stream())
                .distinct()
                .filter(row -> row.entity().isKindOf(near.holder())
                        && row.entity().isKindOf(far.holder())
                        && References.keysIn(row, near).contains(nearKey)
                        && References.keysIn(row, far).contains(farKey))
                .toList();
    }

    /** The many-to-many relationships whose join rows are objects of an entity. */
    public static List<Relationship> manyToManysOver(Entity entity) {
        return entity.foreignKeys().stream()
                .flatMap(key -> key.target().relationships().stream()
                        .filter(each ->
                                each.isManyToMany() && each.path().get(0).foreignKey() == key))
                .toList();
    }
}
