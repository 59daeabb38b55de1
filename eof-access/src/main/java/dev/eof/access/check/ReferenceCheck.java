package dev.eof.access.check;

import static java.util.Objects.requireNonNull;

import dev.eof.access.support.ForbiddingRows;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Looks up what one foreign key refers to, a batch of rows at a time. */
final class ReferenceCheck {
    private static final int EXAMPLES = 5;

    private final ForeignKey key;
    private final StoredRows rows;
    private final List<String> examples = new ArrayList<>();
    private long count;

    ReferenceCheck(ForeignKey key, StoredRows rows) {
        this.key = key;
        this.rows = rows;
    }

    /** How many references lead nowhere, and the first few. */
    Optional<String> dangling() {
        Entity holder = key.holder();
        rows.forEachBatch(holder, key.attributes(), this::check);
        String names = key.attributes().stream().map(Attribute::name).collect(Collectors.joining(","));
        return count == 0
                ? Optional.empty()
                : Optional.of(
                        holder + "." + names + ": " + count + (count == 1 ? " reference leads" : " references lead")
                                + " to no " + key.target() + ": " + String.join("; ", examples)
                                + (count > examples.size() ? "; ..." : "."));
    }

    private void check(List<@Nullable Object[]> holders) {
        Set<Tuple> missing = new HashSet<>();
        holders.forEach(holder -> missing.addAll(key.keysIn(holder)));
        if (key.target().embedding().isEmpty()) {
            removeFound(missing);
        } else if (!missing.isEmpty()) {
            rows.forEachBatch(
                    key.target(),
                    key.targetAttributes(),
                    targets -> targets.forEach(target -> missing.remove(key.keyOf(target))));
        }
        for (@Nullable Object[] holder : holders) {
            for (Tuple reference : key.keysIn(holder)) {
                if (missing.contains(reference) && count++ < EXAMPLES) {
                    examples.add(nameOf(holder) + " has " + shown(reference));
                }
            }
        }
    }

    private void removeFound(Set<Tuple> missing) {
        for (Query query : EntityQueries.ofFamily(key.target(), key.targetAttributes())) {
            Set<Tuple> keys = new HashSet<>();
            missing.forEach(wanted -> asTargetKey(wanted).ifPresent(keys::add));
            if (!keys.isEmpty()) {
                Condition among = Condition.and(List.of(query.condition(), new Condition.In(query.columns(), keys)));
                try (Cursor<@Nullable Object[]> found = rows.select(query.withCondition(among))) {
                    for (@Nullable Object[] row = found.next(); row != null; row = found.next()) {
                        missing.remove(Tuple.of(row));
                    }
                }
            }
        }
    }

    /** An embedded object is called by the stored row that holds it, with whose key its own begins. */
    private String nameOf(@Nullable Object[] holder) {
        Entity entity = key.holder();
        Entity stored = entity.embedding().map(Embedding::outermost).orElse(entity);
        Object[] parts = Arrays.copyOf(
                entity.keyOf(holder).toList().toArray(), stored.primaryKey().size());
        return stored + " " + shown(Tuple.of(parts));
    }

    /** Converts a reference to the types of the target's key. It is empty if no target can have it, such as a long beside int keys. */
    private Optional<Tuple> asTargetKey(Tuple reference) {
        try {
            return Optional.of(Tuple.of(IntStream.range(0, reference.size())
                    .mapToObj(i -> key.targetAttributes().get(i).type().convert(requireNonNull(reference.get(i))))
                    .toArray()));
        } catch (IllegalArgumentException e) {
            return Optional.empty();
        }
    }

    private static String shown(Tuple values) {
        return ForbiddingRows.shown(values.toList());
    }
}
