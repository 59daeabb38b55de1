package dev.eof.api;

import java.util.List;

/** A save or lock found rows that had changed since they were read. Nothing was saved. */
public final class ConflictException extends EnterpriseObjectsException {
    private static final long serialVersionUID = 1;

    private final transient List<Conflict> conflicts;

    public ConflictException(List<Conflict> conflicts) {
        this(
                conflicts,
                conflicts.stream().allMatch(each -> each.theirs() == null)
                        ? "Call refaultObject to drop your edits, then try again."
                        : "Call refreshObject to keep your edits or refaultObject to drop them, then try again.");
    }

    /** The remedy is one or more sentences, which end the message. */
    public ConflictException(List<Conflict> conflicts, String remedy) {
        super(conflicts.get(0) + (conflicts.size() > 1 ? ", as were " + (conflicts.size() - 1) + " more" : "") + ". "
                + remedy);
        this.conflicts = List.copyOf(conflicts);
    }

    /** The conflicts found before the save stopped; never empty. */
    public List<Conflict> conflicts() {
        return conflicts;
    }
}
