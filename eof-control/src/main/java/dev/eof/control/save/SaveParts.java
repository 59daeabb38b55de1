package dev.eof.control.save;

import dev.eof.control.edits.Editor;
import dev.eof.control.edits.ObjectStates;
import dev.eof.control.loading.Faults;
import dev.eof.control.loading.FetchedObjects;
import dev.eof.control.loading.MemberLists;
import dev.eof.control.loading.Navigator;
import dev.eof.control.loading.References;
import dev.eof.control.loading.StoreAccess;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Scope;
import dev.eof.control.properties.DeleteRules;
import dev.eof.control.properties.JoinRows;
import dev.eof.control.properties.KeyWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The parts of one context on which its saves work, and those of its parent if it has one. */
public record SaveParts(
        FetchedObjects.Intake intake,
        ObjectStates states,
        Editor editor,
        Faults faults,
        References references,
        MemberLists lists,
        Navigator navigator,
        KeyWriter keys,
        DeleteRules deleteRules,
        JoinRows joinRows,
        BulkTransaction bulk,
        DeferredCommit deferred,
        @Nullable SaveParts parent) {

    Scope scope() {
        return intake.scope();
    }

    StoreAccess access() {
        return intake.access();
    }

    /** A copy of the edited objects, over which a loop may edit. */
    List<ManagedObject> edited() {
        return states.copyOfEdited();
    }
}
