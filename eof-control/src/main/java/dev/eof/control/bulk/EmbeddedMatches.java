package dev.eof.control.bulk;

import dev.eof.api.FetchSpecification;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.exchange.EntityRow;
import dev.eof.api.exchange.KeyDigests;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.Cursor;
import dev.eof.control.loading.Session;
import dev.eof.control.plan.Planner;
import java.util.List;
import java.util.function.Consumer;

/**
 * Selects the embedded objects that a specification matches. No store can test a qualifier on them while it locks, so their
 * homes are locked first, and the objects are then selected again.
 */
final class EmbeddedMatches {
    /** While a page waits for its locks, others may take its objects, and it then moves on to further homes. */
    private static final int MOST_ROUNDS_OF_A_PAGE = 10;

    private final Session session;
    private final Entity entity;
    private final FetchSpecification<?> specification;

    EmbeddedMatches(Session session, Entity entity, FetchSpecification<?> specification) {
        if (specification.skipsLocked()) {
            throw new UnsupportedByStoreException("The objects of " + entity + " are locked with their owner, so a bulk"
                    + " change of them cannot use skipLocked. Leave that out.");
        }
        specification.sortOrderings().forEach(ordering -> entity.path(ordering.keyPath()));
        this.session = session;
        this.entity = entity;
        this.specification = specification;
    }

    /** Adds them to a set, and pins them in a rewriter. */
    void select(BulkReader reader, RowSet matched, HomeRewriter rewriter) {
        if (reader.locksRows(Homes.entityOf(entity))) {
            KeyDigests locked = new KeyDigests();
            int rounds = isPaged() ? MOST_ROUNDS_OF_A_PAGE : 1;
            while (rounds > 0 && lockFurtherHomes(reader, locked)) {
                rounds--;
            }
        }
        forEach(reader, row -> {
            rewriter.pin(row);
            matched.add(entity, entity.keyOf(row.values()));
        });
    }

    /** False if the homes of all matches were locked already. */
    private boolean lockFurtherHomes(BulkReader reader, KeyDigests locked) {
        try (EntityKeySpools further = new EntityKeySpools()) {
            forEach(
                    reader,
                    row -> Homes.forEachCandidate(row, (home, key) -> {
                        if (locked.add(home, key)) {
                            further.add(home, key);
                        }
                    }));
            further.forEachBatch((home, keys) -> reader.byKey(home, keys, rows -> {}));
            return further.size() > 0;
        }
    }

    private boolean isPaged() {
        return specification.limit().isPresent() || specification.offset() > 0;
    }

    private void forEach(BulkReader reader, Consumer<EntityRow> action) {
        Planner planner = session.planner();
        try (Cursor<EntityRow> rows = isPaged()
                ? planner.rows(specification, false, reader::select, unused -> List.of())
                : planner.keyRows(specification)) {
            for (EntityRow row = rows.next(); row != null; row = rows.next()) {
                action.accept(row);
            }
        }
    }
}
