package dev.eof.control.restriction;

import dev.eof.api.model.Entity;
import dev.eof.api.spi.Condition;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a context may see and write, as a condition on the main table of each concrete entity. The paths in a restriction
 * lead to all rows, hidden or not, so no restriction depends on another. Immutable.
 */
public final class Restrictions {
    /** Hides nothing. */
    public static final Restrictions NONE = new Restrictions(Map.of(), Map.of());

    private final Map<Entity, Condition> visible;
    private final Map<Entity, Condition> writable;

    private final @Nullable Restrictions opposite;

    private Restrictions(Map<Entity, Condition> visible, Map<Entity, Condition> writable) {
        this(visible, writable, null);
    }

    private Restrictions(
            Map<Entity, Condition> visible, Map<Entity, Condition> writable, @Nullable Restrictions opposite) {
        this.opposite = opposite;
        this.visible = visible;
        this.writable = writable;
    }

    /**
     * These restrictions and one more, which has a condition for each concrete entity that it covers.
     *
     * @param guardsWrites false if it only hides
     */
    public Restrictions plus(Map<Entity, Condition> conditions, boolean guardsWrites) {
        return new Restrictions(merged(visible, conditions), guardsWrites ? merged(writable, conditions) : writable);
    }

    private static Map<Entity, Condition> merged(Map<Entity, Condition> first, Map<Entity, Condition> second) {
        Map<Entity, Condition> all = new HashMap<>(first);
        second.forEach((entity, condition) -> all.merge(entity, condition, Restrictions::both));
        return Map.copyOf(all);
    }

    private static Condition both(Condition first, Condition second) {
        return Condition.and(List.of(first, second));
    }

    public boolean isEmpty() {
        return visible.isEmpty();
    }

    /** The concrete entities that have a restriction of their own. */
    public Set<Entity> entities() {
        return visible.keySet();
    }

    /** Whether some rows of an entity or of its sub-entities may be hidden. */
    public boolean hidesSomeOf(Entity entity) {
        return !visible.isEmpty() && entity.concreteEntities().stream().anyMatch(this::hidesRowsOf);
    }

    /** The same for just one concrete entity. Embedded objects are hidden with their owners. */
    public boolean hidesRowsOf(Entity entity) {
        return visible.containsKey(entity)
                || entity.embedding()
                        .filter(embedding -> hidesSomeOf(embedding.owner()))
                        .isPresent();
    }

    /** What the visible rows of a concrete entity match. Its joins may cross stores. */
    public Condition conditionOf(Entity entity) {
        return visible.getOrDefault(entity, Condition.always());
    }

    /** The same as a condition on whole rows. */
    public RowCondition rowConditionOf(Entity entity) {
        return RowCondition.of(entity, conditionOf(entity));
    }

    /** Shows, of the restricted entities, just the rows that these restrictions hide. */
    public Restrictions complement() {
        Map<Entity, Condition> hidden = new HashMap<>(visible);
        hidden.replaceAll((entity, condition) -> condition.not());
        return new Restrictions(hidden, Map.of(), this);
    }

    /** The restrictions of which these are the {@link #complement}, or null. */
    public @Nullable Restrictions opposite() {
        return opposite;
    }

    /** Hides just the rows that are hidden and may be written all the same, which are those that delete rules reach. */
    public Restrictions onlyHiding() {
        Map<Entity, Condition> shown = new HashMap<>();
        visible.forEach((entity, condition) -> {
            Condition inside = writable.getOrDefault(entity, Condition.always());
            if (!inside.equals(condition)) {
                shown.put(entity, Condition.or(List.of(condition, inside.not())));
            }
        });
        return new Restrictions(shown, Map.of());
    }

    /** Those of the restrictions that hold for writes too. What they hide may be neither changed nor referred to. */
    public Restrictions onWrites() {
        return writable.isEmpty() ? NONE : new Restrictions(writable, writable);
    }
}
