package dev.eof.control.plan;

import dev.eof.api.StoreException;
import dev.eof.api.exchange.EmbeddedLayout;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.Entity;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes the rows of an embedded entity out of its owner's rows, which are laid out as snapshots. */
final class Unwinder {
    private final EmbeddedLayout layout;
    private final boolean identifies;

    /** It gives the rows an identity only if that is among the wanted attributes, or if nested objects refer to it. */
    Unwinder(Embedding embedding, Collection<Attribute> wanted) {
        this.layout = new EmbeddedLayout(embedding);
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
        List<@Nullable Object[]> rows = layout.rowsOf(ownerRow);
        for (@Nullable Object[] row : rows) {
            row[layout.home] = ownerRow;
            if (identifies) {
                row[layout.identity] = layout.identityByKey(row);
            }
        }
        return rows;
    }
}
