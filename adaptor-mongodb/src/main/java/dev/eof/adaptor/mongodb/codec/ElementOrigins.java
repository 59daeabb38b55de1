package dev.eof.adaptor.mongodb.codec;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.bson.BsonDocument;
import org.bson.BsonValue;

/** Finds which element of a list each element of its edited copy came from, although some may have moved, come or gone. */
final class ElementOrigins {
    /** The origin of an element that has none. */
    static final int NEW = -1;

    /** Changed documents are compared each with each, up to this many pairs. */
    private static final int MOST_PAIRS = 1_000_000;

    private static final Pattern ID_NAME = Pattern.compile("\\$?id|.*_id|.*[a-z]I[dD]");

    /** A quantity often comes to equal that of another element, a name seldom, and an id hardly ever. */
    private static final Comparator<Likeness> LIKEST_FIRST = Comparator.comparingInt(Likeness::ids)
            .thenComparingInt(Likeness::texts)
            .thenComparingInt(Likeness::fields)
            .reversed();

    private record Field(String name, BsonValue value) {
        boolean isId() {
            return value.isObjectId()
                    || value.isBinary()
                    || ID_NAME.matcher(name).matches();
        }
    }

    /** How many fields two documents share, and how many of those are ids and texts that no other candidate has. */
    private record Likeness(int ids, int texts, int fields) {}

    private final List<BsonValue> base;
    private final List<BsonValue> edited;
    private final int[] origins;
    private final BitSet used = new BitSet();

    private ElementOrigins(List<BsonValue> base, List<BsonValue> edited) {
        this.base = base;
        this.edited = edited;
        this.origins = new int[edited.size()];
        Arrays.fill(origins, NEW);
    }

    /** For each edited element, its position in the base or {@link #NEW}. No position is given twice. */
    static int[] of(List<BsonValue> base, List<BsonValue> edited) {
        ElementOrigins search = new ElementOrigins(base, edited);
        search.pairUnmoved();
        search.pairEqual();
        search.pairSimilar();
        search.pairByPlace();
        return search.origins;
    }

    /** Equal elements may be stored in different forms, so each keeps its own where its place shows which it is. */
    private void pairUnmoved() {
        int shared = Math.min(base.size(), edited.size());
        int start = 0;
        for (; start < shared && base.get(start).equals(edited.get(start)); start++) {
            pair(start, start);
        }
        for (int back = 1; back <= shared - start; back++) {
            if (base.get(base.size() - back).equals(edited.get(edited.size() - back))) {
                pair(edited.size() - back, base.size() - back);
            } else if (base.size() != edited.size()) {
                return;
            }
        }
    }

    private void pairEqual() {
        Map<BsonValue, Queue<Integer>> places = new HashMap<>();
        for (int origin : unused()) {
            places.computeIfAbsent(base.get(origin), value -> new ArrayDeque<>())
                    .add(origin);
        }
        for (int at : unpaired()) {
            Queue<Integer> equal = places.get(edited.get(at));
            if (equal != null && !equal.isEmpty()) {
                pair(at, equal.remove());
            }
        }
    }

    private void pairSimilar() {
        record Candidate(int at, int origin, Likeness likeness) {}
        int[] unpaired = unpaired();
        int[] unused = unused();
        if ((long) unpaired.length * unused.length > MOST_PAIRS) {
            return;
        }
        Map<Field, Integer> holders = unpaired.length == 0 ? Map.of() : holdersAmong(unused);
        List<Candidate> candidates = new ArrayList<>();
        for (int at : unpaired) {
            for (int origin : unused) {
                Likeness likeness = likeness(base.get(origin), edited.get(at), holders);
                if (likeness.fields() > 0) {
                    candidates.add(new Candidate(at, origin, likeness));
                }
            }
        }
        candidates.sort(Comparator.comparing(Candidate::likeness, LIKEST_FIRST)
                .thenComparingInt(each -> Math.abs(each.at() - each.origin())));
        for (Candidate candidate : candidates) {
            if (origins[candidate.at()] == NEW && !used.get(candidate.origin())) {
                pair(candidate.at(), candidate.origin());
            }
        }
    }

    /** An element that took the place of one that is gone is taken for that one, changed. */
    private void pairByPlace() {
        for (int at : unpaired()) {
            int origin = at == 0 ? 0 : origins[at - 1] + 1;
            if (origin < base.size() && !used.get(origin) && (at == 0 || origins[at - 1] != NEW)) {
                pair(at, origin);
            }
        }
    }

    /** How many of some elements of the base have each field with each value. */
    private Map<Field, Integer> holdersAmong(int[] positions) {
        Map<Field, Integer> holders = new HashMap<>();
        for (int position : positions) {
            if (base.get(position) instanceof BsonDocument fields) {
                fields.forEach((name, value) -> holders.merge(new Field(name, value), 1, Integer::sum));
            }
        }
        return holders;
    }

    private static Likeness likeness(BsonValue origin, BsonValue element, Map<Field, Integer> holders) {
        int ids = 0;
        int texts = 0;
        int equal = 0;
        if (origin instanceof BsonDocument fields && element instanceof BsonDocument others) {
            for (Map.Entry<String, BsonValue> entry : fields.entrySet()) {
                Field field = new Field(entry.getKey(), entry.getValue());
                if (field.value().equals(others.get(field.name()))) {
                    boolean tellsApart = holders.getOrDefault(field, 0) == 1;
                    ids += tellsApart && field.isId() ? 1 : 0;
                    texts += tellsApart && field.value().isString() ? 1 : 0;
                    equal++;
                }
            }
        }
        return new Likeness(ids, texts, equal);
    }

    private void pair(int at, int origin) {
        origins[at] = origin;
        used.set(origin);
    }

    private int[] unpaired() {
        return IntStream.range(0, origins.length)
                .filter(at -> origins[at] == NEW)
                .toArray();
    }

    private int[] unused() {
        return IntStream.range(0, base.size())
                .filter(origin -> !used.get(origin))
                .toArray();
    }
}
