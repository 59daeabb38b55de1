package dev.eof.conformance.restrictions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.DatabaseChannel;
import dev.eof.access.DatabaseContext;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.control.DatabaseDataSource;
import dev.eof.control.DisplayGroup;
import dev.eof.control.EditingContext;
import dev.eof.control.Page;
import java.util.ArrayList;
import java.util.List;

/** Gathers all the objects of a fetch by the ways that deliver them in parts. */
final class Deliveries {
    private Deliveries() {}

    static DatabaseContext databaseOf(EditingContext context, String entity) {
        return DatabaseContext.of(
                context.coordinator(),
                context.coordinator().modelGroup().entity(entity).model().name());
    }

    static List<EnterpriseObject> pages(EditingContext context, FetchSpecification<EnterpriseObject> all) {
        Page<EnterpriseObject> page = context.page(all, 3, null);
        List<EnterpriseObject> objects = new ArrayList<>(page.objects());
        while (page.nextCursor().isPresent()) {
            page = context.page(all, 3, page.nextCursor().get());
            objects.addAll(page.objects());
        }
        assertThat(page.total()).isEqualTo(objects.size());
        return objects;
    }

    static List<EnterpriseObject> displayed(EditingContext context, FetchSpecification<EnterpriseObject> all) {
        DisplayGroup<EnterpriseObject> group = new DisplayGroup<>(DatabaseDataSource.of(context, all));
        group.setNumberOfObjectsPerBatch(100);
        group.fetch();
        return group.displayedObjects();
    }

    static List<EnterpriseObject> fromChannel(EditingContext context, FetchSpecification<EnterpriseObject> all) {
        DatabaseContext database = databaseOf(context, all.entityName());
        List<EnterpriseObject> objects = new ArrayList<>();
        database.beginTransaction();
        try (DatabaseChannel channel = new DatabaseChannel(database)) {
            channel.selectObjectsWithFetchSpecification(all, context);
            for (EnterpriseObject next = channel.fetchObject(); next != null; next = channel.fetchObject()) {
                objects.add(next);
            }
        } finally {
            database.rollbackTransaction();
        }
        return objects;
    }
}
