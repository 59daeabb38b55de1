package dev.eof.conformance.editing.rules;

import static dev.eof.conformance.editing.rules.PlainObject.differences;
import static dev.eof.conformance.editing.rules.PlainObject.with;

import dev.eof.conformance.editing.rules.Club.Id;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The rules of undo in the plain model. Redoing a step is undoing its undoing. */
final class PlainHistory {
    record Edit(PlainObject before, PlainObject after, Set<String> touched, int saves, int number) {}

    private final PlainContext context;
    private final Deque<List<Edit>> done = new ArrayDeque<>();
    private final Deque<List<Edit>> undone = new ArrayDeque<>();
    private List<Edit> current = new ArrayList<>();
    private int edits;
    int saves;

    PlainHistory(PlainContext context) {
        this.context = context;
    }

    void edit(PlainObject object, Set<String> touched, Runnable change) {
        PlainObject before = object.state();
        change.run();
        if (!before.values.equals(object.values)
                || before.present != object.present
                || (object.row != null && !before.written.equals(object.written))) {
            current.add(new Edit(before, object.state(), touched, saves, edits++));
        }
    }

    List<Edit> collect(Runnable work) {
        current = new ArrayList<>();
        work.run();
        return current;
    }

    void record(List<Edit> step) {
        if (!step.isEmpty()) {
            undone.clear();
            done.push(step);
        }
    }

    /** Takes back edits as if they had never been made. */
    void cancel(List<Edit> step) {
        for (int i = step.size() - 1; i >= 0; i--) {
            PlainObject before = step.get(i).before;
            PlainObject object = context.object(before.id);
            object.restore(before);
            object.row = before.isEdited() ? before.row : object.row;
        }
    }

    /** Adds what a save did to the last unsaved step that has such an edit. */
    void amend(Predicate<Edit> cause, List<Edit> consequences) {
        record Place(List<Edit> step, int number) {}
        Stream.concat(done.stream(), undone.stream())
                .flatMap(step -> step.stream()
                        .filter(edit -> edit.saves == saves && cause.test(edit))
                        .map(edit -> new Place(step, edit.number)))
                .max(Comparator.comparingInt(Place::number))
                .ifPresent(place -> place.step.addAll(consequences));
    }

    boolean replay(boolean backwards) {
        List<Edit> step = (backwards ? done : undone).poll();
        if (step != null) {
            List<Edit> inverse = collect(() -> {
                for (int i = step.size() - 1; i >= 0; i--) {
                    reverse(step.get(i));
                }
            });
            if (!inverse.isEmpty()) {
                (backwards ? undone : done).push(inverse);
            }
        }
        return step != null;
    }

    /** Undoing an unsaved write drops it. Anything else is a new write, which knows the value that the edit left. */
    private void reverse(Edit edit) {
        PlainObject before = edit.before;
        PlainObject object = context.object(before.id);
        if (object.row == null) {
            context.adopt(object.id);
        }
        edit(object, edit.touched, () -> {
            Set<String> dropped = new HashSet<>(edit.saves == saves && object.row != null ? edit.touched : Set.of());
            dropped.removeAll(Club.whole(before.written));
            Set<String> rewritten = new HashSet<>(edit.touched);
            rewritten.removeAll(dropped);
            Set<String> written = new HashSet<>(object.written);
            written.removeAll(dropped);
            Set<String> overwrites = new HashSet<>(edit.saves == saves ? Set.of() : object.overwrites);
            overwrites.addAll(before.overwrites);

            object.values = with(object.values, object.row, dropped);
            object.written = written;
            object.overwrites = overwrites;
            context.write(
                    object,
                    with(object.values, before.values, rewritten),
                    rewritten,
                    differences(object.values, edit.after.values));
            if (before.present != edit.after.present) {
                object.overwrites = union(object.overwrites, overwrites);
                context.setPresent(object, before.present, true);
            }
            object.released = before.released && object.row == null;
            object.overwrites = object.isEdited() ? object.overwrites : Set.of();
        });
    }

    private static Set<String> union(Set<String> a, Set<String> b) {
        Set<String> both = new HashSet<>(a);
        both.addAll(b);
        return both;
    }

    void forgetUnsaved(Id id) {
        for (Deque<List<Edit>> steps : List.of(done, undone)) {
            steps.forEach(step -> step.removeIf(edit -> edit.saves == saves && edit.before.id.equals(id)));
            steps.removeIf(List::isEmpty);
        }
    }

    boolean mentions(Id id) {
        return Stream.concat(done.stream(), undone.stream())
                .flatMap(List::stream)
                .anyMatch(edit -> edit.before.id.equals(id));
    }

    void clear() {
        done.clear();
        undone.clear();
    }
}
