package dev.eof.cli;

import dev.eof.api.model.ModelGroup;
import dev.eof.cli.output.Diagram;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(
        name = "diagram",
        description = "Print a Mermaid class diagram of the models, grouped by store. Connects nowhere.",
        footer = {"%nExample:", "  eof diagram --model catalog.json sales.json > model.mmd"})
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class DiagramCommand implements Runnable {
    @Spec
    CommandSpec command;

    @Mixin
    ModelOptions models;

    @Override
    public void run() {
        ModelGroup group = models.load();
        group.warnings().forEach(warning -> command.commandLine().getErr().println("warning: " + warning));
        new Diagram(group).lines().forEach(command.commandLine().getOut()::println);
    }
}
