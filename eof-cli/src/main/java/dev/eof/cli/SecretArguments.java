package dev.eof.cli;

import dev.eof.api.internal.SafeUrl;
import dev.eof.api.internal.SettingNames;
import java.io.File;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** Keeps a password that was typed in the wrong place out of messages, and out of the names of files. */
final class SecretArguments {
    private SecretArguments() {}

    /** Refuses a URL with a password where no URL or setting is expected, since any error would quote it. */
    static void refuseMisplaced(ParseResult parsed) {
        for (ParseResult command = parsed; command != null; command = command.subcommand()) {
            for (ArgSpec argument : command.matchedArgs()) {
                if (argument.isMultiValue() && argument.paramLabel().matches("FILE|BUNDLE")) {
                    for (String word : argument.originalStringValues()) {
                        refuseAsFile(command.commandSpec().commandLine(), word);
                    }
                }
                if (!argument.paramLabel().matches(".*URL|KEY=VALUE")
                        && argument.originalStringValues().stream().anyMatch(SafeUrl::mayHoldPassword)) {
                    throw new ParameterException(
                            command.commandSpec().commandLine(),
                            "Expected " + argument.paramLabel()
                                    + (argument instanceof OptionSpec option
                                            ? " after '" + option.longestName() + "'"
                                            : "")
                                    + ", but found a URL");
                }
            }
        }
    }

    /** A list of files takes in whatever follows it, even an unknown option or a setting. */
    private static void refuseAsFile(CommandLine command, String word) {
        if (new File(word).exists()) {
            return;
        }
        if (word.startsWith("-")) {
            throw new ParameterException(command, unknownOption(word));
        }
        if (word.contains("=")
                && SettingNames.hasSecretWord(word.substring(0, word.lastIndexOf('=')))
                && !SafeUrl.mayHoldPassword(word)) {
            throw new ParameterException(command, "Expected a file, but found what may be a password");
        }
    }

    private static String unknownOption(String word) {
        return "Unknown option: '" + word.replaceFirst("(?s)(--[\\w-]*|-.?).*", "$1") + "'";
    }

    /** What is wrong with the arguments. Of an unknown option only the name is shown, as its value may be a password. */
    static String messageOf(ParameterException failure, String[] arguments) {
        if (failure instanceof UnmatchedArgumentException unmatched) {
            List<String> options = unmatched.getUnmatched().stream()
                    .filter(word -> word.startsWith("-"))
                    .toList();
            if (!options.isEmpty()) {
                return unknownOption(options.get(0));
            }
        }
        String message = String.valueOf(failure.getMessage());
        for (String argument : arguments) {
            String value = argument.replaceFirst("^--[\\w-]+=", "");
            if (SafeUrl.mayHoldPassword(value) || value.contains("=")) {
                message = message.replace(value, new SafeUrl(value).toString());
            }
        }
        return message;
    }
}
