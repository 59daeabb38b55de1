package dev.eof.cli;

import dev.eof.access.introspection.Introspection;
import dev.eof.access.introspection.Introspector;
import dev.eof.access.modelfile.TextFiles;
import dev.eof.api.ModelException;
import dev.eof.api.internal.Printable;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.ModelGroup;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "introspect",
        description = "Write a model for the tables, collections or files that a store already has.",
        sortOptions = false,
        footer = {
            "%nExample:",
            "  eof introspect jdbc:sqlite:shop.db --output shop.json",
            "  eof introspect csv:exports --output sales.json \\",
            "      --link Order.customerId=Customer --model shop.json"
        })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class IntrospectCommand implements Runnable {
    private static final Pattern VARIABLE = Pattern.compile("\\$\\{(\\w+)}");

    @Spec
    CommandSpec command;

    @Parameters(paramLabel = "URL", description = "The store: jdbc:..., mongodb://... or csv:PATH.")
    String url;

    @Option(names = "--output", paramLabel = "FILE", description = "The model file. Default: standard output.")
    @Nullable
    Path output;

    @Option(names = "--force", description = "Replace the model file if it exists.")
    boolean force;

    @Option(names = "--name", paramLabel = "NAME", description = "The model's name. Default: that of its file.")
    @Nullable
    String name;

    @Option(
            names = "--table",
            paramLabel = "NAME",
            description = "Model only this table, collection or file. Repeatable.")
    List<String> tables = new ArrayList<>();

    @Option(
            names = "--link",
            paramLabel = "LINK",
            description = "Add a relationship and its inverse, as in Order.customerId=Customer, or from inside"
                    + " an array, as in orders.lines.productId=Product. Repeatable.")
    List<String> links = new ArrayList<>();

    @Option(names = "--embed-arrays", description = "Make an embedded entity of every array of documents.")
    boolean embedsArrays;

    @Option(
            names = "--embed",
            paramLabel = "PATH",
            description = "Make an embedded entity of one array or sub-document, as in orders.address. Repeatable.")
    List<String> embedded = new ArrayList<>();

    @Option(
            names = "--model",
            arity = "1..*",
            paramLabel = "FILE",
            description = "Other models, which links may lead to or from. They are not changed.")
    List<Path> others = new ArrayList<>();

    @Option(names = "--set", paramLabel = "KEY=VALUE", description = "A connection setting, such as user or dateOrder.")
    Map<String, String> settings = new LinkedHashMap<>();

    @Override
    public void run() {
        if (output != null && !force && Files.exists(output)) {
            throw new ModelException(output + " exists. Choose another --output, or replace it with --force.");
        }
        ConnectionSettings connection = ModelOptions.connection(url, settings);

        Introspector introspector = Introspector.of(modelName(), connection)
                .beside(ModelGroup.load(others).withoutClasses());
        for (String link : links) {
            introspector = introspector.link(link);
        }
        for (String path : embedded) {
            introspector = introspector.embed(path);
        }
        if (embedsArrays) {
            introspector = introspector.embedArrays();
        }
        Introspection model = introspector.introspect(tables.toArray(String[]::new));
        PrintWriter err = command.commandLine().getErr();
        model.warnings().forEach(warning -> err.println("warning: " + warning));
        if (!model.guessedKeys().isEmpty()) {
            err.println(Printable.line(model.guessedKeys().stream()
                    .map(Object::toString)
                    .collect(Collectors.joining(", ", "Guessed as primary keys: ", "."))));
        }
        if (output == null) {
            command.commandLine().getOut().print(model.json());
        } else {
            TextFiles.write(output, model.json());
            int count = model.modelGroup().model(modelName()).entities().size();
            err.println("Wrote " + count + (count == 1 ? " entity" : " entities") + " to " + output + ".");
        }
        VARIABLE.matcher(model.json())
                .results()
                .map(variable -> variable.group(1))
                .distinct()
                .forEach(variable -> err.println("To use the model, set the environment variable " + variable + "."));
    }

    private String modelName() {
        if (name != null) {
            return name;
        }
        return output == null ? "model" : String.valueOf(output.getFileName()).replaceFirst("(?<=.)\\.[^.]*$", "");
    }
}
