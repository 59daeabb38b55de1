package dev.eof.access.introspection;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.ColumnDescription;
import dev.eof.access.naming.Spellings;
import dev.eof.access.rows.RowReader;
import dev.eof.api.StoreException;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.List;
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
                ? subject + ". It is read-only, with the key " + draft.toMap().get("primaryKey")
                        + ", guessed from its first rows. Rows that share a key are one object, so check it."
                : subject + " and no column without nulls, so it is left out.";
    }

    /** The values of each column. */
    private static List<List<Tuple>> sample(
            Draft draft, List<String> columns, Adaptor adaptor, ConnectionSettings connection) {
        Draft trial = new Draft(draft.name, draft.table);
        trial.assumeKey(columns);
        Entity entity = ModelGroup.of(List.of(Nodes.document("sample", connection, List.of(trial.toMap()))))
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

    /** One column will do only if its name says so too; more columns than needed merge no rows. */
    private static List<String> choose(Draft draft, List<String> columns, List<List<Tuple>> values) {
        List<String> withoutNulls = new ArrayList<>();
        for (int i = 0; i < columns.size(); i++) {
            String column = columns.get(i);
            if (values.get(i).stream().noneMatch(Tuple::hasNull)) {
                boolean named = draft.table.name().suggestsKey(column)
                        || (i == 0 && Spellings.lowerCamel(column).endsWith("Id"));
                if (named && Set.copyOf(values.get(i)).size() == values.get(i).size()) {
                    return List.of(column);
                }
                withoutNulls.add(column);
            }
        }
        return withoutNulls;
    }
}
