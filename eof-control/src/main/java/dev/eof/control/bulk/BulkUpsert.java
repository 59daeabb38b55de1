package dev.eof.control.bulk;

import dev.eof.api.Increment;
import dev.eof.api.QueryException;
import dev.eof.api.internal.BatchReader;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.value.Tuple;
import dev.eof.control.objects.AttributeSet;
import dev.eof.control.save.SaveParts;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One call of {@code upsertAll}. It takes its rows a batch at a time, and the result is that of taking them one by one:
 * a row whose key has come before in its batch waits for a later round.
 */
final class BulkUpsert implements BulkChange {
    private static final int BATCH_SIZE = 2000;

    private final Entity entity;
    private final ValueMaps maps;
    private final RowRules rules;
    private final List<Attribute> key;
    private final int[] keyPositions;
    private final Iterator<? extends Map<String, ? extends @Nullable Object>> source;
    private final BatchReader<GivenValues> batches;
    private final List<GivenValues> first;
    private @Nullable UpsertRound lastRound;
    private long count;

    /** Reads the first batch, so that most bad input is refused before a transaction begins. */
    BulkUpsert(
            SaveParts parts,
            Entity entity,
            Iterator<? extends Map<String, ? extends @Nullable Object>> source,
            List<String> keys) {
        this.entity = entity;
        this.maps = new ValueMaps(parts, entity);
        this.rules = new RowRules(parts);
        this.key = uniqueKey(keys);
        this.keyPositions = Attribute.indexes(key);
        this.source = source;
        this.batches = new BatchReader<>(this::next, BATCH_SIZE, row -> BatchReader.weightOf(row.values()));
        this.first = batches.next();
    }

    private List<Attribute> uniqueKey(List<String> names) {
        List<Attribute> named = names.stream()
                .flatMap(name -> maps.attributesOf(name).stream())
                .map(attribute -> entity.attributes().get(attribute.index()))
                .distinct()
                .toList();
        List<List<Attribute>> unique = Stream.concat(Stream.of(entity.primaryKey()), entity.uniqueKeys().stream())
                .toList();
        if (!named.isEmpty()
                && (unique.stream().noneMatch(named::containsAll)
                        || !named.stream().allMatch(each -> each.type().isScalar()))) {
            throw new QueryException(
                    "upsertAll cannot match rows of " + entity + " by " + names + ", which the model does not"
                            + " declare unique. Use one of " + unique + ", or add it to the entity's \"unique\".");
        }
        return named.isEmpty() ? entity.primaryKey() : named;
    }

    private @Nullable GivenValues next() {
        if (!source.hasNext()) {
            return null;
        }
        Map<String, ? extends @Nullable Object> map = source.next();
        GivenValues row = maps.read(++count, Objects.requireNonNullElse(map, Map.<String, Object>of()));
        for (Attribute attribute : entity.attributes()) {
            Object value = row.values()[attribute.index()];
            if (value instanceof Increment) {
                throw rules.refusal(
                        entity, null, attribute.name(), row.place() + "a new row has nothing to add to; use updateAll");
            } else if (value == null && key.contains(attribute)) {
                throw rules.refusal(
                        entity,
                        null,
                        attribute.name(),
                        row.place() + "rows are matched by this key, so a value is required");
            }
        }
        // A null primary key is one that the store is to make.
        return absentKey(row)
                ? new GivenValues(row.number(), row.values(), row.given().minus(rules.layoutOf(entity).primaryKey))
                : row;
    }

    private boolean absentKey(GivenValues row) {
        int index = entity.primaryKey().get(0).index();
        return entity.primaryKey().size() == 1 && row.given().has(index) && row.values()[index] == null;
    }

    /** Whether every row that has been taken from the stream is still at hand. */
    @Override
    public boolean canStartOver() {
        return count == first.size();
    }

    @Override
    public boolean wasOvertaken() {
        return lastRound != null && lastRound.wasOvertaken();
    }

    @Override
    public long run(BulkWriter writer) {
        UpsertRound round = new UpsertRound(writer, entity, key);
        lastRound = round;
        for (List<GivenValues> batch = first; !batch.isEmpty(); batch = batches.next()) {
            for (List<GivenValues> waiting = batch; !waiting.isEmpty(); ) {
                Map<Tuple, GivenValues> now = new LinkedHashMap<>();
                List<GivenValues> later = new ArrayList<>();
                boolean keepsOrder = rowsDependOnOthers(waiting);
                for (GivenValues row : waiting) {
                    if ((keepsOrder && !later.isEmpty())
                            || now.putIfAbsent(Tuple.pick(row.values(), keyPositions), row) != null) {
                        later.add(row);
                    }
                }
                round.write(now, keepsOrder);
                waiting = later;
            }
        }
        return count;
    }

    /** Whether a row may refer to an earlier one, or take a unique value that an earlier one gives up. */
    private boolean rowsDependOnOthers(List<GivenValues> rows) {
        AttributeSet given =
                rows.stream().map(GivenValues::given).distinct().reduce(AttributeSet.NONE, AttributeSet::plus);
        AttributeSet changing = given.minus(AttributeSet.of(key));
        return entity.foreignKeys().stream()
                        .filter(each -> each.target().root() == entity.root())
                        .anyMatch(each ->
                                !given.and(AttributeSet.of(each.attributes())).isEmpty())
                || entity.uniqueKeys().stream()
                        .anyMatch(
                                unique -> !changing.and(AttributeSet.of(unique)).isEmpty());
    }
}
