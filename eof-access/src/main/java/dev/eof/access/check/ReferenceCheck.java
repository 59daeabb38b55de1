package dev.eof.access.check;

import static java.util.Objects.requireNonNull;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.rows.RowReader;
import dev.eof.access.support.CursorBatches;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Looks up what one foreign key refers to, a batch of rows at a time. */
final class ReferenceCheck {
    private static final int BATCH = 10_000;
    private static final int EXAMPLES = 5;
    private static final int LONGEST_SHOWN = 80;

    private final ForeignKey key;
    private final Function<Entity, Adaptor> stores;
    private final List<String> examples = new ArrayList<>();
    private long count;

    ReferenceCheck(ForeignKey key, Function<Entity, Adaptor> stores) {
        this.key = key;
        this.stores = stores;
    }

    /** How many references lead nowhere, and the first few. */
    Optional<String> dangling() {
        Entity holder = key.holder();
        List<Attribute> columns = Stream.concat(holder.primaryKey().stream(), key.attributes().stream())
                .distinct()
                .toList();
        for (Query query : EntityQueries.ofFamily(holder, columns)) {
            try (Cursor<@Nullable Object[]> rows = select(query).map(row -> holder.snapshotOf(columns, row))) {
                CursorBatches.forEach(rows, BATCH, this::check);
            }
        }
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
        for (Query query : EntityQueries.ofFamily(key.target(), key.targetAttributes())) {
            Set<Tuple> keys = new HashSet<>();
            missing.forEach(wanted -> asTargetKey(wanted).ifPresent(keys::add));
            if (!keys.isEmpty()) {
                Condition among = Condition.and(List.of(query.condition(), new Condition.In(query.columns(), keys)));
                try (Cursor<@Nullable Object[]> found = select(query.withCondition(among))) {
                    for (@Nullable Object[] row = found.next(); row != null; row = found.next()) {
                        missing.remove(Tuple.of(row));
                    }
                }
            }
        }
        for (@Nullable Object[] holder : holders) {
            for (Tuple reference : key.keysIn(holder)) {
                if (missing.contains(reference) && count++ < EXAMPLES) {
                    examples.add(key.holder() + " " + shown(key.holder().keyOf(holder)) + " has " + shown(reference));
                }
            }
        }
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

    private Cursor<@Nullable Object[]> select(Query query) {
        Adaptor adaptor = stores.apply(query.table().entity());
        AdaptorChannel channel = adaptor.openChannel();
        try {
            return new RowReader(adaptor).select(channel, query).onClose(channel::close);
        } catch (RuntimeException e) {
            channel.close();
            throw e;
        }
    }

    private static String shown(Tuple values) {
        String text = values.toList().stream()
                .map(value -> value == null ? "null" : ValueType.format(value))
                .collect(Collectors.joining(","))
                .replaceAll("\\p{Cc}", "?");
        return text.length() > LONGEST_SHOWN ? text.substring(0, LONGEST_SHOWN) + "..." : text;
    }
}
