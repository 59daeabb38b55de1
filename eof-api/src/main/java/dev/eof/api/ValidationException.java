package dev.eof.api;

import java.util.List;
import java.util.stream.Collectors;

/** Objects break the rules of the model or of their classes. Nothing was saved or changed. */
public final class ValidationException extends EnterpriseObjectsException {
    private static final long serialVersionUID = 1;
    private static final int MOST_IN_MESSAGE = 50;

    private final transient List<Violation> violations;

    public ValidationException(List<Violation> violations) {
        super(describe(violations));
        this.violations = List.copyOf(violations);
    }

    /** Every violation, however many the message shows. */
    public List<Violation> violations() {
        return violations;
    }

    private static String describe(List<Violation> violations) {
        if (violations.size() == 1) {
            return violations.get(0).toString();
        }
        return violations.stream()
                .limit(MOST_IN_MESSAGE)
                .map(Violation::toString)
                .collect(Collectors.joining(
                        "\n  ",
                        violations.size() + " violations:\n  ",
                        violations.size() > MOST_IN_MESSAGE ? "\n  ..." : ""));
    }
}
