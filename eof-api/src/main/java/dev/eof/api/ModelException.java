package dev.eof.api;

import dev.eof.api.internal.Printable;
import java.util.List;

/** A model is faulty, or names a store, class or setting that cannot be had. */
public final class ModelException extends EnterpriseObjectsException {
    private static final long serialVersionUID = 1;

    private final String[] problems;

    public ModelException(String problem) {
        this(List.of(problem));
    }

    public ModelException(List<String> problems) {
        super(
                problems.size() == 1
                        ? problems.get(0)
                        : "The model has " + problems.size() + " problems:\n  " + String.join("\n  ", problems));
        this.problems = problems.stream().map(Printable::message).toArray(String[]::new);
    }

    /** Every problem found. Those in a file start with its name and line. */
    public List<String> problems() {
        return List.of(problems);
    }
}
