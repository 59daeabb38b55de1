import com.example.music.Album;
import com.example.music.Track;
import dev.eof.access.Schema;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import java.nio.file.Path;
import java.util.List;

public final class MusicExample {
    public static List<String> run(Path modelFile) {
        ModelGroup models = ModelGroup.load(modelFile).withClasses("com.example.music");
        try (var coordinator = ObjectStoreCoordinator.open(models);
                var context = coordinator.newEditingContext()) {
            Schema.createAll(coordinator);
            Album album = context.create(Album.class);
            album.setTitle("Blue Train");
            Track track = context.create(Track.class);
            track.setName("Locomotion");
            album.addToTracks(track);
            context.saveChanges();

            List<Track> tracks = context.fetch(Track.where(Track.ALBUM.dot(Album.TITLE).like("B*")));
            return tracks.stream().map(Track::name).toList();
        }
    }
}
