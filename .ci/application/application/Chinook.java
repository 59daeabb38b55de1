package application;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;

/** Fetches, walks, edits and saves across three stores. The arguments are the catalog, sales and people models. */
public final class Chinook {
    private Chinook() {}

    public static void main(String[] arguments) {
        Path catalogJson = Path.of(arguments[0]);
        Path salesJson = Path.of(arguments[1]);
        Path peopleJson = Path.of(arguments[2]);
        try (var coordinator = ObjectStoreCoordinator.open(ModelGroup.load(catalogJson, salesJson, peopleJson));
                var context = coordinator.newEditingContext()) {
            List<EnterpriseObject> lines = context.fetch(FetchSpecification.of("InvoiceLine")
                    .where(Qualifier.parse("track.album.artist.name = %@", "AC/DC"))
                    .orderBy(SortOrdering.ascending("invoice.customer.lastName"))
                    .limit(10));
            EnterpriseObject line = lines.get(0);
            Object title = line.valueForKeyPath("track.album.title");
            line.takeValueForKey(2, "quantity");
            EnterpriseObject artist = context.create("Artist");
            artist.takeValueForKey("Nina Simone", "name");
            context.saveChanges();
            context.deleteObject(artist);
            context.revert();

            var fresh = coordinator.newEditingContext();
            check(lines.size() == 10, lines.size() + " lines, the first from " + title);
            check(fresh.localInstanceOf(line).valueForKey("quantity").equals(2), line + " has the new quantity");
            check(fresh.localInstanceOf(artist).valueForKey("name").equals("Nina Simone"), artist + " is saved");
        }
        walk(ModelGroup.load(catalogJson, salesJson, peopleJson));
    }

    private static void walk(ModelGroup models) {
        try (var coordinator = ObjectStoreCoordinator.open(models);
                var context = coordinator.newEditingContext()) {
            AtomicInteger requests = new AtomicInteger();
            coordinator.onRequest(request -> requests.incrementAndGet());
            List<EnterpriseObject> lines = context.fetch(FetchSpecification.of("InvoiceLine"));
            Set<Object> artists = new HashSet<>();
            for (EnterpriseObject line : lines) {
                artists.add(line.valueForKeyPath("track.album.artist.name"));
            }
            check(
                    lines.size() == 2240 && requests.get() <= 25,
                    lines.size() + " lines lead to " + artists.size() + " artists in " + requests + " requests");
        }
    }

    private static void check(boolean holds, String finding) {
        if (!holds) {
            throw new AssertionError("Not as expected: " + finding);
        }
        System.out.println(finding);
    }
}
