package dev.eof.cli;

import dev.eof.access.json.JsonValues;
import dev.eof.api.RecoveryReport;
import dev.eof.api.StoreException;
import dev.eof.api.UnfinishedSave;
import dev.eof.control.ObjectStoreCoordinator;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "recover",
        description = {
            "Finish the saves to several stores that a crash interrupted.",
            "Writes that can no longer apply are kept, and printed as JSON lines; the exit status is then 1."
        },
        footer = {"%nExample:", "  eof recover --model catalog.json sales.json people.json"})
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class RecoverCommand implements Callable<Integer> {
    @Spec
    CommandSpec command;

    @Mixin
    ModelOptions models;

    @Option(
            names = "--discard",
            paramLabel = "ID",
            description = "First give up this unfinished save, once you have settled it by hand.")
    @Nullable
    String discarded;

    @Override
    public Integer call() {
        PrintWriter err = command.commandLine().getErr();
        try (ObjectStoreCoordinator coordinator = models.open()) {
            if (discarded != null && !coordinator.discardUnfinishedSave(discarded)) {
                throw new StoreException("There is no unfinished save " + discarded + ".");
            }
            RecoveryReport report = coordinator.recover();
            for (UnfinishedSave save : report.unfinished()) {
                err.println(save);
                for (UnfinishedSave.OwedWrite write : save.writes()) {
                    Map<String, @Nullable Object> line = new LinkedHashMap<>();
                    line.put("save", save.id());
                    line.put("entity", write.object().entityName());
                    line.put("before", write.before());
                    line.put("after", write.after());
                    command.commandLine().getOut().println(JsonValues.write(line));
                }
            }
            err.println("Saves finished: " + report.finished() + ". Unfinished: "
                    + report.unfinished().size() + ".");
            return report.unfinished().isEmpty() ? 0 : 1;
        }
    }
}
