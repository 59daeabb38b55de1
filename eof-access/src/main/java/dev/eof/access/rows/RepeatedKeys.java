package dev.eof.access.rows;

import static java.util.Objects.requireNonNull;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.Capability;
import dev.eof.access.adaptor.TableDescription;
import dev.eof.api.StoreException;
import dev.eof.api.exchange.EntityRow;
import dev.eof.api.exchange.Snapshot;
import dev.eof.api.exchange.Snapshots;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one fetch of objects from showing a row in the place of another that has the same key. That can happen where
 * nothing keeps keys unique: in a file, in a view, and across shards. It asks the store only about a key that comes twice, or that
 * comes with other values than before. One thread uses it.
 */
public final class RepeatedKeys {

    private final Adaptor adaptor;
    private final boolean storeKeepsKeys;
    private final boolean whole;
    private final Function<Query, Cursor<@Nullable Object[]>> select;

    /** Whether the queries may have left out a row that has the key of one that they gave. */
    private boolean partial;

    private @Nullable Entity entity;
    private boolean atRisk;
    private boolean hadSnapshots;

    /** While the keys rise, none can be a repeat, and their rows are only listed. */
    private boolean rising;

    private @Nullable Tuple last;
    private final List<@Nullable Object[]> listed = new ArrayList<>();
    private final Set<Tuple> seen = new HashSet<>();

    /**
     * Starts a fetch.
     *
     * @param whole whether all its objects will be held; a stream remembers keys only through their snapshots
     * @param select runs a query beside that of the fetch
     */
    public RepeatedKeys(Adaptor adaptor, boolean whole, Function<Query, Cursor<@Nullable Object[]>> select) {
        this.storeKeepsKeys = adaptor.capabilities().contains(Capability.UNIQUE_KEYS);
        this.adaptor = adaptor;
        this.whole = whole;
        this.select = select;
    }

    /** Notes a query that reads the rows of the fetch. */
    public void note(Query query) {
        // The query is not examined while there is no risk, but its own rows may reveal one.
        partial |= !isAtRisk(query.table().entity())
                || (query.isPaged()
                        || query.condition().hasJoins()
                        || !query.table()
                                .primaryKey()
                                .containsAll(query.condition().columns()));
    }

    /** Checks the next rows, before they become objects. It throws StoreException if the store has a twin of one. */
    public void check(List<EntityRow> rows, Snapshots snapshots) {
        Set<Tuple> suspects = new HashSet<>();
        if (entity != null && !atRisk && isAtRisk(entity)) {
            // The risk has only now come to light, so the rows before these are known by their snapshots alone.
            partial = true;
            start(entity, snapshots);
        }
        for (EntityRow row : rows) {
            if (row.entity() != entity) {
                refuseTwins(suspects);
                start(row.entity(), snapshots);
            }
            if (atRisk && isSuspect(row, snapshots)) {
                suspects.add(row.entity().keyOf(row.values()));
            }
        }
        refuseTwins(suspects);
        if (!whole) {
            listed.clear();
            seen.clear();
        }
    }

    private boolean isAtRisk(Entity entity) {
        if (storeKeepsKeys && !entity.isReadOnly() && !adaptor.mayRepeatKeys(entity.table())) {
            return false;
        }
        String key = entity.primaryKey().get(0).externalName();
        return !key.equals(TableDescription.CONTENT) && !key.equals(TableDescription.POSITION);
    }

    private void stopListing() {
        for (@Nullable Object[] row : listed) {
            seen.add(requireNonNull(entity).keyOf(row));
        }
        listed.clear();
    }

    private void start(Entity next, Snapshots snapshots) {
        stopListing();
        atRisk = isAtRisk(next);
        // Where the rows of several entities are mixed, the keys of each do not come in one run.
        hadSnapshots = atRisk && snapshots.hasHadRows(next);
        rising = entity == null;
        entity = next;
    }

    private boolean isSuspect(EntityRow row, Snapshots snapshots) {
        Tuple key = row.entity().keyOf(row.values());
        rising = rising && (last == null || key.compareTo(last) > 0);
        last = key;
        if (rising) {
            listed.add(row.values());
        } else {
            stopListing();
            if (!seen.add(key)) {
                return true;
            }
        }
        Snapshot known =
                (partial && hadSnapshots) || (!whole && !rising) ? snapshots.find(row.entity(), row.values()) : null;
        return known != null && !Tuple.of(known.values()).equals(Tuple.of(row.values()));
    }

    /** Twins that are alike in every value are one object, and hide nothing. */
    private void refuseTwins(Set<Tuple> suspects) {
        if (suspects.isEmpty() || entity == null) {
            return;
        }
        Table table = entity.table();
        List<Attribute> key = table.primaryKey();
        int[] positions = Query.positions(key, table.columns());
        Map<Tuple, Tuple> found = new HashMap<>();
        for (@Nullable
        Object[] row : select.apply(Query.of(table, table.columns(), new Condition.In(key, Set.copyOf(suspects))))
                .toList()) {
            Tuple own = Tuple.pick(row, positions);
            Tuple twin = found.put(own, Tuple.of(row));
            if (twin != null && !twin.equals(Tuple.of(row))) {
                throw new StoreException("Two rows of " + table + " have " + own + " for " + key
                        + ", the primary key of "
                        + entity + ", so one would be shown in the place of the other. Make the key unique, or give the"
                        + " entity another \"primaryKey\".");
            }
        }
        suspects.clear();
    }
}
