import dev.eof.access.Schema;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import java.nio.file.Path;
import java.util.List;
import library.Author;
import library.Book;
import library.Disc;
import library.Item;

public final class LibraryExample {
    public static List<String> run(Path bundles) {
        ModelGroup models = ModelGroup.load(bundles.resolve("Library.eomodeld"), bundles.resolve("Common.eomodeld"))
                .withUrl("Library", "jdbc:h2:mem:typed")
                .withClasses("library");
        try (var coordinator = ObjectStoreCoordinator.open(models);
                var context = coordinator.newEditingContext()) {
            Schema.createAll(coordinator);
            Book book = context.create(Book.class);
            book.addToAuthors(context.create(Author.class));
            for (Item item : List.of(book, context.create(Disc.class))) {
                item.setTitle("A " + item.entityName());
                item.setLent(false);
            }
            context.saveChanges();
            try (var other = coordinator.newEditingContext()) {
                List<Item> items = other.fetch(Item.all().orderBy(Item.TITLE.ascending()));
                List<Book> books = other.fetch(Book.where(Book.LENT.eq(false)));
                return List.of(items.get(1).getClass().getName(), books.get(0).title(), "" + books.get(0).authors().size());
            }
        }
    }
}
