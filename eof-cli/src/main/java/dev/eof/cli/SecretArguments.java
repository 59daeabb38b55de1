package dev.eof.cli;

import dev.eof.api.internal.SafeUrl;
import java.util.List;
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

    /** What is wrong with the arguments. Of an unknown option only the name is shown, as its value may be a password. */
    static String messageOf(ParameterException failure, String[] arguments) {
        if (failure instanceof UnmatchedArgumentException unmatched) {
            List<String> options = unmatched.getUnmatched().stream()
                    .filter(word -> word.startsWith("-"))
                    .map(word -> word.replaceFirst("(?s)(--[\\w-]*|-.?).*", "$1"))
                    .toList();
            if (!options.isEmpty()) {
                return "Unknown option: '" + options.get(0) + "'";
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
