package dev.eof.conformance.editing.rules;

import static dev.eof.conformance.editing.rules.PlainObject.differences;
import static dev.eof.conformance.editing.rules.PlainObject.with;

import dev.eof.api.model.DeleteRule;
import dev.eof.conformance.editing.rules.Club.Id;
import dev.eof.conformance.editing.rules.Club.Reference;
import dev.eof.conformance.editing.rules.PlainHistory.Edit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;

/** The rules of saving in the plain model. */
final class PlainSave {
    enum Failure {
        CONFLICT,
        REFUSAL
    }

    private final PlainContext context;
    private final PlainStore store;
    private final Map<Predicate<Edit>, List<Edit>> consequences = new LinkedHashMap<>();
    private final Set<Failure> failures = EnumSet.noneOf(Failure.class);

    PlainSave(PlainContext context) {
        this.context = context;
        this.store = context.store;
    }

    /** Whether the save has to look at lists. */
    static boolean followsLists(PlainContext context) {
        return context.edited().stream()
                .anyMatch(each -> !each.present
                        || isOrphan(each)
                        || (context.parent != null && Set.of("Car", "Link").contains(each.id.entity())));
    }

    private static boolean isOrphan(PlainObject object) {
        return object.id.entity().equals("Task")
                && object.present
                && object.values.get("personId") == null
                && (object.row == null ? object.released : object.row.get("personId") != null);
    }

    /** Saves, or changes nothing and returns the ways in which the save may fail. */
    Set<Failure> run() {
        if (context.parent == null && followsLists(context)) {
            store.hearAll();
        }
        applyRules();
        List<PlainObject> edited = context.edited();
        edited.forEach(this::validate);
        edited.stream().filter(this::conflicts).forEach(object -> failures.add(Failure.CONFLICT));
        // A store may come to a duplicate before it comes to the conflict that explains it.
        boolean writesCars =
                edited.stream().anyMatch(object -> object.id.entity().equals("Car"));
        if (context.parent == null && writesCars && (!failures.isEmpty() || twoCarsShareAPerson(edited))) {
            failures.add(Failure.REFUSAL);
        }
        if (!failures.isEmpty()) {
            List<Edit> all = new ArrayList<>();
            consequences.values().forEach(all::addAll);
            context.history.cancel(all);
            return failures;
        }
        consequences.forEach(context.history::amend);
        context.history.saves++;
        if (context.parent == null) {
            edited.forEach(this::commit);
        } else {
            context.parent.step(parent -> handOver(edited, parent));
        }
        return failures;
    }

    private void applyRules() {
        for (PlainObject object : context.edited()) {
            Id id = object.id;
            if (!object.present) {
                consequences.put(
                        edit -> edit.before().id.equals(id) && edit.before().present != edit.after().present,
                        context.history.collect(() -> context.applyRules(id, true)));
            }
        }
        for (PlainObject object : context.edited()) {
            Id id = object.id;
            if (isOrphan(object)) {
                consequences.put(
                        edit -> edit.before().id.equals(id)
                                && differences(edit.before().values, edit.after().values)
                                        .contains("personId"),
                        context.history.collect(() -> context.delete(id, true)));
            }
        }
    }

    private void validate(PlainObject object) {
        for (Reference reference : object.present ? Club.heldBy(object.id) : List.<Reference>of()) {
            if (object.values.get(reference.column()) instanceof Id target
                    && (object.row == null || !target.equals(object.row.get(reference.column())))
                    && !context.exists(target)
                    && (reference.rule() != DeleteRule.NO_ACTION || isUnsavedOrBeingDeleted(target))) {
                failures.add(Failure.REFUSAL);
            }
        }
        for (Reference reference : object.present ? List.<Reference>of() : Club.leadingTo(object.id)) {
            if (reference.rule() == DeleteRule.DENY
                    && !context.members(reference, object.id).isEmpty()) {
                failures.add(Failure.REFUSAL);
            }
        }
    }

    /** Where no rule protects a reference, it may lead to a row that was deleted earlier. */
    private boolean isUnsavedOrBeingDeleted(Id target) {
        for (PlainContext level = context; level != null; level = level.parent) {
            PlainObject object = level.object(target);
            if (object.isEdited()
                    && (object.present
                            ? level.isDeletedAbove(target)
                            : level.parent == null || level.parent.isFindable(target))) {
                return true;
            }
        }
        return !store.everSaved.contains(target);
    }

    private boolean conflicts(PlainObject object) {
        if (object.overwritesUnread()) {
            return true;
        }
        if (context.parent != null) {
            return conflictsWithParent(object, context.parent.revive(object.id));
        }
        if (object.row == null) {
            return false;
        }
        Map<String, Object> stored = store.rows.get(object.id);
        if (stored == null) {
            return true;
        }
        boolean writes = !object.present
                || object.id.entity().equals("Task")
                || !columnsToWrite(object).isEmpty();
        return writes && differences(object.row, stored).stream().anyMatch(column -> Club.counts(object.id, column));
    }

    private boolean conflictsWithParent(PlainObject object, PlainObject theirs) {
        if (object.row == null) {
            return theirs.present && !isEqualLink(object);
        }
        if (!theirs.isListed() && (object.present || theirs.row == null)) {
            return object.present;
        }
        Set<String> changed = differences(object.row, theirs.values);
        if (changed.remove("version") && object.read.contains("version")) {
            return true;
        }
        return object.present ? !Collections.disjoint(changed, Club.whole(object.written)) : !changed.isEmpty();
    }

    /** Whether a child's new link is one that its parent has too, and that the child has not deleted. */
    private boolean isEqualLink(PlainObject object) {
        return object.row == null
                && object.values.get("skillId") instanceof Id skill
                && object.values.get("personId") instanceof Id person
                && context.parent.links(person, skill).stream()
                        .anyMatch(link -> link.isListed()
                                && (context.object(link.id).present || context.object(link.id).row == null));
    }

    private Set<String> columnsToWrite(PlainObject object) {
        Set<String> columns = differences(object.values, store.known.getOrDefault(object.id, object.values));
        columns.retainAll(object.written);
        columns.addAll(differences(object.values, object.row));
        return columns;
    }

    private boolean twoCarsShareAPerson(List<PlainObject> edited) {
        Map<Id, Map<String, Object>> rows = new LinkedHashMap<>(store.rows);
        edited.forEach(object -> rows.compute(object.id, (id, old) -> object.present ? object.values : null));
        Set<Object> owners = new HashSet<>();
        return rows.entrySet().stream()
                .filter(row -> row.getKey().entity().equals("Car"))
                .map(row -> row.getValue().get("personId"))
                .filter(Objects::nonNull)
                .anyMatch(owner -> !owners.add(owner));
    }

    private void commit(PlainObject object) {
        Id id = object.id;
        if (store.beforeTransaction != null) {
            store.uncommitted.putIfAbsent(id, object.state());
        }
        if (!object.present) {
            store.deleted.put(id, store.rows.remove(id));
            store.known.remove(id);
            object.withdraw();
            return;
        }
        Map<String, Object> last = object.row == null ? store.deleted.remove(id) : null;
        Map<String, Object> values = PlainStore.withNextVersion(
                last != null && last.containsKey("version")
                        ? with(object.values, last, Set.of("version"))
                        : object.values);
        Set<String> columns = object.row == null ? new HashSet<>(values.keySet()) : columnsToWrite(object);
        columns.addAll(differences(values, object.values));
        store.rows.put(id, with(store.rows.getOrDefault(id, values), values, columns));
        store.known.put(id, with(store.known.getOrDefault(id, values), values, columns));
        store.everSaved.add(id);
        object.read.addAll(object.written);
        object.become(values);
    }

    private void handOver(List<PlainObject> edited, PlainContext parent) {
        edited.stream().filter(this::isEqualLink).toList().forEach(PlainObject::withdraw);
        List<PlainObject> kept =
                edited.stream().filter(object -> object.present).toList();
        for (PlainObject object : kept) {
            PlainObject theirs = parent.object(object.id);
            Set<String> touched = object.row == null ? object.values.keySet() : Club.whole(object.written);
            Map<String, Object> values = with(theirs.values, object.values, touched);
            if (object.row == null && theirs.row != null) {
                Set<String> changed = differences(theirs.values, object.values);
                changed.remove("version");
                parent.history.edit(theirs, changed, () -> {
                    parent.setPresent(theirs, true, false);
                    parent.write(theirs, with(theirs.values, object.values, changed), changed, null);
                });
            } else if (object.row == null) {
                parent.history.edit(theirs, Set.of(), () -> {
                    theirs.values = theirs.values.get("version") == null
                            ? values
                            : with(values, theirs.values, Set.of("version"));
                    theirs.written = object.written;
                    theirs.present = true;
                });
            } else {
                parent.history.edit(theirs, touched, () -> parent.write(theirs, values, touched, null));
            }
        }
        for (PlainObject object : kept) {
            if (object.id.entity().equals("Car")
                    && (object.row == null || object.written.contains("personId"))
                    && object.values.get("personId") instanceof Id person) {
                parent.displace(object.id, person);
            }
        }
        List<PlainObject> deleted = edited.stream()
                .filter(object -> !object.present
                        && object.row != null
                        && parent.object(object.id).isListed())
                .map(object -> parent.object(object.id))
                .toList();
        deleted.forEach(theirs -> parent.history.edit(theirs, Set.of(), () -> parent.setPresent(theirs, false, false)));
        deleted.forEach(theirs -> parent.applyRules(theirs.id, false));
        for (PlainObject object : edited) {
            if (object.present) {
                object.read.addAll(object.written);
                object.become(object.values);
            } else {
                object.withdraw();
            }
        }
    }
}
