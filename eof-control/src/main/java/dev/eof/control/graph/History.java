package dev.eof.control.graph;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The steps that can be undone and redone. They outlive a save: undoing one then makes a new change. */
public final class History {
    private static final int DEFAULT_LIMIT = 100;

    private final Editor editor;
    private final Deque<List<Edit>> done = new ArrayDeque<>(1);
    private final Deque<List<Edit>> undone = new ArrayDeque<>(1);
    private int limit = DEFAULT_LIMIT;

    History(Editor editor) {
        this.editor = editor;
    }

    void record(List<Edit> step) {
        undone.clear();
        done.push(step);
        trim();
    }

    /** Runs edits that only finish what earlier steps began, so that undoing the last step undoes them too. */
    public void amendLast(Runnable work) {
        editor.step(work, step -> {
            if (!done.isEmpty()) {
                done.getFirst().addAll(step);
            }
        });
    }

    public void setLimit(int steps) {
        limit = steps;
        trim();
    }

    private void trim() {
        while (done.size() > limit) {
            done.removeLast();
        }
    }

    public boolean canUndo() {
        return !done.isEmpty();
    }

    public boolean canRedo() {
        return !undone.isEmpty();
    }

    public boolean undo() {
        return replay(done, undone, true);
    }

    public boolean redo() {
        return replay(undone, done, false);
    }

    private boolean replay(Deque<List<Edit>> from, Deque<List<Edit>> to, boolean backwards) {
        editor.requireIdle("undo or redo");
        List<Edit> step = from.peek();
        if (step == null) {
            return false;
        }
        editor.step(
                () -> {
                    for (int i = 0; i < step.size(); i++) {
                        replay(step.get(backwards ? step.size() - 1 - i : i), backwards);
                    }
                    to.push(from.pop());
                },
                unused -> {});
        return true;
    }

    /** Touches only what the edit touched, since a save or a refresh may have changed the rest. */
    private void replay(Edit edit, boolean backwards) {
        ManagedObject object = edit.object();
        @Nullable Object[] wanted = backwards ? edit.before() : edit.after();
        @Nullable Object[] values = object.graph().faults.forWriting(object).clone();
        for (int i = 0; i < values.length; i++) {
            if (!Pending.same(edit.before()[i], edit.after()[i])) {
                object.revertUnseen(i);
                values[i] = wanted[i];
            }
        }
        boolean present = edit.wasPresent() == edit.isPresent() ? object.present : backwards == edit.wasPresent();
        editor.apply(object, Pending.settleAll(object.entity(), values), present);
    }

    void clear() {
        done.clear();
        undone.clear();
    }
}
