package dev.eof.control.properties;

import dev.eof.control.links.MemberList;
import dev.eof.control.links.OrderedMembers;
import dev.eof.control.objects.ManagedObject;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** The destinations of one owner's many-to-many. They follow the list of its join rows one change at a time. */
final class JoinedMembers {
    private final MemberList.Follower rows;
    private final Function<ManagedObject, List<ManagedObject>> destinationOf;
    private final Map<ManagedObject, ManagedObject> byRow = new HashMap<>();

    /** How many rows lead to each destination. */
    private final Map<ManagedObject, Integer> counts = new LinkedHashMap<>();

    final OrderedMembers members;

    /** The function gives a row's destination, or nothing if it has none. */
    JoinedMembers(MemberList rows, Function<ManagedObject, List<ManagedObject>> destinationOf) {
        this.rows = rows.newFollower();
        this.destinationOf = destinationOf;
        for (ManagedObject row : rows.view()) {
            for (ManagedObject destination : destinationOf.apply(row)) {
                byRow.put(row, destination);
                counts.merge(destination, 1, Integer::sum);
            }
        }
        this.members = new OrderedMembers(List.copyOf(counts.keySet()));
    }

    boolean contains(ManagedObject destination) {
        return counts.containsKey(destination);
    }

    /** Takes in the changes of the rows. False if this cannot, and must be made again. */
    boolean follow(MemberList current) {
        List<ManagedObject> changed = current == rows.list() ? rows.takeChanges() : null;
        if (changed == null) {
            return false;
        }
        for (ManagedObject row : changed) {
            ManagedObject old = byRow.remove(row);
            for (ManagedObject destination :
                    current.contains(row) ? destinationOf.apply(row) : List.<ManagedObject>of()) {
                byRow.put(row, destination);
                counts.merge(destination, 1, Integer::sum);
                members.set(destination, true);
            }
            if (old != null && counts.merge(old, -1, (count, less) -> count == 1 ? null : count + less) == null) {
                members.set(old, false);
            }
        }
        return true;
    }
}
