package dev.eof.adaptor.jdbc.alter;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The statements of one step, without their terminators.
 *
 * @param before readies the session, outside any transaction
 * @param body makes the change, in one transaction if the database can undo it
 * @param after gives the session back as it was, whether or not the body failed
 */
public record Script(String description, List<String> before, List<String> body, List<String> after) {
    public Script {
        before = List.copyOf(before);
        body = List.copyOf(body);
        after = List.copyOf(after);
    }

    public static Script of(String description, List<String> body) {
        return new Script(description, List.of(), body, List.of());
    }

    public static Script of(String description, String statement) {
        return of(description, List.of(statement));
    }

    /** One script that does the work of several, none of which changes its session. */
    public static Script joining(List<Script> scripts) {
        return of(
                scripts.stream().map(Script::description).collect(Collectors.joining("; ")),
                scripts.stream().flatMap(script -> script.body.stream()).toList());
    }

    /** Every statement in order, with its terminator. */
    public List<String> statements() {
        return Stream.of(before, body, after)
                .flatMap(List::stream)
                .map(statement -> statement + ";")
                .toList();
    }
}
