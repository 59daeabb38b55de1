package dev.eof.control.properties;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.Relationship;
import dev.eof.api.value.Tuple;
import dev.eof.control.loading.Faults;
import dev.eof.control.loading.Navigator;
import dev.eof.control.loading.References;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Pending;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Edits relationships, which comes down to setting foreign keys and making or deleting join rows. Runs inside a step. */
public final class RelationshipEditor {
    private final Faults faults;
    private final Navigator navigator;
    private final KeyWriter keys;
    private final JoinRows joinRows;
    private final MemberOrder order;

    public RelationshipEditor(Faults faults, Navigator navigator, KeyWriter keys, JoinRows joinRows) {
        this.faults = faults;
        this.navigator = navigator;
        this.keys = keys;
        this.joinRows = joinRows;
        this.order = new MemberOrder(keys);
    }

    /** Sets a to-one to an object or null, or a to-many to a collection. */
    void set(ManagedObject source, Relationship relationship, @Nullable Object value) {
        if (value != null && relationship.isToMany() != (value instanceof Collection<?>)) {
            throw source.refusal(
                    relationship.name(),
                    "expected " + (relationship.isToMany() ? "a collection of " : "one ") + relationship.destination());
        }
        boolean holdsKey = !relationship.isFlattened() && relationship.sourceHoldsKey();
        if (holdsKey && !relationship.isToMany()) {
            keys.refer(
                    source, relationship.foreignKey(), value == null ? null : destination(source, relationship, value));
            return;
        }
        Set<ManagedObject> wanted = new LinkedHashSet<>();
        for (Object each : value instanceof Collection<?> many
                ? new ArrayList<>(many)
                : Optional.ofNullable(value).stream().toList()) {
            wanted.add(destination(source, relationship, each));
        }
        if (holdsKey && !relationship.foreignKey().isList()) {
            if (wanted.size() > 1) {
                throw source.refusal(relationship.name(), "it holds one key, and so leads to at most one object");
            }
            keys.refer(
                    source,
                    relationship.foreignKey(),
                    wanted.stream().findFirst().orElse(null));
            return;
        }
        if (holdsKey) {
            ForeignKey foreignKey = relationship.foreignKey();
            keys.setList(
                    source,
                    foreignKey,
                    Stream.concat(
                                    wanted.stream().map(each -> keys.keyOf(foreignKey, each)),
                                    unseenKeys(source, relationship).stream())
                            .distinct()
                            .toList());
            return;
        }
        Set<ManagedObject> current = new LinkedHashSet<>(navigator.all(source, relationship));
        current.stream().filter(old -> !wanted.contains(old)).forEach(old -> relate(source, relationship, old, false));
        wanted.stream()
                .filter(next -> !current.contains(next))
                .forEach(next -> relate(source, relationship, next, true));
        if (isOrdered(relationship)) {
            order.arrange(List.copyOf(wanted));
        }
    }

    /** Whether it is a list of embedded objects. */
    static boolean isOrdered(Relationship relationship) {
        return relationship.isToMany()
                && !relationship.isFlattened()
                && relationship.foreignKey().isEmbedding();
    }

    /** Puts an object at a position of an ordered relationship. If it is a member already, it moves there. */
    void insert(ManagedObject owner, Relationship relationship, int position, EnterpriseObject object) {
        ManagedObject member = destination(owner, relationship, object);
        List<ManagedObject> members = navigator.all(owner, relationship);
        Objects.checkIndex(position, members.size() + 1);
        relate(owner, relationship, member, true);
        order.place(member, members, position);
    }

    /** Puts an object in the place of a member. If it is a member too, the two change places. */
    void replace(ManagedObject owner, Relationship relationship, int position, EnterpriseObject object) {
        List<ManagedObject> members = navigator.all(owner, relationship);
        int own = MemberOrder.positionOf(destination(owner, relationship, object), members);
        if (own < 0) {
            relate(owner, relationship, members.get(position), false);
            insert(owner, relationship, position, object);
        } else if (own != position) {
            order.swap(members, own, position);
        }
    }

    /** The keys in a list whose objects the context's restrictions may hide. Setting the list leaves them in it. */
    private List<Tuple> unseenKeys(ManagedObject source, Relationship relationship) {
        if (!source.scope().visibility.restrictions().hidesSomeOf(relationship.destination())) {
            return List.of();
        }
        ForeignKey foreignKey = relationship.foreignKey();
        faults.forWriting(source);
        Set<Tuple> unseen = new LinkedHashSet<>(References.keysIn(source, foreignKey));
        navigator.all(source, relationship).forEach(each -> unseen.remove(Pending.keyOf(foreignKey, each)));
        return List.copyOf(unseen);
    }

    void relate(ManagedObject source, Relationship relationship, EnterpriseObject other, boolean related) {
        relate(
                source,
                relationship,
                related
                        ? destination(source, relationship, other)
                        : source.scope().managed(other),
                related);
    }

    private void relate(ManagedObject source, Relationship relationship, ManagedObject other, boolean related) {
        if (relationship.isFlattened() && !relationship.isManyToMany()) {
            throw source.refusal(
                    relationship.name(), "it is flattened and no many-to-many; edit the relationships along its path");
        }
        if (!other.entity().isKindOf(relationship.destination())) {
            return;
        }
        if (relationship.isManyToMany()) {
            joinRows.set(source, relationship, other, related);
            return;
        }
        ForeignKey foreignKey = relationship.foreignKey();
        ManagedObject holder = relationship.sourceHoldsKey() ? source : other;
        ManagedObject target = relationship.sourceHoldsKey() ? other : source;
        if (related && !foreignKey.isList()) {
            keys.refer(holder, foreignKey, target);
        } else if (related) {
            Tuple key = keys.keyOf(foreignKey, target);
            if (!agreesAlready(holder, foreignKey, key, true)) {
                keys.replace(holder, foreignKey, null, key);
            }
        } else {
            if (!foreignKey.refersToPrimaryKey() || target.isUnsaved()) {
                faults.forReading(target);
            }
            Tuple key = Pending.keyOf(foreignKey, target);
            if (!agreesAlready(holder, foreignKey, key, false)) {
                keys.replace(holder, foreignKey, key, null);
            }
        }
    }

    /** Whether a holder has a key, or lacks it, as is wanted. An unedited one must do so in the newest row too. */
    private boolean agreesAlready(ManagedObject holder, ForeignKey foreignKey, Tuple key, boolean wanted) {
        faults.forWriting(holder);
        if (References.keysIn(holder, foreignKey).contains(key) != wanted) {
            return false;
        }
        @Nullable Object[] newest = holder.isStored() && !holder.isEdited() ? faults.newestRow(holder) : null;
        return newest == null
                || foreignKey.keysIn(Pending.settleAll(holder.layout(), newest)).contains(key) == wanted;
    }

    private static ManagedObject destination(ManagedObject source, Relationship relationship, @Nullable Object value) {
        ManagedObject other =
                value instanceof EnterpriseObject object ? source.scope().managed(object) : null;
        if (other == null || !other.entity().isKindOf(relationship.destination())) {
            throw source.refusal(
                    relationship.name(),
                    "expected an object of " + relationship.destination() + ", not "
                            + (other == null && value != null
                                    ? "a " + value.getClass().getSimpleName()
                                    : other));
        }
        if (other.isDeleted()) {
            throw source.refusal(relationship.name(), other + " is deleted");
        }
        return other;
    }
}
