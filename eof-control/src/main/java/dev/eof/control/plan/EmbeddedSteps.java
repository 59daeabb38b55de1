package dev.eof.control.plan;

import static java.util.Objects.requireNonNull;

import dev.eof.api.exchange.EmbeddedLayout;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Property;
import dev.eof.api.model.Relationship;
import dev.eof.control.plan.RelatedRows.Reached;
import dev.eof.control.restriction.RowCondition;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Takes the steps between owners and their embedded objects in the rows at hand: down into the field, and up to the home. */
final class EmbeddedSteps {
    private final EntityScanner scanner;

    EmbeddedSteps(EntityScanner scanner) {
        this.scanner = scanner;
    }

    /** Whether it is a relationship between an owner and its embedded objects, in either direction. */
    static boolean isOne(@Nullable Property step) {
        return step instanceof Relationship relationship
                && !relationship.isFlattened()
                && relationship.foreignKey().isEmbedding();
    }

    static boolean leadsUp(@Nullable Property step) {
        return isOne(step) && ((Relationship) requireNonNull(step)).sourceHoldsKey();
    }

    /** The relationship from embedded objects to their owner. */
    static Relationship up(Embedding embedding) {
        return embedding.relationship().foreignKey().relationships().stream()
                .filter(Relationship::sourceHoldsKey)
                .findFirst()
                .orElseThrow();
    }

    static Embedding embeddingOf(Relationship step) {
        return step.foreignKey().holder().embedding().orElseThrow();
    }

    /**
     * What a row of a concrete entity needs for a step and for all that follows it. That includes the attributes which are
     * wanted of its owners.
     */
    static List<Attribute> columnsFor(Entity entity, Relationship step, Function<Entity, List<Attribute>> beyond) {
        Embedding embedding = embeddingOf(step);
        return leadsUp(step)
                ? beyond.apply(embedding.owner())
                : Unwinder.columnsFor(entity, embedding, beyond.apply(embedding.entity()));
    }

    Reached reach(List<@Nullable Object[]> rows, Relationship step) {
        return leadsUp(step) ? owners(rows, embeddingOf(step)) : members(rows, embeddingOf(step));
    }

    /** The owner of a visible object is visible. */
    private static Reached owners(List<@Nullable Object[]> rows, Embedding embedding) {
        int home = new EmbeddedLayout(embedding).home;
        List<@Nullable Object[]> owners = new ArrayList<>();
        IdentityHashMap<Object, List<Integer>> known = new IdentityHashMap<>();
        List<List<Integer>> places = new ArrayList<>(rows.size());
        for (@Nullable Object[] row : rows) {
            places.add(known.computeIfAbsent(requireNonNull(row[home]), owner -> {
                owners.add((@Nullable Object[]) owner);
                return List.of(owners.size() - 1);
            }));
        }
        return new Reached(owners, places);
    }

    private Reached members(List<@Nullable Object[]> rows, Embedding embedding) {
        Unwinder unwinder = new Unwinder(embedding, List.of());
        // A restriction of an embedded entity has no paths.
        Predicate<@Nullable Object[]> isVisible = RowCondition.of(
                        embedding.entity(), scanner.restrictionOf(embedding.entity()))
                .testByRow();
        List<@Nullable Object[]> members = new ArrayList<>();
        List<List<Integer>> places = new ArrayList<>(rows.size());
        for (@Nullable Object[] row : rows) {
            List<Integer> own = new ArrayList<>();
            for (@Nullable Object[] member : unwinder.rowsOf(row)) {
                if (isVisible.test(member)) {
                    own.add(members.size());
                    members.add(member);
                }
            }
            places.add(own);
        }
        return new Reached(members, places);
    }
}
