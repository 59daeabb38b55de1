package dev.eof.control.loading;

import dev.eof.api.model.Embedding;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.value.Tuple;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Projection;
import java.util.List;
import java.util.Map;

/** Gives the lists of embedded objects their members, which come from the owners' own rows. */
final class EmbeddedMembers {
    private final FetchedObjects.Intake intake;
    private final Faults faults;

    EmbeddedMembers(FetchedObjects.Intake intake, Faults faults) {
        this.intake = intake;
        this.faults = faults;
    }

    /** Lets the objects that have been made of an owner's field follow its newest row. */
    void catchUp(ManagedObject owner, ForeignKey ownerKey) {
        if (!owner.isUnsaved() && owner.isPresent() && !intake.scope().isClosed()) {
            faults.tryFiring(owner);
            intake.arrivals().adopt(owner);
        }
        Embedding embedding = ownerKey.holder().embedding().orElseThrow();
        if (Projection.of(owner.top(), embedding) != null) {
            intake.outermost().arrivals().projections.of(owner.top(), embedding);
        }
    }

    /** In the outermost context, adds to each list the stored objects that show its key. They become each other's siblings. */
    void addStored(ForeignKey ownerKey, Map<Tuple, List<ManagedObject>> into, FetchedObjects batch) {
        into.forEach((key, members) -> {
            ManagedObject owner = intake.identities().findOwner(ownerKey, key);
            if (owner != null && (!owner.is(ManagedObject.Flag.FAULT) || faults.tryFiring(owner))) {
                Projection projection = intake.arrivals()
                        .projections
                        .of(owner, ownerKey.holder().embedding().orElseThrow());
                for (ManagedObject member : projection.members()) {
                    if (projection.has(member)
                            && member.isListed()
                            && ownerKey.keysIn(member.values()).contains(key)) {
                        members.add(batch.takeProjected(member));
                    }
                }
            }
        });
    }
}
