package dev.eof.cli;

import dev.eof.access.Schema;
import dev.eof.api.internal.Printable;
import dev.eof.api.model.Model;
import dev.eof.control.ObjectStoreCoordinator;
import java.util.LinkedHashMap;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "schema",
        description = "Print or create the tables, collections, files and indexes that the models need.",
        footer = {"%nExample:", "  eof schema --model catalog.json sales.json --create"})
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class SchemaCommand implements Runnable {
    @Spec
    CommandSpec command;

    @Mixin
    ModelOptions models;

    @Option(
            names = "--create",
            description = "Create what is missing. Nothing that exists is changed; migrate does that.")
    boolean create;

    @Override
    public void run() {
        try (ObjectStoreCoordinator coordinator = models.open()) {
            Map<Model, Schema> schemas = new LinkedHashMap<>();
            coordinator
                    .modelGroup()
                    .storedModels()
                    .forEach(model -> schemas.put(model, Schema.of(coordinator, model.name())));
            schemas.forEach((model, schema) -> {
                if (create) {
                    schema.create();
                    command.commandLine().getErr().println("The schema of " + model + " is in place.");
                } else {
                    command.commandLine()
                            .getOut()
                            .println("-- " + Printable.line(model.name().replaceAll("\\R", " ")));
                    schema.script().forEach(command.commandLine().getOut()::println);
                }
            });
        }
    }
}
