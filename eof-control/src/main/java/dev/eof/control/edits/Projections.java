package dev.eof.control.edits;

import static java.util.Objects.requireNonNull;

import dev.eof.api.exchange.EmbeddedLayout;
import dev.eof.api.exchange.EntityKeys;
import dev.eof.api.model.Embedding;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.ManagedObject.Flag;
import dev.eof.control.objects.Pending;
import dev.eof.control.objects.Projection;
import dev.eof.control.objects.Reads;
import dev.eof.control.objects.Scope;
import dev.eof.control.objects.Visibility;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Makes the embedded objects of the outermost context out of their owners' rows, and keeps them in step with those. Nothing
 * here sends a request or runs the program's code.
 */
public final class Projections {
    private final Scope scope;
    private final ObjectStates states;
    private final Arrivals arrivals;

    Projections(Scope scope, ObjectStates states, Arrivals arrivals) {
        this.scope = scope;
        this.states = states;
        this.arrivals = arrivals;
    }

    /** The projection of a loaded owner's field, as up to date with the owner's row as its edits allow. */
    public Projection of(ManagedObject owner, Embedding embedding) {
        Projection known = Projection.of(owner, embedding);
        Projection projection = known != null
                ? known
                : new Projection(owner, requireNonNull(scope.layoutOf(embedding.entity()).embedded));
        update(projection, false);
        return projection;
    }

    /** Moves all that an owner holds onto its row, with any edits on top. The program has asked for that, and misses nothing. */
    public void rebaseAllIn(ManagedObject owner) {
        for (Embedding embedding : owner.entity().embeddings()) {
            Projection projection = Projection.of(owner, embedding);
            if (projection != null) {
                List<ManagedObject> former = projection.members();
                update(projection, true);
                former.forEach(Reads::settle);
                former.forEach(this::rebaseAllIn);
            }
        }
        judgeAllIn(owner);
    }

    /**
     * Moves all that an owner holds onto the row that the context's own bulk change has given it, with any edits on top.
     *
     * @param earlier the owner's row just before that change
     * @param survivors gives the former position of each element that is left, for a field and its owner's earlier row
     */
    public void followBulkChange(
            ManagedObject owner,
            @Nullable Object[] earlier,
            BiFunction<Embedding, @Nullable Object[], int[]> survivors) {
        for (Embedding embedding : owner.entity().embeddings()) {
            Projection projection = Projection.of(owner, embedding);
            if (projection == null || (!projection.agreesWith(earlier) && hasEdits(projection))) {
                continue;
            }
            follow(projection, earlier, projection.agreesWith(earlier));
            EmbeddedLayout layout = projection.layout;
            List<@Nullable Object[]> rows = layout.rowsOf(owner.row());
            List<ManagedObject> former = projection.members();
            List<ManagedObject> members = IntStream.of(survivors.apply(embedding, earlier))
                    .mapToObj(former::get)
                    .toList();
            // A trigger may have changed the field too, which then is aligned as after any other writer.
            if (members.size() == rows.size()) {
                for (int i = 0; i < rows.size(); i++) {
                    ManagedObject member = members.get(i);
                    @Nullable Object[] was = member.row();
                    @Nullable Object[] row = rows.get(i);
                    row[layout.identity] = was[layout.identity];
                    row[layout.rank] = was[layout.rank];
                    if (member.isEdited()) {
                        arrivals.rebaseOnBulkChange(member, row);
                    } else {
                        states.setRow(member, row, false);
                    }
                    followBulkChange(member, was, survivors);
                }
                replaceMembers(projection, owner.row(), members);
            }
        }
    }

    void update(Projection projection, boolean beneathEdits) {
        ManagedObject owner = projection.owner;
        @Nullable Object[] ownerRow = owner.is(Flag.GONE) || owner.is(Flag.KEY_ONLY) ? null : owner.rowIfStored();
        if (!projection.wasMadeOf(ownerRow)) {
            boolean agrees = projection.agreesWith(ownerRow);
            if (agrees || beneathEdits || !hasEdits(projection)) {
                follow(projection, ownerRow, agrees);
            }
        }
    }

    /** Hides what an owner holds if it is hidden itself, and otherwise just what their own restrictions hide. */
    void judgeAllIn(ManagedObject owner) {
        for (Embedding embedding :
                scope.visibility.isRestricted() ? owner.entity().embeddings() : List.<Embedding>of()) {
            Optional.ofNullable(Projection.of(owner, embedding)).ifPresent(this::judge);
        }
    }

    private void judge(Projection projection) {
        for (ManagedObject member : projection.members()) {
            if (projection.has(member)) {
                states.setHidden(member, projection.owner.is(Flag.HIDDEN) || isHidden(projection, member.row()));
                judgeAllIn(member);
            }
        }
    }

    private boolean isHidden(Projection projection, @Nullable Object[] row) {
        return scope.visibility.judge(projection.layout.entity, row) == Visibility.Verdict.HIDDEN;
    }

    /** Whether anything in it is edited, at any depth, or has been put into it. */
    private boolean hasEdits(Projection projection) {
        if (states.edited().isEmpty()
                || (projection.wasMadeOf(null) && projection.members().isEmpty())) {
            return false;
        }
        for (ManagedObject member : projection.members()) {
            if (projection.has(member) && (member.isEdited() || holdsEdits(member))) {
                return true;
            }
        }
        EmbeddedLayout layout = projection.layout;
        return states.links.isTracked(layout.ownerKey)
                && states.links.holders(layout.ownerKey, Pending.keyOf(layout.ownerKey, projection.owner)).stream()
                        .anyMatch(ManagedObject::isEdited);
    }

    private boolean holdsEdits(ManagedObject owner) {
        return owner.entity().embeddings().stream()
                .map(embedding -> Projection.of(owner, embedding))
                .anyMatch(inner -> inner != null && hasEdits(inner));
    }

    private void follow(Projection projection, @Nullable Object @Nullable [] ownerRow, boolean agrees) {
        EmbeddedLayout layout = projection.layout;
        Object stored = ownerRow == null ? null : layout.storedIn(ownerRow);
        List<?> elements = EmbeddedLayout.elementsOf(stored);
        List<@Nullable Object[]> rows = ownerRow == null ? List.of() : layout.rowsOf(ownerRow);
        List<ManagedObject> former = projection.members();
        int[] origins = agrees
                ? IntStream.range(0, elements.size()).toArray()
                : Alignment.of(layout, EmbeddedLayout.elementsOf(projection.stored()), elements);
        List<ManagedObject> members = new ArrayList<>(rows.size());
        for (int i = 0; i < rows.size(); i++) {
            ManagedObject member = origins[i] < 0 ? null : former.get(origins[i]);
            // An object that someone else has moved out of sight must not show its new values.
            if (member == null
                    || !projection.has(member)
                    || (!agrees && !member.is(Flag.HIDDEN) && isHidden(projection, rows.get(i)))) {
                member = create(projection, rows.get(i));
            } else if (!agrees || !EntityKeys.same(layout.entity, member.row(), rows.get(i))) {
                move(member, rows.get(i), agrees);
            }
            members.add(member);
        }
        replaceMembers(projection, ownerRow, members);
    }

    private void replaceMembers(
            Projection projection, @Nullable Object @Nullable [] ownerRow, List<ManagedObject> members) {
        List<ManagedObject> former = projection.members();
        projection.set(ownerRow, ownerRow == null ? null : projection.layout.storedIn(ownerRow), members);
        Set<ManagedObject> staying = former.isEmpty() ? Set.of() : new HashSet<>(members);
        former.stream()
                .filter(each -> !staying.contains(each) && projection.has(each))
                .forEach(this::lose);
        if (scope.visibility.isRestricted()) {
            judge(projection);
        }
    }

    private ManagedObject create(Projection projection, @Nullable Object[] row) {
        row[projection.layout.identity] = Projection.newIdentity();
        ManagedObject member =
                states.identities.record(states.identities.looseGroup(projection.layout.entity), row, projection);
        member.set(Flag.WAITING, true);
        states.links.added(member);
        return member;
    }

    private void move(ManagedObject member, @Nullable Object[] row, boolean keepsRank) {
        EmbeddedLayout layout = requireNonNull(member.layout().embedded);
        @Nullable Object[] former = member.row();
        row[layout.identity] = former[layout.identity];
        row[layout.rank] = keepsRank ? former[layout.rank] : row[layout.rank];
        if (member.isEdited()) {
            arrivals.rebase(member, row);
            return;
        }
        if (layout.embedding.key().isEmpty() && layout.embedding.relationship().isToMany()) {
            // Likeness may have taken another object for this one, so no write counts until the program has seen the
            // difference.
            member.layout()
                    .guarded
                    .where(index -> Reads.has(member, index))
                    .differing(former, row)
                    .forEach(index -> Reads.selected(member, index, former[index]));
        }
        arrivals.arrive(member, row);
    }

    /** An edited object keeps its edits, and so its save is a conflict, as that of any object whose row is gone. */
    private void lose(ManagedObject member) {
        if (!member.isEdited()) {
            arrivals.arrive(member, null);
        } else if (member.isPresent()) {
            states.put(member, member.row(), member.change(), true);
        } else {
            states.withdraw(member, member.values());
        }
        for (Embedding embedding : member.entity().embeddings()) {
            Projection inner = Projection.of(member, embedding);
            if (inner != null) {
                update(inner, true);
            }
        }
    }

    /** The row that a member would have in one of its owner's rows, or null if it is not there. */
    public static @Nullable Object @Nullable [] rowIn(ManagedObject member, @Nullable Object @Nullable [] ownerRow) {
        Projection projection = requireNonNull(member.projection());
        if (ownerRow == null || member.is(Flag.GONE) || projection.agreesWith(ownerRow)) {
            return ownerRow == null || member.is(Flag.GONE) ? null : member.row();
        }
        EmbeddedLayout layout = projection.layout;
        List<?> elements = EmbeddedLayout.elementsOf(layout.storedIn(ownerRow));
        int position = positionAmong(member, elements);
        if (position < 0) {
            return null;
        }
        @Nullable Object[] row = layout.rowOf(ownerRow, position, elements.get(position));
        row[layout.identity] = member.row()[layout.identity];
        return row;
    }

    /** Which of some other elements of its field is a member, or -1. */
    public static int positionAmong(ManagedObject member, List<?> elements) {
        Projection projection = requireNonNull(member.projection());
        return projection.positionAmong(
                member,
                elements,
                () -> Alignment.of(projection.layout, EmbeddedLayout.elementsOf(projection.stored()), elements));
    }
}
