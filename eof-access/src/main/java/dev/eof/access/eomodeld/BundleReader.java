package dev.eof.access.eomodeld;

import dev.eof.access.modelfile.NodeBuilder;
import dev.eof.api.ModelException;
import dev.eof.api.spi.reader.ModelDocument;
import dev.eof.api.spi.reader.ModelReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * Reads {@code .eomodeld} bundles. Those read together share their prototypes and may inherit from each other. Bad
 * syntax is an error; what has no equivalent, or leads nowhere, is a warning.
 */
public final class BundleReader implements ModelReader {
    @Override
    public boolean canRead(Path path) {
        return path.toString().endsWith(Bundle.SUFFIX) || Files.isRegularFile(path.resolve(Bundle.INDEX));
    }

    @Override
    public List<ModelDocument> read(List<Path> paths) {
        List<Bundle> bundles = new ArrayList<>();
        List<String> problems = new ArrayList<>();
        for (Path path : paths) {
            try {
                bundles.add(Bundle.read(path));
            } catch (ModelException e) {
                problems.addAll(e.problems());
            }
        }
        if (!problems.isEmpty()) {
            throw new ModelException(problems);
        }
        Entities entities = new Entities(bundles);
        return bundles.stream().map(bundle -> document(bundle, entities)).toList();
    }

    private static ModelDocument document(Bundle bundle, Entities entities) {
        Plist index = bundle.index();
        Set<String> warnings = new LinkedHashSet<>();
        if (!index.texts("entitiesWithSharedObjects").isEmpty()) {
            warnings.add(index.about(bundle.name(), "there is no shared editing context, so nothing is preloaded"));
        }
        NodeBuilder model = new NodeBuilder(index.location())
                .put("formatVersion", 1)
                .put("name", bundle.name())
                .put("connection", connection(bundle, warnings))
                .flag("foldNames", true)
                .putAll(UserInfo.of(index, bundle.name(), warnings))
                .put(
                        "entities",
                        entities.of(bundle).stream()
                                .map(entity -> new EntityTranslation(entity, entities, warnings).translate())
                                .toList())
                .putUnlessEmpty(
                        "storedProcedures",
                        bundle.procedures().stream()
                                .map(BundleReader::procedure)
                                .toList());
        return new ModelDocument(
                model.node(), bundle.folder().toAbsolutePath().resolve("..").normalize(), List.copyOf(warnings));
    }

    private static NodeBuilder connection(Bundle bundle, Set<String> warnings) {
        Plist connection = bundle.connection();
        String url = connection.text("URL");
        if (!url.startsWith("jdbc:")) {
            String variable = bundle.name().toUpperCase(Locale.ROOT).replaceAll("\\W+", "_") + "_URL";
            if (!url.isEmpty() || !Set.of("", "JDBC", "None").contains(bundle.adaptor())) {
                warnings.add(connection.about(
                        bundle.name(),
                        "the connection for the adaptor '" + bundle.adaptor() + "' is left out. Set " + variable));
            }
            return new NodeBuilder(connection.location()).put("url", "${" + variable + "}");
        }
        return new NodeBuilder(connection.location())
                .put("url", url)
                .putUnlessEmpty("user", connection.text("username"))
                .putUnlessEmpty("password", connection.text("password"));
    }

    /** Arguments are passed by position, so all that remains of them is a note of their order. */
    private static NodeBuilder procedure(Plist procedure) {
        List<String> arguments = procedure.dictionaries("arguments").stream()
                .sorted(Comparator.comparingInt(argument ->
                        argument.text("columnName").matches("\\d{1,9}") ? argument.number("columnName") : 0))
                .map(argument -> argument.text("name")
                        + switch (argument.text("parameterDirection")) {
                            case "2" -> " (out)";
                            case "3" -> " (in and out)";
                            default -> "";
                        })
                .toList();
        return new NodeBuilder(procedure.location())
                .put("name", procedure.text("name"))
                .putUnlessEmpty("externalName", SqlName.plain(procedure.text("externalName")))
                .putUnlessEmpty("description", arguments.isEmpty() ? "" : "Arguments: " + String.join(", ", arguments));
    }
}
