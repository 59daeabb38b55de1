package dev.eof.control.plan;

import dev.eof.api.GlobalID;
import dev.eof.api.exchange.Batching;
import dev.eof.api.exchange.EntityRow;
import dev.eof.api.spi.Query;
import dev.eof.control.plan.Sorter.Ranked;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * Locks the first rows of a fetch that nobody has locked, where no single request can. It reads candidates without
 * locks, and then tries only as many at a time as are still missing.
 */
final class FreeRows {
    /** So many more candidates than are wanted are read at first, for those that others hold. */
    private static final int SPARE = 32;

    private static final int GROWTH = 8;

    private final Sorter sorter;
    private final EntityReader locker;
    private final UnaryOperator<List<EntityRow>> stillMatching;
    private final Set<GlobalID> tried = new HashSet<>();
    private final List<EntityRow> locked = new ArrayList<>();

    /** {@code stillMatching} drops the rows that were only chosen by what other tables held before the lock. */
    FreeRows(Sorter sorter, EntityReader locker, UnaryOperator<List<EntityRow>> stillMatching) {
        this.sorter = sorter;
        this.locker = locker;
        this.stillMatching = stillMatching;
    }

    /** Takes one locking query for each concrete entity. They all have the same limit. */
    List<EntityRow> lock(List<Query> queries) {
        int limit = queries.get(0).limit();
        for (long window = (long) limit + SPARE; locked.size() < limit; window *= GROWTH) {
            int most = (int) Math.min(window, Query.NO_LIMIT);
            List<Ranked> candidates = sorter.first(
                    queries.stream().map(query -> query.withPage(0, most)).toList(), entity -> List.of());
            tryInTurn(
                    candidates.stream()
                            .filter(row -> tried.add(GlobalID.of(row.entity().name(), row.key())))
                            .toList(),
                    queries,
                    limit);
            if (candidates.size() < most) {
                break;
            }
        }
        return locked;
    }

    private void tryInTurn(List<Ranked> candidates, List<Query> queries, int limit) {
        for (int from = 0; from < candidates.size() && locked.size() < limit; ) {
            int to = Math.min(candidates.size(), from + Math.min(limit - locked.size(), Batching.SIZE));
            List<EntityRow> rows = sorter.rowsOf(candidates.subList(from, to), queries, locker, entity -> List.of());
            locked.addAll(stillMatching.apply(rows));
            from = to;
        }
    }
}
