package dev.eof.control.plan;

import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.QueryException;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.Condition;
import dev.eof.control.restriction.Restrictions;
import java.util.HashMap;
import java.util.Map;

/** Turns the qualifier of a restriction into conditions, once, and without asking any store. */
public final class RestrictionResolver {
    private RestrictionResolver() {}

    /**
     * Gives a condition on the main table of each concrete entity at or below one. Its paths lead to all rows.
     *
     * @throws QueryException if the qualifier does not fit the entity, or has a variable without a value
     */
    public static Map<Entity, Condition> resolve(Entity entity, Qualifier qualifier) {
        Qualifier bound = FetchSpecification.of(entity.name()).where(qualifier).boundQualifier();
        QualifierResolver resolver = new QualifierResolver(Restrictions.NONE, (owner, scope, left, operator, right) -> {
            throw new QueryException("A restriction of " + entity + " can compare two keys only if both are plain "
                    + "columns of one table, which " + left + " and " + right + " are not. Compare each with a value.");
        });
        Map<Entity, Condition> conditions = new HashMap<>();
        entity.concreteEntities()
                .forEach(kind -> conditions.put(kind, resolver.resolveAmong(kind, bound, Condition.always())));
        return conditions;
    }
}
