package dev.eof.control.links;

import dev.eof.control.objects.ManagedObject;
import java.util.List;

/** The objects of a list in some order, each once. */
interface Members {
    int size();

    /** The members as they are now, in a list that later edits leave alone. */
    List<ManagedObject> view();

    /** Adds or removes a member, and tells whether it came or went by that. */
    boolean set(ManagedObject member, boolean included);
}
