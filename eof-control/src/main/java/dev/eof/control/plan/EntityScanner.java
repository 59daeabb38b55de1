package dev.eof.control.plan;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Query;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the rows that match a condition whose joins may still cross stores, for the steps within a plan. */
final class EntityScanner {
    private final QualifierResolver resolver;
    private final JoinPlanner joins;
    private final EntityReader reader;

    EntityScanner(QualifierResolver resolver, JoinPlanner joins, EntityReader reader) {
        this.resolver = resolver;
        this.joins = joins;
        this.reader = reader;
    }

    /** Reads some attributes of the matching rows that belong to just this concrete entity. */
    Cursor<@Nullable Object[]> scanEntity(Entity entity, List<Attribute> columns, Condition condition) {
        return reader.read(queryOf(entity, columns, condition));
    }

    /** Reads some attributes of the matching rows in an entity's main table, whichever entity they belong to. */
    Cursor<@Nullable Object[]> scanTable(Entity entity, List<Attribute> columns, Condition condition) {
        return reader.read(Query.of(entity.table(), columns, joins.localize(entity.table(), condition)));
    }

    /** A scanner that sees the rows which restrictions hide too. */
    EntityScanner unrestricted() {
        return new EntityScanner(resolver.unrestricted(), joins, reader);
    }

    /** Runs a local query. */
    Cursor<@Nullable Object[]> read(Query query) {
        return reader.read(query);
    }

    /** What the visible rows of a concrete entity match, apart from having a visible owner. */
    Condition restrictionOf(Entity entity) {
        return resolver.restrictionOf(entity);
    }

    /** The local query that {@link #scanEntity} would run. */
    Query queryOf(Entity entity, List<Attribute> columns, Condition condition) {
        Condition whole = Condition.and(List.of(condition, resolver.membership(entity)));
        return Query.of(entity.table(), columns, joins.localize(entity.table(), whole));
    }
}
