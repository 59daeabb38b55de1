package dev.eof.access.introspection;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.ColumnDescription;
import dev.eof.access.naming.Spellings;
import dev.eof.access.rows.RowReader;
import dev.eof.access.support.KeyRule;
import dev.eof.api.StoreException;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Chooses a key for a view or table that has none, from its first rows. */
final class KeyGuess {
    private static final int SAMPLE = 10_000;

    private KeyGuess() {}

    /** Gives the draft a key if it can, and says what was done. */
    static String apply(Draft draft, Adaptor adaptor, ConnectionSettings connection) {
        List<String> scalars = draft.table.columns().stream()
                .filter(column -> !column.isList() && column.type().isScalar() && column.type() != ValueType.BYTES)
                .map(ColumnDescription::name)
                .toList();
        String subject = draft.table.name() + " has no primary key";
        try {
            draft.assumeKey(
                    scalars.isEmpty() ? scalars : choose(draft, scalars, sample(draft, scalars, adaptor, connection)));
        } catch (StoreException e) {
            return subject + " and is left out, since its rows cannot be read: " + e.getMessage();
        }
        return draft.hasKey()
                ? subject + ". It is read-only, with the key " + draft.keyAttributes()
                        + ", guessed from its first rows. Rows that share a key are one object, so check it."
                : subject + " and no column without nulls, so it is left out.";
    }

    /** Reads the first rows, and returns the values of each column. */
    private static List<List<Tuple>> sample(
            Draft draft, List<String> columns, Adaptor adaptor, ConnectionSettings connection) {
        Draft trial = new Draft(draft.name, draft.table);
        trial.assumeKey(columns);
        Entity entity = ModelGroup.of(List.of(Draft.document("sample", connection, List.of(trial))))
                .entity(trial.name);
        Query query = Query.of(entity.table(), entity.primaryKey(), Condition.always());
        try (AdaptorChannel channel = adaptor.openChannel()) {
            List<@Nullable Object[]> rows = new RowReader(adaptor)
                    .select(channel, query.withPage(0, SAMPLE))
                    .toList();
            return IntStream.range(0, columns.size())
                    .mapToObj(i -> rows.stream()
                            .map(row -> Tuple.pick(row, new int[] {i}))
                            .toList())
                    .toList();
        }
    }

    /** Where no single column will do, the key is every column without nulls: more columns than needed merge no rows. */
    private static List<String> choose(Draft draft, List<String> columns, List<List<Tuple>> values) {
        List<Integer> withoutNulls = IntStream.range(0, columns.size())
                .filter(i -> values.get(i).stream().noneMatch(Tuple::hasNull))
                .boxed()
                .toList();
        Optional<Integer> single = KeyRule.choose(
                withoutNulls,
                KeyRule.RowsSeen.SAMPLE,
                i -> draft.table.name().suggestsKey(columns.get(i))
                        || (i == 0 && Spellings.lowerCamel(columns.get(i)).endsWith("Id")),
                i -> Set.copyOf(values.get(i)).size() == values.get(i).size());
        return single.map(List::of).orElse(withoutNulls).stream()
                .map(columns::get)
                .toList();
    }
}
