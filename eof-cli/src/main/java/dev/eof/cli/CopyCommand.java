package dev.eof.cli;

import dev.eof.access.Schema;
import dev.eof.api.internal.Printable;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.control.ObjectStoreCoordinator;
import java.io.PrintWriter;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "copy",
        description =
                "Create one model's schema in another store, and stream its rows there. The target must hold none.",
        footer = {"%nExample:", "  eof copy --model catalog.json --from catalog --to jdbc:sqlite:catalog.db"})
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class CopyCommand implements Runnable {
    @Spec
    CommandSpec command;

    @Mixin
    ModelOptions models;

    @Option(
            names = "--from",
            required = true,
            paramLabel = "MODEL_NAME",
            description = "The name of the model to copy.")
    String modelName;

    @Option(
            names = "--to",
            required = true,
            paramLabel = "URL",
            description = "The target: a jdbc:, mongodb: or csv: URL.")
    String url;

    @Override
    public void run() {
        PrintWriter err = command.commandLine().getErr();
        boolean showsProgress = Terminal.isAttached();
        long rows;
        try (ObjectStoreCoordinator coordinator = models.open()) {
            rows = Schema.of(coordinator, modelName).copyTo(ConnectionSettings.of(url), (table, copied) -> {
                if (showsProgress) {
                    err.printf(Locale.ROOT, "%s%s: %,d rows", Terminal.CLEAR_LINE, Printable.line(table), copied);
                }
            });
        } finally {
            err.print(showsProgress ? Terminal.CLEAR_LINE : "");
        }
        err.println(String.format(Locale.ROOT, "Copied %,d rows of %s.", rows, modelName));
    }
}
