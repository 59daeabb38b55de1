package dev.eof.cli;

import dev.eof.api.EnterpriseObjectsException;
import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;

/** The {@code eof} command. Data goes to standard output, as UTF-8, and everything else to standard error. */
@Command(
        name = "eof",
        description = "One object graph over SQL databases, MongoDB and CSV files.",
        subcommands = {
            IntrospectCommand.class,
            FetchCommand.class,
            CheckCommand.class,
            SchemaCommand.class,
            MigrateCommand.class,
            CopyCommand.class,
            RecoverCommand.class,
            ConvertCommand.class,
            GenerateCommand.class,
            DiagramCommand.class,
        },
        footer = {"%nExample:", "  eof fetch --model catalog.json Track --where \"name like 'B*'\" --limit 10"})
public final class Main {
    private static final int FAILED = 1;
    private static final int MISUSED = 2;

    @Option(names = "--help", usageHelp = true, scope = ScopeType.INHERIT, description = "Show this help.")
    boolean help;

    private Main() {}

    public static void main(String[] arguments) {
        System.setProperty("java.util.logging.SimpleFormatter.format", "eof: %5$s%n");
        System.exit(run(writer(FileDescriptor.out, false), writer(FileDescriptor.err, true), arguments));
    }

    static int run(PrintWriter out, PrintWriter err, String... arguments) {
        int status = new CommandLine(new Main())
                .setOut(out)
                .setErr(Terminal.escaping(err))
                .setExecutionStrategy(parsed -> {
                    SecretArguments.refuseMisplaced(parsed);
                    return new CommandLine.RunLast().execute(parsed);
                })
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setParameterExceptionHandler(Main::misused)
                .setExecutionExceptionHandler((failure, command, parsed) -> failed(failure, command.getErr()))
                // Declaring -h would make picocli take the value in --sort=-height for an option.
                .execute(Arrays.stream(arguments)
                        .map(word -> word.equals("-h") ? "--help" : word)
                        .toArray(String[]::new));
        boolean lostOutput = out.checkError();
        if (lostOutput && status == 0) {
            err.println("eof: the output could not be written in full.");
        }
        err.flush();
        return lostOutput ? FAILED : status;
    }

    private static int misused(ParameterException failure, String[] arguments) {
        String message = SecretArguments.messageOf(failure, arguments);
        CommandLine command = failure.getCommandLine();
        command.getErr()
                .println(
                        "eof: " + message + ". See '" + command.getCommandSpec().qualifiedName() + " --help'.");
        return MISUSED;
    }

    private static int failed(Exception failure, PrintWriter err) {
        boolean expected = failure instanceof EnterpriseObjectsException;
        err.println("eof: " + (expected ? failure.getMessage() : failure));
        if (Boolean.getBoolean("dev.eof.trace")) {
            failure.printStackTrace(err);
        }
        return FAILED;
    }

    private static PrintWriter writer(FileDescriptor stream, boolean flushesLines) {
        return new PrintWriter(
                new BufferedWriter(new OutputStreamWriter(new FileOutputStream(stream), StandardCharsets.UTF_8)),
                flushesLines);
    }
}
