package dev.eof.control.edits;

import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Projection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Remembers where embedded objects were before a database transaction saved their owners. Aligning the elements after a
 * rollback would make new objects of those that were removed or moved.
 */
final class CommittedMembers {
    /** An embedded object's row, and the field that it was made of. */
    record Place(@Nullable Object[] row, Projection projection) {}

    private record Content(@Nullable Object stored, List<ManagedObject> members) {}

    final Map<ManagedObject, Place> places = new LinkedHashMap<>(2);
    private final Map<Projection, Content> contents = new LinkedHashMap<>(2);

    /** Call it before each save of an owner, since the objects of a field may have been made after the first. */
    void remember(ManagedObject owner) {
        for (Projection projection : projectionsOf(owner)) {
            boolean first =
                    contents.putIfAbsent(projection, new Content(projection.stored(), projection.members())) == null;
            for (ManagedObject member : projection.members()) {
                if (first && projection.has(member)) {
                    places.putIfAbsent(member, new Place(member.row(), projection));
                }
                if (places.containsKey(member)) {
                    remember(member);
                }
            }
        }
    }

    /** Gives the fields their earlier members, and takes those that the transaction has inserted out of the graph. */
    void takeBack(ObjectStates states) {
        contents.forEach((projection, content) -> takeBack(projection, content, states));
    }

    private void takeBack(Projection projection, Content content, ObjectStates states) {
        for (ManagedObject member : projection.members()) {
            if (projection.has(member) && !places.containsKey(member)) {
                projectionsOf(member).forEach(inner -> takeBack(inner, new Content(null, List.of()), states));
                states.withdraw(member, member.values());
                member.setSource(null);
            }
        }
        projection.set(new Object[0], content.stored, content.members);
    }

    private static List<Projection> projectionsOf(ManagedObject owner) {
        return owner.entity().embeddings().stream()
                .map(embedding -> Projection.of(owner, embedding))
                .filter(Objects::nonNull)
                .toList();
    }
}
