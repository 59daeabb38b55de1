package dev.eof.cli;

import dev.eof.access.ModelCheck;
import dev.eof.control.ObjectStoreCoordinator;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(
        name = "check",
        description = {
            "Compare the models with their stores, and find references that lead nowhere.",
            "It reads every row and changes nothing. The status is 1 if it finds an error."
        },
        footer = {"%nExample:", "  eof check --model catalog.json sales.json"})
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class CheckCommand implements Callable<Integer> {
    @Spec
    CommandSpec command;

    @Mixin
    ModelOptions models;

    @Override
    public Integer call() {
        try (ObjectStoreCoordinator coordinator = models.open()) {
            ModelCheck check = ModelCheck.run(
                    coordinator, note -> command.commandLine().getErr().println("note: " + note));
            PrintWriter out = command.commandLine().getOut();
            check.errors().forEach(error -> out.println("error: " + error));
            check.warnings().forEach(warning -> out.println("warning: " + warning));
            out.flush();

            command.commandLine()
                    .getErr()
                    .println("Errors: " + check.errors().size() + ". Warnings: "
                            + check.warnings().size() + ".");
            return check.errors().isEmpty() ? 0 : 1;
        }
    }
}
