package dev.eof.cli;

import static java.util.Objects.requireNonNull;

import dev.eof.access.eomodeld.BundleReader;
import dev.eof.access.modelfile.ModelWriter;
import dev.eof.access.modelfile.TextFiles;
import dev.eof.api.ModelException;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.spi.reader.ModelDocument;
import dev.eof.api.spi.reader.ModelNode;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "convert",
        description = "Write each WebObjects .eomodeld bundle as <Name>.json, and list what could not be carried over.",
        footer = {"%nExample:", "  eof convert Movies.eomodeld Rentals.eomodeld --output models"})
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class ConvertCommand implements Runnable {
    @Spec
    CommandSpec command;

    @Parameters(
            arity = "1..*",
            paramLabel = "BUNDLE",
            description = "The bundles, with those that hold their prototypes and parents.")
    List<Path> bundles;

    @Option(names = "--output", required = true, paramLabel = "DIR", description = "The folder to write to.")
    Path output;

    @Option(names = "--force", description = "Replace files that exist and differ.")
    boolean force;

    @Override
    public void run() {
        List<ModelDocument> documents = new BundleReader().read(bundles);
        Map<Path, String> files = new LinkedHashMap<>();
        for (ModelDocument document : documents) {
            Path file = output.resolve(name(document.root()) + ".json");
            String text = ModelWriter.write(document.root());
            if (files.put(file, text) != null) {
                throw new ModelException(
                        "Two of the bundles would become " + file + ". Convert them into different folders.");
            }
            if (!force && TextFiles.read(file).filter(old -> !old.equals(text)).isPresent()) {
                throw new ModelException(file + " exists and differs. Add --force to replace it.");
            }
        }
        PrintWriter err = command.commandLine().getErr();
        groups(documents)
                .forEach(group ->
                        ModelGroup.of(group).warnings().forEach(warning -> err.println("warning: " + warning)));
        files.forEach((file, text) -> {
            TextFiles.write(file, text);
            err.println("Wrote " + file + variables(text));
        });
    }

    /** Bundles that use the same entity name cannot be one group, but each can still be converted. */
    private static List<List<ModelDocument>> groups(List<ModelDocument> documents) {
        List<List<ModelDocument>> groups = new ArrayList<>();
        for (ModelDocument document : documents) {
            groups.stream()
                    .filter(group -> group.stream()
                            .allMatch(other -> Collections.disjoint(entityNames(other), entityNames(document))))
                    .findFirst()
                    .ifPresentOrElse(
                            group -> group.add(document), () -> groups.add(new ArrayList<>(List.of(document))));
        }
        return groups;
    }

    private static String variables(String text) {
        List<String> names = Pattern.compile("\\$\\{(\\w+)}")
                .matcher(text)
                .results()
                .map(match -> match.group(1))
                .distinct()
                .toList();
        return names.isEmpty() ? "." : ", whose connection reads " + String.join(" and ", names) + ".";
    }

    private static List<String> entityNames(ModelDocument document) {
        return ((ModelNode.Sequence) entry(document.root(), "entities"))
                .items().stream().map(ConvertCommand::name).toList();
    }

    private static String name(ModelNode node) {
        return ((ModelNode.Scalar) entry(node, "name")).value().toString();
    }

    private static ModelNode entry(ModelNode node, String key) {
        return requireNonNull(((ModelNode.Mapping) node).entries().get(key));
    }
}
