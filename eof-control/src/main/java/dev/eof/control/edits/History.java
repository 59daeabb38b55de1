package dev.eof.control.edits;

import dev.eof.control.objects.ManagedObject;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The steps that can be undone and redone. They outlive a save. Undoing a step gives the step that redoes it, so the two
 * stacks work alike.
 */
public final class History {
    private static final int DEFAULT_LIMIT = 100;

    /**
     * Edits that a save made because of an earlier edit, such as the deletion of an orphan.
     *
     * @param cause the object of that earlier edit
     * @param isCause recognises it
     */
    public record Consequence(ManagedObject cause, Predicate<Edit> isCause, List<Edit> edits) {}

    private record Step(List<Edit> edits, long number, int saves) {}

    private record Place(Step step, Edit edit) {}

    private final Deque<Step> done = new ArrayDeque<>(1);
    private final Deque<Step> undone = new ArrayDeque<>(1);
    private int limit = DEFAULT_LIMIT;
    private long steps;
    private int saves;

    public void setLimit(int most) {
        limit = most;
        trim();
    }

    public boolean canUndo() {
        return top(done) != null;
    }

    public boolean canRedo() {
        return top(undone) != null;
    }

    /** The token that an object's edits carry from now until the next save or refault. */
    Edit.Draft draftOf(ManagedObject object) {
        if (object.attached(Edit.Draft.class) instanceof Edit.Draft draft && isUnsaved(draft) && !draft.dropped) {
            return draft;
        }
        Edit.Draft draft = new Edit.Draft(saves);
        object.attach(Edit.Draft.class, draft);
        return draft;
    }

    boolean isUnsaved(Edit.Draft draft) {
        return draft.saves == saves;
    }

    /** Makes undo and redo pass over an object's unsaved edits. */
    void dropUnsaved(ManagedObject object) {
        if (object.attached(Edit.Draft.class) instanceof Edit.Draft draft && isUnsaved(draft)) {
            draft.dropped = true;
        }
    }

    void record(List<Edit> edits) {
        undone.clear();
        push(done, edits);
    }

    /** Reverses the last step of one stack by a function, whose edits become a step of the other. False if there is none. */
    boolean replay(boolean backwards, BiConsumer<List<Edit>, Consumer<List<Edit>>> reverse) {
        Deque<Step> from = backwards ? done : undone;
        Step step = top(from);
        if (step != null) {
            reverse.accept(step.edits, inverse -> {
                from.pop();
                push(backwards ? undone : done, inverse);
            });
        }
        return step != null;
    }

    /** Notes a successful save. What it did because of an unsaved step becomes part of that step. */
    public void saved(List<Consequence> consequences) {
        if (!consequences.isEmpty()) {
            Map<ManagedObject, List<Place>> places = new HashMap<>();
            Stream.concat(unsavedSteps(done), unsavedSteps(undone))
                    .sorted(Comparator.comparingLong(Step::number))
                    .forEach(step -> index(step, step.edits, places));
            for (Consequence consequence : consequences) {
                places.getOrDefault(consequence.cause, List.of()).stream()
                        .filter(place -> consequence.isCause.test(place.edit))
                        .reduce((earlier, later) -> later)
                        .ifPresent(place -> {
                            place.step.edits.addAll(consequence.edits);
                            index(place.step, consequence.edits, places);
                        });
            }
        }
        saves++;
    }

    private Stream<Step> unsavedSteps(Deque<Step> stack) {
        return stack.stream().takeWhile(step -> step.saves == saves);
    }

    private static void index(Step step, List<Edit> edits, Map<ManagedObject, List<Place>> places) {
        for (Edit edit : edits) {
            if (!edit.draft().dropped) {
                places.computeIfAbsent(edit.object(), unused -> new ArrayList<>(1))
                        .add(new Place(step, edit));
            }
        }
    }

    void clear() {
        done.clear();
        undone.clear();
    }

    private void push(Deque<Step> stack, List<Edit> edits) {
        if (!edits.isEmpty()) {
            stack.push(new Step(edits, steps++, saves));
            trim();
        }
    }

    private void trim() {
        while (done.size() > limit) {
            done.removeLast();
        }
        while (undone.size() > limit) {
            undone.removeLast();
        }
    }

    /** The last step of which anything is left. */
    private static @Nullable Step top(Deque<Step> stack) {
        for (Step step = stack.peek(); step != null; step = stack.peek()) {
            List<Edit> edits = step.edits;
            while (!edits.isEmpty() && edits.get(edits.size() - 1).draft().dropped) {
                edits.remove(edits.size() - 1);
            }
            if (!edits.isEmpty()) {
                return step;
            }
            stack.pop();
        }
        return null;
    }
}
