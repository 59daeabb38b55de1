package dev.eof.control.graph;

import dev.eof.api.model.Entity;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Objects of one entity that arrived together, held weakly. Their faults fire together. */
final class Siblings {
    private static final int CAPACITY = 1000;

    /** How many following groups a search for more faults may cross. */
    private static final int REACH = 100;

    final Graph graph;
    final Entity entity;
    private final ArrayList<WeakReference<ManagedObject>> members = new ArrayList<>(1);
    private @Nullable Siblings next;

    Siblings(Graph graph, Entity entity) {
        this.graph = graph;
        this.entity = entity;
    }

    /** This group if it has room, and otherwise a new one: its continuation, if {@code chained}. */
    Siblings withRoom(boolean chained) {
        if (members.size() < CAPACITY) {
            return this;
        }
        Siblings more = new Siblings(graph, entity);
        next = chained ? more : null;
        return more;
    }

    /** Takes the object's weak reference, so that it needs no second one. */
    void add(ManagedObject object, WeakReference<ManagedObject> handle) {
        members.add(handle);
        object.siblings = this;
    }

    void add(ManagedObject object) {
        add(object, graph.registry.handleOf(object));
    }

    /** Visits an object and then its siblings, until the visitor returns false. */
    static void around(ManagedObject first, Predicate<ManagedObject> visitor) {
        Siblings group = first.siblings;
        boolean more = visitor.test(first);
        for (int crossed = 0; more && group != null && crossed < REACH; crossed++) {
            for (int i = 0; more && i < group.members.size(); i++) {
                ManagedObject sibling = group.members.get(i).get();
                more = sibling == null || sibling == first || visitor.test(sibling);
            }
            group = group.next;
        }
    }

    /** One object that is kept from a stream should not keep a thousand dead references. */
    void compact() {
        if (members.removeIf(member -> member.refersTo(null))) {
            members.trimToSize();
        }
    }
}
