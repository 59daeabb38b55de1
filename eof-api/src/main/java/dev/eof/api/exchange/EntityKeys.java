package dev.eof.api.exchange;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Key;
import dev.eof.api.Qualifier;
import dev.eof.api.StoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.Values;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Works with the keys inside snapshots, without making an object for each. */
public final class EntityKeys {
    private EntityKeys() {}

    /** Throws {@link StoreException} if part of the primary key in a snapshot is null. */
    public static void require(Entity entity, @Nullable Object[] values) {
        List<Attribute> key = entity.primaryKey();
        for (int i = 0; i < key.size(); i++) {
            int position = key.get(i).index();
            if (values[position] == null) {
                throw new StoreException("A row of " + entity.table() + " has no value for the primary key "
                        + key.get(i) + ". Mend the row, or correct the model.");
            }
        }
    }

    /** A fetch of the objects in which some attributes together have one of the given stored values. */
    public static FetchSpecification<EnterpriseObject> fetchOf(
            Entity entity, List<Attribute> columns, Collection<Tuple> keys) {
        if (columns.size() == 1) {
            List<@Nullable Object> values = new ArrayList<>(keys.size());
            keys.forEach(key -> values.add(key.get(0)));
            boolean one = values.size() == 1 && values.get(0) != null;
            return FetchSpecification.of(entity.name())
                    .where(new Qualifier.Comparison(
                            columns.get(0).name(),
                            one ? Qualifier.Operator.EQUAL : Qualifier.Operator.IN,
                            one ? values.get(0) : values));
        }
        return FetchSpecification.of(entity.name())
                .where(Qualifier.anyOf(keys.stream()
                        .map(key -> Qualifier.allOf(IntStream.range(0, key.size())
                                .mapToObj(i -> Key.of(columns.get(i).name()).eq(key.get(i)))
                                .toList()))
                        .toList()));
    }

    /** A hash code of the primary key in a snapshot. */
    public static int hash(Entity entity, @Nullable Object[] values) {
        int hash = 0;
        List<Attribute> key = entity.primaryKey();
        for (int i = 0; i < key.size(); i++) {
            int position = key.get(i).index();
            hash = hash * 92_821 + Values.hash(values[position]);
        }
        return hash;
    }

    /** Whether two snapshots have the same primary key. */
    public static boolean same(Entity entity, @Nullable Object[] a, @Nullable Object[] b) {
        List<Attribute> key = entity.primaryKey();
        for (int i = 0; i < key.size(); i++) {
            int position = key.get(i).index();
            if (!Values.equal(a[position], b[position])) {
                return false;
            }
        }
        return true;
    }
}
