import dev.eof.access.Schema;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.util.List;

public final class AwkwardExample {
    public static List<String> run(Path modelFile) {
        try (var coordinator = ObjectStoreCoordinator.open(ModelGroup.load(modelFile).withClasses("odd"));
                var context = coordinator.newEditingContext()) {
            Schema.createAll(coordinator);
            odd.String object = context.create(odd.String.class);
            object.setClassValue("keyword");
            object.setFirstName("exact");
            object.setFirstName2("spaced");
            object.setDay(DayOfWeek.MONDAY);
            object.setState(context.create(odd.State.class));
            context.saveChanges();
            return List.of(
                    object.valueForKey("class") + " " + object.valueForKey("firstName") + " " + object.valueForKey("first name"),
                    odd.String.A_BU0022.path(),
                    context.create(odd.Entity2024Sales.class).entityName(),
                    context.create(elsewhere.Qualifier.class).entityName());
        }
    }
}
