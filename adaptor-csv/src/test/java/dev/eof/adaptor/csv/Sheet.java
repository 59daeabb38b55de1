package dev.eof.adaptor.csv;

import dev.eof.access.introspection.Introspection;
import dev.eof.access.introspection.Introspector;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.value.ValueType;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;

/** One file, used through the text of the model that introspection writes for it. */
final class Sheet {

    final Introspection introspection;
    final Entity entity;
    private final ModelGroup model;

    /** The settings are those of a URL, or null. */
    Sheet(Path file, String settings) {
        introspection = Introspector.of(
                        "m", ConnectionSettings.of("csv:" + file + (settings == null ? "" : "?" + settings)))
                .introspect();
        model = ModelGroup.parse(introspection.json());
        entity = model.entities().get(0);
    }

    List<Attribute> columns() {
        return entity.attributes().stream()
                .filter(column -> !column.name().equals("rowNumber"))
                .toList();
    }

    String warnings() {
        return String.join("\n", introspection.warnings());
    }

    /** The names and then the rows, as in {@code a+b/1+2}. */
    String table() {
        StringBuilder text =
                new StringBuilder(columns().stream().map(Attribute::name).collect(Collectors.joining("+")));
        edit((context, rows) -> rows.forEach(row -> text.append('/')
                .append(columns().stream()
                        .map(column -> row.valueForKey(column.name()))
                        .map(value -> value == null ? "" : ValueType.format(value))
                        .collect(Collectors.joining("+")))));
        return text.toString();
    }

    /** Fetches every object in a new coordinator, and saves what is done with them. */
    void edit(BiConsumer<EditingContext, List<EnterpriseObject>> work) {
        try (var coordinator = ObjectStoreCoordinator.open(model);
                var context = coordinator.newEditingContext()) {
            work.accept(context, context.fetch(FetchSpecification.of(entity.name())));
            context.saveChanges();
        }
    }
}
