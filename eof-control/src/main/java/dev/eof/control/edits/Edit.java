package dev.eof.control.edits;

import dev.eof.control.objects.AttributeSet;
import dev.eof.control.objects.Change;
import dev.eof.control.objects.ManagedObject;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One change of one object, as undo keeps it.
 *
 * @param row the row that the object had, if it was stored
 * @param touched the properties that it wrote, each one whole
 * @param draft tells whether it has been saved or dropped since
 */
public record Edit(
        ManagedObject object,
        @Nullable Object @Nullable [] row,
        Change before,
        Change after,
        AttributeSet touched,
        Draft draft) {
    /** Stands for all the edits that one object has between two saves. */
    public static final class Draft {
        /** How many saves the context had made. */
        final int saves;

        /** Whether a refault has dropped these edits. */
        boolean dropped;

        /** The owners that an embedded object has had. Its keys could not find them again if the collector took them. */
        private Set<ManagedObject> owners = Set.of();

        Draft(int saves) {
            this.saves = saves;
        }

        void keepAlive(ManagedObject owner) {
            owners = owners.isEmpty() ? new HashSet<>(2) : owners;
            owners.add(owner);
        }
    }

    /** Whether it inserted or deleted its object. */
    public boolean changesPresence() {
        return before.present() != after.present();
    }
}
