package dev.eof.control.properties;

import static java.util.Objects.requireNonNull;

import dev.eof.api.model.Attribute;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Projection;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Orders the embedded objects of one owner. Each has a rank, which is one more of its values, so undo and nested contexts
 * need know nothing of order. Runs inside a step.
 */
record MemberOrder(KeyWriter keys) {
    /** The digits of a rank's fraction. Halving a gap for ever would make ranks, and all sums with them, ever longer. */
    private static final int SCALE = 24;

    void placeLast(ManagedObject member) {
        setRank(member, Projection.rankAtTheEnd());
    }

    /** Where an object is among members that are in order, or -1. */
    static int positionOf(ManagedObject object, List<ManagedObject> members) {
        if (members.isEmpty() || members.get(0).entity() != object.entity()) {
            return -1;
        }
        int position =
                Collections.binarySearch(members, object, Projection.byRank(requireNonNull(object.layout().embedded)));
        return position >= 0 && members.get(position) == object ? position : -1;
    }

    /** Puts an object at a position among members that are in order, and of which it may be one. */
    void place(ManagedObject member, List<ManagedObject> members, int position) {
        int own = positionOf(member, members);
        IntFunction<ManagedObject> others = index -> members.get(own >= 0 && index >= own ? index + 1 : index);
        int count = members.size() - (own < 0 ? 0 : 1);
        if (position >= count) {
            placeLast(member);
            return;
        }
        // Where no rank fits, ever more neighbours spread out. A wider range must leave wider gaps, so that this stays
        // rare.
        BigDecimal leastGap = BigDecimal.ONE.movePointLeft(SCALE);
        for (int reach = 0; ; reach = 2 * reach + 1, leastGap = leastGap.movePointRight(1)) {
            int from = Math.max(0, position - reach);
            int to = Math.min(count, position + reach);
            BigDecimal gaps = BigDecimal.valueOf(to - from + 2L);
            BigDecimal low = from == 0 ? rankOf(others.apply(0)).subtract(gaps) : rankOf(others.apply(from - 1));
            BigDecimal high = to == count ? Projection.rankAtTheEnd() : rankOf(others.apply(to));
            BigDecimal gap = high.subtract(low).divide(gaps, SCALE, RoundingMode.DOWN);
            if (gap.compareTo(leastGap) >= 0 || to - from == count) {
                List<ManagedObject> range =
                        IntStream.range(from, to).mapToObj(others).collect(Collectors.toCollection(ArrayList::new));
                range.add(position - from, member);
                for (ManagedObject each : range) {
                    low = low.add(gap);
                    setRank(each, low);
                }
                return;
            }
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
        boolean tied = isTied(members, one) || isTied(members, other);
        BigDecimal first = rankOf(members.get(one));
        setRank(members.get(one), rankOf(members.get(other)));
        setRank(members.get(other), first);
        if (tied) {
            List<ManagedObject> swapped = new ArrayList<>(members);
            Collections.swap(swapped, one, other);
            arrange(swapped);
        }
    }

    /** Two contexts can give the same rank. */
    private static boolean isTied(List<ManagedObject> members, int position) {
        BigDecimal rank = rankOf(members.get(position));
        return (position > 0 && rankOf(members.get(position - 1)).compareTo(rank) == 0)
                || (position + 1 < members.size()
                        && rankOf(members.get(position + 1)).compareTo(rank) == 0);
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
