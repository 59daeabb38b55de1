package dev.eof.control.bulk;

import dev.eof.api.exchange.EmbeddedLayout;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.Entity;
import dev.eof.api.value.Tuple;
import dev.eof.control.objects.IdentityMap;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Remembers which elements a bulk change has left in the fields of loaded homes, since their values may not tell. */
final class Survivors {
    private record Field(Embedding embedding, Tuple ownerKey) {}

    private final IdentityMap identities;
    private final Map<Field, int[]> positions = new HashMap<>();

    Survivors(IdentityMap identities) {
        this.identities = identities;
    }

    boolean watches(Entity kind, @Nullable Object[] home) {
        return !kind.embeddings().isEmpty() && identities.find(kind, home) != null;
    }

    void note(Embedding embedding, @Nullable Object[] owner, int[] formerPositions) {
        positions.put(new Field(embedding, embedding.owner().keyOf(owner)), formerPositions);
    }

    /** The former positions of the elements that are left in a field, given its owner's former row. */
    int[] in(Embedding embedding, @Nullable Object[] owner) {
        int[] left = positions.get(new Field(embedding, embedding.owner().keyOf(owner)));
        int all = EmbeddedLayout.elementsOf(owner[embedding.field().index()]).size();
        return left != null ? left : IntStream.range(0, all).toArray();
    }
}
