package dev.eof.control.properties;

import static java.util.Objects.requireNonNull;

import dev.eof.api.model.Attribute;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Projection;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * Orders the embedded objects of one owner. Each has a rank, which is one more of its values, so undo and nested contexts
 * need know nothing of order. Runs inside a step.
 */
record MemberOrder(KeyWriter keys) {
    private static final BigDecimal TWO = BigDecimal.valueOf(2);

    void placeLast(ManagedObject member) {
        setRank(member, Projection.rankAtTheEnd());
    }

    /** Puts a member at a position among the others, which are in order. */
    void place(ManagedObject member, List<ManagedObject> others, int position) {
        if (position == others.size()) {
            placeLast(member);
            return;
        }
        BigDecimal next = rankOf(others.get(position));
        BigDecimal previous = position == 0 ? next.subtract(TWO) : rankOf(others.get(position - 1));
        if (previous.compareTo(next) < 0) {
            setRank(member, previous.add(next).divide(TWO));
        } else {
            // Two contexts can give the same rank, and nothing then fits between.
            List<ManagedObject> all = new ArrayList<>(others);
            all.add(position, member);
            all.forEach(this::placeLast);
        }
    }

    /** Gives the members this order. Those at the start that have it already stay as they are. */
    void arrange(List<ManagedObject> members) {
        int ordered = Math.min(1, members.size());
        while (ordered < members.size()
                && rankOf(members.get(ordered - 1)).compareTo(rankOf(members.get(ordered))) < 0) {
            ordered++;
        }
        members.subList(ordered, members.size()).forEach(this::placeLast);
    }

    /** Lets two of the members, which are in order, change places. */
    void swap(List<ManagedObject> members, int one, int other) {
        List<ManagedObject> swapped = new ArrayList<>(members);
        Collections.swap(swapped, one, other);
        BigDecimal first = rankOf(members.get(one));
        setRank(members.get(one), rankOf(members.get(other)));
        setRank(members.get(other), first);
        arrange(swapped);
    }

    private static BigDecimal rankOf(ManagedObject member) {
        return (BigDecimal) requireNonNull(member.values()[rankIn(member).index()]);
    }

    private void setRank(ManagedObject member, BigDecimal rank) {
        keys.set(member, List.of(rankIn(member)), new Object[] {rank});
    }

    private static Attribute rankIn(ManagedObject member) {
        return member.entity().attributes().get(requireNonNull(member.layout().embedded).rank);
    }
}
