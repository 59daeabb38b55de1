package dev.eof.spring;

import dev.eof.api.ModelException;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Model;
import dev.eof.api.model.ModelGroup;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Lays {@code eof.connections} over the models' own settings. Names match as loosely as Spring's do. */
final class ConnectionOverrides {
    /** The settings of EOF's adaptors whose capitals an environment variable cannot keep. */
    private static final List<String> MIXED_CASE = List.of(("authSource bestEffort connectTimeout dateEpoch dateOrder"
                    + " decimalSeparator durableCommits firstYear headerLine indexMegabytes lockTimeout maxChannels"
                    + " maxFieldSize maxRecordSize maxRequests maxSaveDocuments maxSaveMegabytes nullText poolSize"
                    + " queryTimeout quotedEmpty shortRows updateStrategy watchChanges")
            .split(" "));

    private record Target(String model, String setting) {}

    private ConnectionOverrides() {}

    static ModelGroup apply(ModelGroup group, Map<String, Map<String, String>> connections) {
        List<String> names = group.models().stream().map(Model::name).toList();
        Map<String, Map<String, String>> byModel = new LinkedHashMap<>();
        // Spring gives the sources in the order of their precedence, so the first spelling of a setting wins.
        connections.forEach((first, settings) -> settings.forEach((rest, value) -> {
            Target target = targetOf(first + "." + rest, names);
            Collection<String> own =
                    group.model(target.model).connection().asMap().keySet();
            byModel.computeIfAbsent(target.model, unused -> new LinkedHashMap<>())
                    .putIfAbsent(settingName(target.setting, own), value);
        }));
        ModelGroup changed = group;
        for (Map.Entry<String, Map<String, String>> entry : byModel.entrySet()) {
            changed = override(changed, entry.getKey(), entry.getValue());
        }
        return changed;
    }

    /** Spring reads each underscore of a variable as a dot, so the model's name is the longest start that is one. */
    private static Target targetOf(String path, List<String> names) {
        for (int dot = path.lastIndexOf('.'); dot > 0; dot = path.lastIndexOf('.', dot - 1)) {
            Optional<String> model = match(path.substring(0, dot), names);
            if (model.isPresent()) {
                return new Target(model.get(), path.substring(dot + 1));
            }
        }
        throw new ModelException("eof.connections." + path + " names no model. The models are " + names + ".");
    }

    private static ModelGroup override(ModelGroup group, String name, Map<String, String> settings) {
        String url = settings.get("url");
        ModelGroup located = url == null ? group : group.withUrl(name, url);
        ConnectionSettings connection = located.model(name).connection();
        for (Map.Entry<String, String> setting : settings.entrySet()) {
            connection = connection.with(setting.getKey(), setting.getValue());
        }
        return located.withConnection(name, connection);
    }

    private static String settingName(String given, Collection<String> own) {
        return match(given, own)
                .or(() -> match(given, MIXED_CASE))
                .orElseGet(() -> Pattern.compile("-(.)")
                        .matcher(given)
                        .replaceAll(
                                dash -> Matcher.quoteReplacement(dash.group(1).toUpperCase(Locale.ROOT))));
    }

    private static Optional<String> match(String given, Collection<String> names) {
        return names.contains(given)
                ? Optional.of(given)
                : names.stream()
                        .filter(name -> loose(name).equals(loose(given)))
                        .findFirst();
    }

    private static String loose(String name) {
        return name.replaceAll("[-_.]", "").toLowerCase(Locale.ROOT);
    }
}
