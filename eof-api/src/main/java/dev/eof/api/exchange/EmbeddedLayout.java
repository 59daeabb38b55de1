package dev.eof.api.exchange;

import dev.eof.api.GlobalID;
import dev.eof.api.StoreException;
import dev.eof.api.internal.EmbeddedNames;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * Lays out the elements of an owner's field as rows of their embedded entity, and back. After its declared attributes,
 * such a row has synthetic ones that make it look like any other. Immutable.
 */
public final class EmbeddedLayout {
    public final Embedding embedding;
    public final Entity entity;

    /** Leads to the owner: to its primary key, or to its {@link #identity} if it is embedded too. */
    public final ForeignKey ownerKey;

    /** The index of the text that tells one object from all others. A query derives it from the primary key, and a context counts. */
    public final int identity;

    /** The index of the decimal by which an owner's objects are ordered. */
    public final int rank;

    /** The index of the element as it is stored, with the fields that the model lacks. */
    public final int element;

    /** The index of the owner's row, which only the rows of a query have. */
    public final int home;

    private final int[] declaredKey;
    private final List<Attribute> fields;
    private final List<Attribute> ownersPrimaryKey;

    public EmbeddedLayout(Embedding embedding) {
        this.embedding = embedding;
        this.entity = embedding.entity();
        this.ownerKey = embedding.relationship().foreignKey();
        this.identity = entity.attribute(EmbeddedNames.IDENTITY).index();
        this.rank = entity.attribute(EmbeddedNames.RANK).index();
        this.element = entity.attribute(EmbeddedNames.ELEMENT).index();
        this.home = entity.attribute(EmbeddedNames.HOME).index();
        Attribute field = embedding.field();
        this.fields = (field.type() == ValueType.LIST ? field.element() : field).fields();
        this.declaredKey = Attribute.indexes(embedding.key());
        this.ownersPrimaryKey = embedding.owner().primaryKey();
    }

    /** The attributes that an element holds, as the owner's field describes them. */
    public List<Attribute> fields() {
        return fields;
    }

    /** What the owner's field holds in one of its rows. */
    public @Nullable Object storedIn(@Nullable Object[] ownerRow) {
        return ownerRow[embedding.field().index()];
    }

    /** The elements in a value of the owner's field, each a map. */
    public static List<?> elementsOf(@Nullable Object stored) {
        return stored instanceof List<?> elements ? elements : stored == null ? List.of() : List.of(stored);
    }

    /** The row for the element at a position, with neither an {@link #identity} nor a {@link #home}. */
    public @Nullable Object[] rowOf(@Nullable Object[] ownerRow, int position, Object stored) {
        @Nullable Object[] row = new Object[entity.attributes().size()];
        Map<?, ?> values = (Map<?, ?>) stored;
        for (int i = 0; i < fields.size(); i++) {
            row[i] = values.get(fields.get(i).name());
        }
        List<Attribute> key = entity.primaryKey();
        for (int i = 0; i < ownersPrimaryKey.size(); i++) {
            row[key.get(i).index()] = ownerRow[ownersPrimaryKey.get(i).index()];
        }
        if (embedding.key().isEmpty()) {
            row[key.get(key.size() - 1).index()] = position;
        }
        for (int i = 0; i < ownerKey.attributes().size(); i++) {
            row[ownerKey.attributes().get(i).index()] =
                    ownerRow[ownerKey.targetAttributes().get(i).index()];
        }
        row[rank] = BigDecimal.valueOf(position);
        row[element] = stored;
        return row;
    }

    /**
     * The rows for all the elements in an owner's row, as {@link #rowOf} makes them.
     *
     * @throws StoreException if an element lacks or repeats the declared key
     */
    public List<@Nullable Object[]> rowsOf(@Nullable Object[] ownerRow) {
        List<?> elements = elementsOf(storedIn(ownerRow));
        List<@Nullable Object[]> rows = new ArrayList<>(elements.size());
        Set<Tuple> keys = new HashSet<>();
        for (Object stored : elements) {
            @Nullable Object[] row = rowOf(ownerRow, rows.size(), stored);
            rows.add(row);
            Tuple key = declaredKey.length == 0 ? null : Tuple.pick(row, declaredKey);
            if (key != null && (key.hasNull() || !keys.add(key))) {
                throw new StoreException("In " + embedding + " of " + nameOf(ownerRow)
                        + ", element " + rows.size() + (key.hasNull() ? " lacks" : " repeats") + " the primary key "
                        + embedding.key() + ". Mend the data, or declare no key.");
            }
        }
        return rows;
    }

    /** An owner that is embedded too is named with the stored row that holds it, with whose key its own begins. */
    private String nameOf(@Nullable Object[] ownerRow) {
        GlobalID owner = embedding.owner().globalIDForSnapshot(ownerRow);
        Entity stored = embedding.outermost();
        List<?> key = owner.keyValues().subList(0, stored.primaryKey().size());
        return stored == embedding.owner()
                ? owner.toString()
                : owner + " in " + GlobalID.of(stored.name(), Tuple.of(key.toArray()));
    }

    /** The {@link #identity} that a query gives a row. */
    public String identityByKey(@Nullable Object[] row) {
        StringJoiner text = new StringJoiner(" ");
        for (Attribute part : entity.primaryKey()) {
            Object value = row[part.index()];
            String spelled = value == null ? "" : ValueType.format(value);
            text.add(spelled.length() + ":" + spelled);
        }
        return text.toString();
    }

    /** The element for an object's values. Whatever its stored element has besides them stays. */
    public Map<String, Object> elementOf(@Nullable Object[] values) {
        Map<String, Object> made = new LinkedHashMap<>();
        if (values[element] instanceof Map<?, ?> stored) {
            stored.forEach((name, value) -> made.put((String) name, value));
        }
        for (int i = 0; i < fields.size(); i++) {
            Object value = values[i];
            made.compute(fields.get(i).name(), (name, old) -> value);
        }
        return Collections.unmodifiableMap(made);
    }
}
