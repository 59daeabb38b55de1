package dev.eof.control;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.GlobalID;
import dev.eof.api.QueryException;
import dev.eof.api.exchange.EntityKeys;
import dev.eof.api.model.Entity;
import dev.eof.api.value.Tuple;
import dev.eof.control.loading.Selection;
import dev.eof.control.plan.PageKeys;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Makes a context's pages. The planner finds a page's keys, and an ordinary fetch of those keys gives the objects, so
 * that delegates, locks and prefetches work as they do in any fetch.
 */
final class Pages {
    private Pages() {}

    static <T extends EnterpriseObject> Page<T> fetch(
            EditingContext context,
            ContextParts parts,
            FetchSpecification<T> specification,
            int size,
            @Nullable String cursor) {
        requirePageable(specification, size);
        Entity entity = context.coordinator().modelGroup().entity(specification.entityName());
        PageKeys keys = parts.session.planner().page(specification, size, cursor);
        List<Tuple> wanted = keys.rows().stream()
                .map(id -> Tuple.of(id.keyValues().toArray()))
                .toList();
        Map<GlobalID, T> fetched = new HashMap<>();
        context.fetch(specification
                        .orderBy()
                        .where(EntityKeys.fetchOf(entity, entity.primaryKey(), wanted)
                                .qualifier()))
                .forEach(object -> fetched.put(object.globalID(), object));
        List<T> objects =
                keys.rows().stream().map(fetched::get).filter(Objects::nonNull).toList();
        Selection selection = Selection.of(entity, specification);
        objects.forEach(object -> selection.markRead(parts.scope.managed(object)));
        return new Page<>(objects, keys.previousCursor(), keys.nextCursor(), () -> context.count(specification));
    }

    private static void requirePageable(FetchSpecification<?> specification, int size) {
        String page = "A page of " + specification.entityName();
        if (size < 1) {
            throw new QueryException(page + " needs a size of at least 1, not " + size + ".");
        }
        if (specification.limit().isPresent() || specification.offset() > 0) {
            throw new QueryException(page
                    + " cannot have a limit or an offset, since its size and cursor take their place. Leave them out.");
        }
        if (specification.command().isPresent()) {
            throw new QueryException(page + " cannot come from a command. Use a qualifier, or page in the command.");
        }
        if (specification.rawRowKeyPaths().isPresent()) {
            throw new QueryException(page + " holds objects, not raw rows. For those, use a limit and an offset.");
        }
    }
}
