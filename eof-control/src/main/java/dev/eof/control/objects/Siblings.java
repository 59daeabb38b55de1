package dev.eof.control.objects;

import dev.eof.api.model.Entity;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Objects of one entity that arrived together, held weakly. Their faults fire together. */
public final class Siblings {
    private static final int CAPACITY = 1000;

    final Scope scope;
    final IdentityMap identities;
    final EntityLayout layout;

    private final ArrayList<WeakReference<ManagedObject>> members = new ArrayList<>(1);
    private @Nullable Siblings next;
    private int leastBatch;

    Siblings(Scope scope, IdentityMap identities, EntityLayout layout) {
        this.scope = scope;
        this.identities = identities;
        this.layout = layout;
    }

    public Entity entity() {
        return layout.entity;
    }

    /** How many of these faults fire together. */
    public int batchSize() {
        return Math.max(leastBatch, entity().batchSize());
    }

    /** Lets more of them fire together than their entity says. */
    public void widenBatch(int size) {
        leastBatch = Math.max(leastBatch, size);
    }

    /** This group if it has room, and otherwise a new one: its continuation, if {@code chained}. */
    public Siblings withRoom(boolean chained) {
        if (members.size() < CAPACITY) {
            return this;
        }
        Siblings more = new Siblings(scope, identities, layout);
        more.members.ensureCapacity(chained ? CAPACITY : 0);
        next = chained ? more : null;
        return more;
    }

    /** Moves an object into this group. */
    public void add(ManagedObject object) {
        members.add(object.handle());
        object.siblings = this;
    }

    /**
     * Collects an object and those of its siblings that a test accepts, for as long as there is room. The search goes on
     * to the next group only if this one had something, so that one lone fault does not cost a pass over a whole fetch.
     */
    public static List<ManagedObject> around(
            ManagedObject first, Predicate<ManagedObject> accepts, IntPredicate hasRoomAfter) {
        List<ManagedObject> found = new ArrayList<>(List.of(first));
        int before = 0;
        for (Siblings group = first.siblings; group != null && found.size() > before; group = group.next) {
            before = group == first.siblings ? 0 : found.size();
            for (int i = 0; i < group.members.size(); i++) {
                if (!hasRoomAfter.test(found.size())) {
                    return found;
                }
                ManagedObject sibling = group.members.get(i).get();
                if (sibling != null && sibling != first && accepts.test(sibling)) {
                    found.add(sibling);
                }
            }
        }
        return found;
    }

    /** One object that is kept from a stream should not keep a thousand dead references. */
    void compact() {
        if (members.removeIf(member -> member.refersTo(null))) {
            members.trimToSize();
        }
    }
}
