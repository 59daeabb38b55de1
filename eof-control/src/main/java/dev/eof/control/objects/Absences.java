package dev.eof.control.objects;

/**
 * Remembers for which objects of a tree of contexts the store had no row to show, because it is missing or hidden. A
 * to-one that leads to one of them is then null without a further request.
 */
public final class Absences {
    /** Goes up when any absent row may have appeared. */
    private int era;

    public void note(ManagedObject object) {
        object.top().attach(this, era);
    }

    public void forget(ManagedObject object) {
        object.top().attach(this, null);
    }

    public boolean isKnown(ManagedObject object) {
        return object.top().attached(this) instanceof Integer noted && noted == era;
    }

    /** Whether an object was absent, and may have appeared since. */
    public boolean isDoubted(ManagedObject object) {
        return object.top().attached(this) instanceof Integer noted && noted != era;
    }

    /** Makes the store be asked again about an object, if it was absent. */
    public void doubt(ManagedObject object) {
        if (isKnown(object)) {
            object.top().attach(this, era - 1);
        }
    }

    public void doubtAll() {
        era++;
    }
}
