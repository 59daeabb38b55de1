package dev.eof.cli;

import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Model;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The models that a command works on. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class ModelOptions {
    @Spec(Spec.Target.MIXEE)
    CommandSpec command;

    @Option(
            names = "--model",
            arity = "1..*",
            paramLabel = "FILE",
            description = "The model files. Give every model that they refer to.")
    List<String> words = new ArrayList<>();

    @Option(
            names = "--connection",
            paramLabel = "MODEL=URL",
            description = "Use this URL for a model, in the place of its own. May be repeated.")
    List<String> connections = new ArrayList<>();

    /** Takes back the last word, for a command whose parameter follows the files and so was read as one of them. */
    Optional<String> takeTrailingWord() {
        for (int i = words.size() - 1; i > 0; i--) {
            if (!words.get(i).matches(".*([/\\\\]|\\.json$|\\.eomodeld$).*")) {
                return Optional.of(words.remove(i));
            }
        }
        return Optional.empty();
    }

    /** The tool has none of the application's classes, so it works with stored values. */
    ModelGroup load() {
        if (words.isEmpty()) {
            throw new ParameterException(command.commandLine(), "Missing required option: '--model FILE'");
        }
        return connected(ModelGroup.load(words.stream().map(Path::of).toList()).withoutClasses());
    }

    private ModelGroup connected(ModelGroup loaded) {
        List<String> names = loaded.models().stream().map(Model::name).toList();
        ModelGroup group = loaded;
        for (String connection : connections) {
            String[] parts = connection.split("=", 2);
            if (parts.length < 2 || !names.contains(parts[0])) {
                // What was given is not repeated, since it may be a bare URL with a password.
                throw new ParameterException(
                        command.commandLine(), "--connection takes MODEL=URL, where MODEL is one of " + names);
            }
            group = group.withUrl(parts[0], parts[1]);
        }
        return group;
    }

    ObjectStoreCoordinator open() {
        return ObjectStoreCoordinator.open(load());
    }

    static ConnectionSettings connection(String url, Map<String, String> settings) {
        ConnectionSettings connection = ConnectionSettings.of(url);
        for (Map.Entry<String, String> setting : settings.entrySet()) {
            connection = connection.with(setting.getKey(), setting.getValue());
        }
        return connection;
    }
}
