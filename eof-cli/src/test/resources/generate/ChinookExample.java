import chinook.*;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.List;

public class ChinookExample {
    public static List<Object> run(Path model) {
        try (var coordinator = ObjectStoreCoordinator.open(ModelGroup.load(model).withClasses("chinook"));
                var context = coordinator.newEditingContext()) {
            List<Track> tracks = context.fetch(Track.where(Track.ALBUM.dot(Album.ARTIST).dot(Artist.NAME).like("AC/DC")));
            BigDecimal price = tracks.get(0).unitPrice();
            Customer customer = context.fetch(Customer.where(Customer.POSTAL_CODE.like("0171"))).get(0);
            List<Invoice> invoices = customer.invoices();
            List<Track> grunge = context.fetch(Playlist.where(Playlist.NAME.like("Grunge"))).get(0).tracks();
            return List.of(tracks.size(), price, customer.firstName(), invoices.size(), grunge.size());
        }
    }
}
