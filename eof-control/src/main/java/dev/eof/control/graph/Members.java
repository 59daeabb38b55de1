package dev.eof.control.graph;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The objects whose foreign key refers to one key: the content of a to-many that has fired. */
final class Members {
    private final @Nullable Members inParent;
    private final int parentVersion;
    private @Nullable List<ManagedObject> view;
    private @Nullable Set<ManagedObject> edited;
    private int version;
    private boolean stale;

    Members(List<ManagedObject> members, @Nullable Members inParent) {
        this.view = members;
        this.inParent = inParent;
        this.parentVersion = inParent == null ? 0 : inParent.version;
    }

    /** A list that later edits leave alone, so that a loop over it may edit. */
    List<ManagedObject> view() {
        if (view == null) {
            view = new ArrayList<>(requireNonNull(edited));
        }
        return view;
    }

    int size() {
        return edited != null ? edited.size() : view().size();
    }

    void set(ManagedObject member, boolean included) {
        if (edited == null) {
            edited = new LinkedHashSet<>(view());
        }
        if (included ? edited.add(member) : edited.remove(member)) {
            view = null;
            version++;
        }
    }

    boolean isStale() {
        return stale || (inParent != null && (inParent.isStale() || inParent.version != parentVersion));
    }

    void markStaleHere() {
        stale = true;
    }

    /** Also in the contexts above, so that the store is asked again. */
    void markStale() {
        stale = true;
        if (inParent != null) {
            inParent.markStale();
        }
    }
}
