package dev.eof.cli;

import dev.eof.access.Migration;
import dev.eof.control.ObjectStoreCoordinator;
import java.io.PrintWriter;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "migrate",
        description = {
            "Bring each store to its model: add, rename, fill and convert. Nothing is dropped.",
            "All stores are checked before any is changed, and a second run does nothing."
        },
        footer = {"%nExample:", "  eof migrate --model catalog.json sales.json --dry-run"})
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class MigrateCommand implements Runnable {
    @Spec
    CommandSpec command;

    @Mixin
    ModelOptions models;

    @Option(names = "--dry-run", description = "Print the steps in each store's own language, and change nothing.")
    boolean dryRun;

    @Override
    public void run() {
        PrintWriter err = command.commandLine().getErr();
        try (ObjectStoreCoordinator coordinator = models.open()) {
            Migration migration = Migration.of(coordinator);
            if (dryRun) {
                List<String> script = migration.script();
                script.forEach(command.commandLine().getOut()::println);
                err.println(script.isEmpty() ? "Every store is up to date." : "Nothing was changed.");
            } else {
                int steps = migrate(migration, err).size();
                err.println(steps == 0 ? "Every store is up to date." : "Steps taken: " + steps + ".");
            }
        }
    }

    private static List<Migration.Step> migrate(Migration migration, PrintWriter err) {
        try (ProgressLine progress = new ProgressLine(err)) {
            return migration.run((step, rows) -> {
                if (rows == 0) {
                    progress.begin(step.toString());
                } else {
                    progress.reach(rows);
                }
            });
        }
    }
}
