package dev.eof.conformance.editing.rules;

import static dev.eof.conformance.editing.rules.PlainObject.differences;
import static dev.eof.conformance.editing.rules.PlainObject.with;

import dev.eof.api.model.DeleteRule;
import dev.eof.conformance.editing.rules.Club.Id;
import dev.eof.conformance.editing.rules.Club.Reference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;

/** The rules of reading and editing, over plain maps. It caches nothing: a list is a search of all objects. */
final class PlainContext {
    final PlainStore store;
    final PlainContext parent;
    final Map<Id, PlainObject> objects = new LinkedHashMap<>();
    final PlainHistory history = new PlainHistory(this);

    PlainContext(PlainStore store, PlainContext parent) {
        this.store = store;
        this.parent = parent;
    }

    PlainObject object(Id id) {
        return objects.computeIfAbsent(id, unused -> new PlainObject(id, offered(id, true)));
    }

    /** The row that the parent or the coordinator has, or null if it has none. */
    Map<String, Object> offered(Id id, boolean parentAdopts) {
        if (parent == null) {
            return store.known.get(id);
        }
        PlainObject above = parentAdopts ? parent.adopt(id) : parent.object(id);
        if (above.isEdited() || (above.row == null && parent.parent == null)) {
            return above.present && !parent.isDeletedAbove(id) ? above.values : null;
        }
        return parent.offered(id, parentAdopts);
    }

    /** An object whose deletion a child has saved comes back if the parent has it again. Others stay as they are. */
    PlainObject revive(Id id) {
        return object(id).row == null ? adopt(id) : object(id);
    }

    boolean isDeletedAbove(Id id) {
        if (parent == null || (object(id).row == null && object(id).present)) {
            return false;
        }
        PlainObject above = parent.object(id);
        return !above.present && (above.row != null || parent.parent == null) || parent.isDeletedAbove(id);
    }

    /** An unedited object takes the newest row. */
    PlainObject adopt(Id id) {
        PlainObject object = object(id);
        if (!object.isEdited() && (object.row != null || object.neverStored || parent != null)) {
            Map<String, Object> newer = offered(id, true);
            if (newer == null) {
                object.gone = object.row != null;
            } else {
                object.notice(newer);
                object.become(newer);
            }
        }
        return object;
    }

    /** Every object that this context or one above it has heard of, each with the newest row that it may take. */
    List<PlainObject> adoptAll() {
        Set<Id> ids = new LinkedHashSet<>(objects.keySet());
        if (parent == null) {
            ids.addAll(store.known.keySet());
        } else {
            parent.adoptAll().stream().filter(PlainObject::isListed).forEach(above -> ids.add(above.id));
        }
        return ids.stream().map(this::adopt).toList();
    }

    Object read(Id id, String column) {
        PlainObject object = adopt(id);
        object.noteRead(column);
        return object.values.get(column);
    }

    List<PlainObject> members(Reference reference, Id owner) {
        return adoptAll().stream()
                .filter(each -> each.id.entity().equals(reference.holder()) && each.isListed())
                .filter(each -> owner.equals(each.values.get(reference.column())))
                .toList();
    }

    /** Whether an object is there to be referred to. */
    boolean exists(Id id) {
        PlainObject object = object(id);
        boolean ownAffair = object.row == null ? object.present || parent == null : !object.present;
        return ownAffair ? object.present : offered(id, false) != null;
    }

    /** Whether a key leads to an object here or above, even a deleted one. */
    boolean isFindable(Id id) {
        PlainObject object = object(id);
        return parent == null
                ? object.row != null || object.present
                : (object.isEdited() && object.present) || parent.isFindable(id);
    }

    List<PlainObject> edited() {
        return objects.values().stream().filter(PlainObject::isEdited).toList();
    }

    /** The program sets some columns. A person has one car, so a car that takes her displaces the other. */
    void set(Id id, Map<String, Object> given) {
        PlainObject object = object(id);
        Map<String, Object> values = with(object.values, given, given.keySet());
        Set<String> touched = Club.whole(differences(values, object.values));
        touched.addAll(given.keySet());
        history.edit(object, touched, () -> {
            boolean losesOwner = id.entity().equals("Task")
                    && object.values.get("personId") != null
                    && values.get("personId") == null;
            object.released |= losesOwner && object.row == null;
            write(object, values, touched, touched);
        });
        if (id.entity().equals("Car") && given.get("personId") instanceof Id person) {
            displace(id, person);
        }
    }

    void displace(Id car, Id person) {
        members(Club.CAR, person).stream()
                .filter(rival -> !rival.id.equals(car))
                .forEach(rival -> set(rival.id, Collections.singletonMap("personId", null)));
    }

    /** Writes the touched columns. Those that are unseen conflict if their present value was missed; null checks none. */
    void write(PlainObject object, Map<String, Object> values, Set<String> touched, Set<String> unseen) {
        Set<String> written = new HashSet<>(object.written);
        Set<String> overwrites = new HashSet<>(object.overwrites);
        if (object.row != null
                && !object.isEdited()
                && !differences(values, object.row).containsAll(touched)) {
            for (PlainContext above = parent;
                    above != null && !above.revive(object.id).isEdited(); ) {
                above = above.parent;
            }
        }
        Map<String, Object> newest = object.row == null || object.isEdited() ? null : offered(object.id, false);
        for (String column : touched) {
            boolean blind = unseen != null && unseen.contains(column) && hasMissed(object, column);
            boolean insisted = object.isEdited() || object.row == null
                    ? written.contains(column) && Objects.equals(values.get(column), object.values.get(column))
                    : newest == null || !Objects.equals(newest.get(column), values.get(column));
            if (blind) {
                overwrites.add(column);
            }
            if (object.row == null
                    || !Objects.equals(values.get(column), object.row.get(column))
                    || insisted
                    || (overwrites.contains(column) && object.missed.containsKey(column))) {
                written.add(column);
            } else {
                written.remove(column);
            }
        }
        if (unseen != null && !Collections.disjoint(written, touched) && hasMissed(object, "version")) {
            overwrites.add("version");
        }
        object.values = values;
        object.written = written;
        object.overwrites = object.isEdited() ? overwrites : Set.of();
    }

    /** A child that has not read a value goes by what the nearest context above it has read. */
    private boolean hasMissed(PlainObject object, String column) {
        for (PlainContext above = parent;
                above != null && object.row != null && !object.read.contains(column);
                above = above.parent) {
            PlainObject theirs = above.object(object.id);
            if (theirs.read.contains(column)) {
                if (theirs.missed.containsKey(column)) {
                    object.read.add(column);
                    object.missed.put(column, theirs.missed.get(column));
                }
                break;
            }
        }
        return object.row != null && object.missed.containsKey(column);
    }

    /** Inserts or deletes one object. A delete overwrites every value. */
    void setPresent(PlainObject object, boolean present, boolean checked) {
        if (object.present != present) {
            Set<String> overwrites = new HashSet<>(object.overwrites);
            if (present) {
                overwrites.removeIf(column ->
                        !object.written.contains(column) && (object.written.isEmpty() || !column.equals("version")));
            } else if (checked) {
                object.values.keySet().stream()
                        .filter(column -> hasMissed(object, column))
                        .forEach(overwrites::add);
            }
            object.present = present;
            object.overwrites = overwrites;
        }
    }

    void insert(Id id) {
        PlainObject object = object(id);
        history.edit(object, Set.of(), () -> setPresent(object, true, true));
    }

    void delete(Id id, boolean checked) {
        PlainObject object = object(id);
        if (object.present) {
            history.edit(object, Set.of(), () -> setPresent(object, false, checked));
            applyRules(id, false);
        }
    }

    /** At a save, the rules spare members that the program has itself pointed at the deleted object. */
    void applyRules(Id id, boolean atSave) {
        for (Reference reference : Club.leadingTo(id)) {
            for (PlainObject member : members(reference, id)) {
                if (atSave && (member.row == null || !id.equals(member.row.get(reference.column())))) {
                    continue;
                }
                if (reference.rule() == DeleteRule.CASCADE) {
                    delete(member.id, true);
                } else if (reference.rule() == DeleteRule.NULLIFY) {
                    set(member.id, Collections.singletonMap(reference.column(), null));
                }
            }
        }
    }

    /** Returns false if the row is gone, unless the object is deleted here too. */
    boolean refresh(Id id) {
        PlainObject object = object(id);
        if (object.row == null) {
            return true;
        }
        boolean unedited = true;
        for (PlainContext above = parent; above != null; above = above.parent) {
            unedited &= !above.revive(id).isEdited() && above.object(id).row != null;
        }
        if (unedited) {
            store.hear(id);
        }
        Map<String, Object> theirs = offered(id, true);
        if (theirs == null && object.present) {
            return false;
        }
        object.missed.clear();
        if (theirs == null) {
            object.withdraw();
        } else {
            object.rebase(theirs);
        }
        return true;
    }

    void refault(Id id) {
        history.forgetUnsaved(id);
        drop(object(id));
    }

    void revert() {
        edited().forEach(this::drop);
        history.clear();
        objects.values().forEach(object -> {
            object.read.clear();
            object.missed.clear();
        });
    }

    private void drop(PlainObject object) {
        if (object.row == null) {
            object.withdraw();
        } else {
            object.become(object.row);
            adopt(object.id);
            object.missed.clear();
        }
    }

    /** Runs edits as one step of undo. */
    void step(Consumer<PlainContext> edits) {
        history.record(history.collect(() -> edits.accept(this)));
    }

    List<PlainObject> links(Id person, Id skill) {
        List<PlainObject> links = new ArrayList<>(adoptAll());
        links.removeIf(each -> !each.id.entity().equals("Link")
                || !person.equals(each.values.get("personId"))
                || !skill.equals(each.values.get("skillId")));
        return links;
    }
}
