package dev.eof.control.edits;

import dev.eof.api.model.Entity;
import dev.eof.control.objects.AttributeSet;
import dev.eof.control.objects.Change;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.ObjectLoader;
import dev.eof.control.objects.Pending;
import dev.eof.control.objects.Reads;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Works out what a write means for an object's {@link Change}: what must be stored, and what would be overwritten unread. */
public final class WriteRules {
    private final ObjectLoader loader;
    private final Predicate<Entity> comparesRows;

    /** The test tells whether an entity's store has conflicts at all. */
    public WriteRules(ObjectLoader loader, Predicate<Entity> comparesRows) {
        this.loader = loader;
        this.comparesRows = comparesRows;
    }

    /**
     * The change after some properties have been written.
     *
     * @param from the change to start from
     * @param unseen the attributes whose present values the writer may not know; null if it is a nested context, which
     *     has answered for its own reads
     */
    Change write(
            ManagedObject object,
            Change from,
            @Nullable Object[] values,
            AttributeSet touched,
            @Nullable AttributeSet unseen) {
        if (!object.isStored()) {
            return from.withValues(values, from.written().plus(touched));
        }
        AttributeSet overwrites = from.overwrites();
        if (unseen != null) {
            overwrites = overwrites.plus(counted(object, Reads.missedAmong(object, touched.and(unseen))));
        }
        AttributeSet stored = touched.differing(values, object.row());
        AttributeSet starting = touched.minus(stored);
        if (!starting.isEmpty()) {
            stored = stored.plus(Reads.missedAmong(object, starting.and(overwrites)))
                    .plus(insisted(object, from, values, starting));
        }
        if (unseen != null && !stored.isEmpty()) {
            overwrites = overwrites.plus(counted(object, Reads.missedGuards(object)));
        }
        return new Change(values, from.written().minus(touched).plus(stored), overwrites, from.present(), false);
    }

    /** Of the attributes that are set to their starting values, those that are an edit all the same. */
    private AttributeSet insisted(ManagedObject object, Change from, @Nullable Object[] values, AttributeSet starting) {
        if (!from.written().isEmpty() || !from.present()) {
            return starting.and(from.written()).minus(starting.differing(from.values(), values));
        }
        @Nullable Object[] newest = loader.newestRow(object);
        return newest == null ? starting : starting.differing(newest, values);
    }

    /** The change after the object has been inserted or deleted. A delete overwrites every value. */
    Change setPresent(ManagedObject object, Change from, boolean present, boolean checked) {
        if (from.present() == present || !object.isStored()) {
            return from.withPresent(present);
        }
        AttributeSet overwrites = from.overwrites();
        if (present) {
            overwrites = from.written().isEmpty()
                    ? AttributeSet.NONE
                    : overwrites.and(from.written().plus(Reads.missedGuards(object)));
        } else if (checked) {
            overwrites = overwrites.plus(counted(object, Reads.missedAmong(object, object.layout().guarded)));
        }
        return from.withPresent(present).withOverwrites(overwrites);
    }

    /**
     * The change after an edit has been taken back. Properties that an unsaved edit was the first to write show the
     * present row again. Anything else is a new write, by someone who knows the value that the edit left.
     */
    Change reverse(Edit edit, boolean unsaved) {
        ManagedObject object = edit.object();
        Change before = edit.before();
        Change change = object.change();
        AttributeSet dropped = unsaved && object.isStored()
                ? edit.touched().minus(object.layout().wholeProperties(before.written()))
                : AttributeSet.NONE;
        if (!dropped.isEmpty()) {
            change = change.withValues(
                    dropped.copy(object.row(), change.values()),
                    change.written().minus(dropped));
        }
        change = change.withOverwrites(before.overwrites().plus(unsaved ? AttributeSet.NONE : change.overwrites()));

        AttributeSet rewritten = edit.touched().minus(dropped);
        @Nullable
        Object[] values = Pending.settleAll(object.layout(), rewritten.copy(before.values(), change.values()));
        change = write(
                object,
                change,
                values,
                rewritten,
                rewritten.differing(change.values(), edit.after().values()));
        if (!object.isStored() && edit.row() == null) {
            // A null that nobody has set any longer leaves its attribute to the store's default again.
            AttributeSet unset = edit.touched().and(object.layout().defaulted).minus(before.written());
            change = change.withValues(change.values(), change.written().minus(unset));
        }
        if (edit.changesPresence()) {
            change = setPresent(object, change, before.present(), true);
        }
        return change.withReleased(before.released() && !object.isStored());
    }

    private AttributeSet counted(ManagedObject object, AttributeSet missed) {
        return missed.isEmpty() || comparesRows.test(object.entity()) ? missed : AttributeSet.NONE;
    }
}
