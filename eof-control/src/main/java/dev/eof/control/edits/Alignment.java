package dev.eof.control.edits;

import dev.eof.api.exchange.EmbeddedLayout;
import dev.eof.api.model.Attribute;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.Values;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Tells which elements of a field that someone else has changed are the earlier ones. A declared key decides. Without one,
 * equal elements are the same, and then those that agree in at least half of their values.
 */
public final class Alignment {
    /** Beyond so many comparisons, elements that differ are only compared with a few likely ones. */
    private static final long MOST_PAIRS = 250_000;

    /** The most elements that may share a value, if that is to make them likely ones. */
    private static final int MOST_SHARING = 8;

    private record Pair(int earlier, int later, int agreeing) {}

    private final EmbeddedLayout layout;
    private final List<?> earlier;
    private final List<?> later;
    private final int[] origins;
    private final boolean[] taken;

    private Alignment(EmbeddedLayout layout, List<?> earlier, List<?> later) {
        this.layout = layout;
        this.earlier = earlier;
        this.later = later;
        this.origins = new int[later.size()];
        this.taken = new boolean[earlier.size()];
        Arrays.fill(origins, -1);
    }

    /** For each later element, the position of the earlier one that it is, or -1. */
    public static int[] of(EmbeddedLayout layout, List<?> earlier, List<?> later) {
        Alignment alignment = new Alignment(layout, earlier, later);
        List<Attribute> key = layout.embedding.key();
        if (earlier.isEmpty()) {
            return alignment.origins;
        }
        if (!key.isEmpty()) {
            alignment.pairEqual(element -> Tuple.of(key.stream()
                    .map(part -> ((Map<?, ?>) element).get(part.name()))
                    .toArray()));
        } else if (!layout.embedding.relationship().isToMany()) {
            alignment.pairEqual(element -> Tuple.of());
        } else {
            alignment.pairEqual(element -> Tuple.of(new Object[] {element}));
            alignment.pairSimilar();
        }
        return alignment.origins;
    }

    private void pairEqual(Function<Object, Tuple> keyOf) {
        Map<Tuple, Deque<Integer>> positions = new HashMap<>();
        for (int i = 0; i < earlier.size(); i++) {
            positions
                    .computeIfAbsent(keyOf.apply(earlier.get(i)), unused -> new ArrayDeque<>(1))
                    .add(i);
        }
        for (int i = 0; i < later.size(); i++) {
            Deque<Integer> equal = positions.get(keyOf.apply(later.get(i)));
            if (equal != null && !equal.isEmpty()) {
                pair(equal.remove(), i);
            }
        }
    }

    private void pairSimilar() {
        int[] before = IntStream.range(0, earlier.size()).filter(i -> !taken[i]).toArray();
        int[] after =
                IntStream.range(0, later.size()).filter(i -> origins[i] < 0).toArray();
        boolean comparesAll = (long) before.length * after.length <= MOST_PAIRS;
        Map<Tuple, List<Integer>> sharing = new HashMap<>();
        for (int i = 0; !comparesAll && i < after.length; i++) {
            for (Tuple value : valuesOf(later.get(after[i]))) {
                sharing.computeIfAbsent(value, unused -> new ArrayList<>(1)).add(after[i]);
            }
        }
        List<Pair> pairs = new ArrayList<>();
        for (int i = 0; i < before.length; i++) {
            Object element = earlier.get(before[i]);
            for (int candidate : comparesAll ? after : likely(element, i < after.length ? after[i] : -1, sharing)) {
                int agreeing = likeness(layout, element, later.get(candidate));
                if (agreeing > 0) {
                    pairs.add(new Pair(before[i], candidate, agreeing));
                }
            }
        }
        pairs.sort(Comparator.comparingInt(Pair::agreeing)
                .reversed()
                .thenComparingInt(pair -> Math.abs(pair.earlier - pair.later)));
        for (Pair pair : pairs) {
            if (!taken[pair.earlier] && origins[pair.later] < 0) {
                pair(pair.earlier, pair.later);
            }
        }
    }

    /** The later element that has the same place in line, and those with which an element shares a rare value. */
    private int[] likely(Object element, int inLine, Map<Tuple, List<Integer>> sharing) {
        IntStream related = valuesOf(element).stream()
                .map(value -> sharing.getOrDefault(value, List.of()))
                .filter(positions -> positions.size() <= MOST_SHARING)
                .flatMap(List::stream)
                .mapToInt(Integer::intValue);
        return IntStream.concat(IntStream.of(inLine), related)
                .filter(position -> position >= 0)
                .distinct()
                .toArray();
    }

    /** Each of an element's values with the name of its field. */
    private List<Tuple> valuesOf(Object element) {
        return layout.fields().stream()
                .map(field -> Tuple.of(field.name(), ((Map<?, ?>) element).get(field.name())))
                .filter(value -> !value.hasNull())
                .toList();
    }

    private void pair(int position, int newPosition) {
        origins[newPosition] = position;
        taken[position] = true;
    }

    /** In how many of the model's values two elements agree, or zero if they differ in more. */
    public static int likeness(EmbeddedLayout layout, Object a, Object b) {
        int agreeing = 0;
        int differing = 0;
        for (Attribute field : layout.fields()) {
            Object value = ((Map<?, ?>) a).get(field.name());
            if (!Values.equal(value, ((Map<?, ?>) b).get(field.name()))) {
                differing++;
            } else if (value != null) {
                agreeing++;
            }
        }
        return differing > agreeing ? 0 : Math.max(1, agreeing);
    }
}
