package dev.eof.control.objects;

import static java.util.Objects.requireNonNull;

import dev.eof.api.exchange.EmbeddedLayout;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.Entity;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.Values;
import java.math.BigDecimal;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The objects that the outermost context has made of one owner's field. It is their source, as a snapshot is that of other
 * objects. It stays on the value that their edits started from, even if the owner takes a newer row.
 */
public final class Projection {
    /** Positions are ints, so a rank from here on follows every stored one. */
    private static final AtomicLong SERIALS = new AtomicLong(1L << Integer.SIZE);

    public final ManagedObject owner;
    public final EmbeddedLayout layout;

    /** The owner's row when this was last compared with it; null if it had none. */
    private @Nullable Object @Nullable [] ownerRow;

    private @Nullable Object stored;
    private List<ManagedObject> members = List.of();

    /** The members by their declared keys, from the first question about one on. */
    private @Nullable Map<Tuple, ManagedObject> byKey;

    /** How the members relate to the value of the field that was last compared, since each of them may ask in turn. */
    private @Nullable Comparison comparison;

    private static final class Comparison {
        final List<?> elements;
        final boolean agrees;

        @Nullable
        IdentityHashMap<ManagedObject, Integer> positions;

        Comparison(List<?> elements, boolean agrees) {
            this.elements = elements;
            this.agrees = agrees;
        }
    }

    public Projection(ManagedObject owner, EmbeddedLayout layout) {
        this.owner = owner;
        this.layout = layout;
        owner.attach(layout.embedding, this);
    }

    /** Null if nobody has asked for the objects yet. */
    public static @Nullable Projection of(ManagedObject owner, Embedding embedding) {
        return (Projection) owner.attached(embedding);
    }

    public static String newIdentity() {
        return String.valueOf(SERIALS.incrementAndGet());
    }

    /** A rank above all earlier ones. */
    public static BigDecimal rankAtTheEnd() {
        return BigDecimal.valueOf(SERIALS.incrementAndGet());
    }

    /** The order of one owner's objects. Two contexts can give the same rank, and the older object then comes first. */
    public static Comparator<ManagedObject> byRank(EmbeddedLayout layout) {
        return Comparator.<ManagedObject, BigDecimal>comparing(
                        each -> (BigDecimal) requireNonNull(each.values()[layout.rank]))
                .thenComparing(each -> (String) requireNonNull(each.values()[layout.identity]));
    }

    /** The value of the field that the objects' rows were made of. */
    public @Nullable Object stored() {
        return stored;
    }

    /** The object for each element of {@link #stored}. One that has since been given another source is no member. */
    public List<ManagedObject> members() {
        return members;
    }

    public boolean has(ManagedObject member) {
        return member.projection() == this && member.isStored();
    }

    public void set(
            @Nullable Object @Nullable [] newOwnerRow, @Nullable Object newStored, List<ManagedObject> newMembers) {
        ownerRow = newOwnerRow;
        stored = newStored;
        members = newMembers;
        byKey = null;
        comparison = null;
    }

    public boolean wasMadeOf(@Nullable Object @Nullable [] row) {
        return ownerRow == row;
    }

    /** Whether one of the owner's rows has the field as this has it. No row is like an empty field. */
    public boolean agreesWith(@Nullable Object @Nullable [] row) {
        return compare(EmbeddedLayout.elementsOf(row == null ? null : layout.storedIn(row))).agrees;
    }

    /** Which of some other elements is a member, or -1. The supplier gives each element's position here, or -1. */
    public int positionAmong(ManagedObject member, List<?> elements, Supplier<int[]> alignment) {
        Comparison compared = compare(elements);
        if (compared.positions == null) {
            int[] origins = alignment.get();
            compared.positions = new IdentityHashMap<>();
            for (int i = 0; i < origins.length; i++) {
                if (origins[i] >= 0) {
                    compared.positions.put(members.get(origins[i]), i);
                }
            }
        }
        return compared.positions.getOrDefault(member, -1);
    }

    private Comparison compare(List<?> elements) {
        if (comparison == null || comparison.elements != elements) {
            comparison = new Comparison(elements, Values.equal(EmbeddedLayout.elementsOf(stored), elements));
        }
        return comparison;
    }

    boolean isUpToDate() {
        return owner.isUpToDate() && ownerRow == owner.rowIfStored();
    }

    /** The member whose row has the same primary key as a row of its own entity, or of one that is embedded further down. */
    public @Nullable ManagedObject memberAt(Entity entity, @Nullable Object[] row) {
        int from = layout.embedding.owner().primaryKey().size();
        if (layout.embedding.key().isEmpty()) {
            return row[entity.primaryKey().get(from).index()] instanceof Integer position
                            && position >= 0
                            && position < members.size()
                            && has(members.get(position))
                    ? members.get(position)
                    : null;
        }
        if (byKey == null) {
            byKey = new HashMap<>();
            for (ManagedObject member : members) {
                if (member.isStored()) {
                    byKey.put(declaredKeyIn(layout.entity, member.row()), member);
                }
            }
        }
        ManagedObject member = byKey.get(declaredKeyIn(entity, row));
        return member != null && has(member) ? member : null;
    }

    private Tuple declaredKeyIn(Entity entity, @Nullable Object[] row) {
        List<Attribute> parts = entity.primaryKey()
                .subList(
                        layout.embedding.owner().primaryKey().size(),
                        layout.entity.primaryKey().size());
        return Tuple.of(parts.stream().map(part -> row[part.index()]).toArray());
    }
}
