package dev.eof.control.plan;

import dev.eof.api.StoreException;
import dev.eof.api.exchange.EmbeddedLayout;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.Entity;
import dev.eof.api.value.Tuple;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes the rows of an embedded entity out of its owner's rows, which are laid out as snapshots. */
final class Unwinder {
    private final EmbeddedLayout layout;
    private final int[] declaredKey;
    private final boolean identifies;

    /** It gives the rows an identity only if that is among the wanted attributes, or if nested objects refer to it. */
    Unwinder(Embedding embedding, Collection<Attribute> wanted) {
        this.layout = new EmbeddedLayout(embedding);
        this.declaredKey = Attribute.indexes(embedding.key());
        this.identifies = !layout.entity.embeddings().isEmpty()
                || wanted.contains(layout.entity.attributes().get(layout.identity));
    }

    /** The attributes that a row of a concrete owner needs: its field, its key, and those of the wanted ones that are not its objects'. */
    static List<Attribute> columnsFor(Entity owner, Embedding embedding, Collection<Attribute> wanted) {
        List<Attribute> declared = embedding.owner().attributes();
        return Stream.of(owner.primaryKey(), List.of(embedding.field()), wanted)
                .flatMap(Collection::stream)
                .filter(each -> !embedding.entity().attributes().contains(each))
                .map(each -> declared.contains(each) ? owner.attributes().get(each.index()) : each)
                .distinct()
                .toList();
    }

    /** Gives the rows in their stored order. Throws {@link StoreException} if one lacks its declared key or repeats another's. */
    List<@Nullable Object[]> rowsOf(@Nullable Object[] ownerRow) {
        List<?> elements = EmbeddedLayout.elementsOf(layout.storedIn(ownerRow));
        List<@Nullable Object[]> rows = new ArrayList<>(elements.size());
        for (Object element : elements) {
            @Nullable Object[] row = layout.rowOf(ownerRow, rows.size(), element);
            row[layout.home] = ownerRow;
            if (identifies) {
                row[layout.identity] = layout.identityByKey(row);
            }
            rows.add(row);
        }
        if (declaredKey.length > 0) {
            requireKeys(ownerRow, rows);
        }
        return rows;
    }

    private void requireKeys(@Nullable Object[] ownerRow, List<@Nullable Object[]> rows) {
        Set<Tuple> seen = new HashSet<>();
        for (@Nullable Object[] row : rows) {
            Tuple key = Tuple.pick(row, declaredKey);
            if (key.hasNull() || !seen.add(key)) {
                Embedding embedding = layout.embedding;
                throw new StoreException(embedding + " of " + embedding.owner().globalIDForSnapshot(ownerRow)
                        + " holds "
                        + (key.hasNull() ? "an element without" : "two elements with the same") + " primary key "
                        + embedding.key() + ". Correct the stored field, or take the \"primaryKey\" out of the model.");
            }
        }
    }
}
